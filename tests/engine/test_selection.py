"""Sizes add up to 100 in each group, so a size is also a percentage of coverage."""

import pytest

from tests.engine.markets import BANKS, Line, Sample, excluded, outcomes, weights


def ranked(*sizes):
    """A, B, C and so on with falling scores, and an unscored company that makes up the 100."""
    lines = [Line(chr(ord("A") + i), size, score=90 - i) for i, size in enumerate(sizes)]
    return [*lines, Line("rest", 100 - sum(sizes), score=None)]


@pytest.mark.parametrize(
    ("sizes", "current", "steps"),
    [
        pytest.param((40, 22, 9, 6, 10), "", "core core core top_up overshoots", id="77 is nearer 75 than 71"),
        pytest.param((40, 22, 9, 9, 10), "", "core core core overshoots not_reached", id="80 is farther than 71"),
        pytest.param((71, 8), "", "core top_up", id="79 is no farther than 71"),
        pytest.param((71, 8.01), "", "core overshoots", id="79.01 is"),
        pytest.param((64.99, 30), "", "core core", id="a company that starts under 65 is taken whatever its size"),
        pytest.param((65, 30), "", "core overshoots", id="one that starts at 65 is not"),
        pytest.param((70, 20, 4), "", "core overshoots not_reached", id="step 3 does not skip to a better fit"),
        pytest.param((70, 5, 5), "C", "core overshoots buffer", id="a constituent goes before a better newcomer"),
        pytest.param((70, 14.99, 5), "C", "core overshoots buffer", id="the buffer holds under 85"),
        pytest.param((70, 15, 5), "C", "core overshoots not_reached", id="the buffer ends at 85"),
        pytest.param((70, 12, 3), "BC", "core overshoots not_reached", id="step 2 does not skip to a better fit"),
        pytest.param((70, 4, 12), "C", "core top_up overshoots", id="step 3 follows a step 2 that stopped"),
        pytest.param((66, 4, 3, 2), "C", "core top_up buffer top_up", id="step 3 passes over those already taken"),
        pytest.param((76, 1), "B", "core overshoots", id="above the target even a constituent goes"),
    ],
)
def test_the_three_steps(sizes, current, steps):
    result = Sample(*ranked(*sizes)).rebalance(current=current)
    assert list(outcomes(result, "selection").values()) == steps.split()


def test_those_selected_are_weighted_by_fmc():
    result = Sample(*ranked(40, 22, 9, 6, 10)).rebalance()
    assert weights(result) == pytest.approx({"A": 40 / 77, "B": 22 / 77, "C": 9 / 77, "D": 6 / 77})
    assert result.constituents["index_shares"].to_dict() == {"A": 40_000, "B": 22_000, "C": 9_000, "D": 6_000}
    assert result.lines["parent_weight"]["rest"] == pytest.approx(0.13)
    assert result.reasons()["E"] == (
        "Ranked 5 of 5 in Software & Services. It would take coverage from 77.0% to 87.0%, farther from the 75% target."
    )


def test_an_excluded_company_counts_in_the_group_but_not_above_anyone():
    result = Sample(Line("X", 40, 99, status="non_compliant"), Line("A", 50, 80), Line("B", 10, 70)).rebalance()
    assert outcomes(result, "selection") == {"A": "core", "B": "core"}
    assert "Software & Services (60.0%)" in result.notices[0].text


def test_equal_scores_rank_by_size_and_then_by_id():
    assert excluded(Sample(Line("A", 25), Line("B", 75)).rebalance()) == {"A": "selection"}
    assert excluded(Sample(Line("Z", 50, 90), Line("B", 25), Line("A", 25)).rebalance()) == {"B": "selection"}


def test_share_classes_are_sized_and_selected_together():
    result = Sample(Line("A", 30), Line("Z1", 66, company="Z"), Line("Z2", 4, company="Z")).rebalance()
    assert weights(result) == pytest.approx({"Z1": 66 / 70, "Z2": 4 / 70})


def test_a_company_is_current_if_any_of_its_lines_is():
    classes = Line("C1", 3, 60, company="C"), Line("C2", 2, company="C")
    result = Sample(Line("A", 70, 90), Line("B", 5, 80), *classes, Line("D", 20, 10)).rebalance(current=["C2"])
    assert list(weights(result)) == ["A", "C1", "C2"]


def test_each_industry_group_has_its_own_target():
    result = Sample(
        Line("A", 750, 90), Line("B", 250, 80), Line("C", 3, 20, BANKS), Line("D", 1, 10, BANKS)
    ).rebalance()
    assert weights(result) == pytest.approx({"A": 750 / 753, "C": 3 / 753})
