"""Semiconductor Korea Tilted, worked out from the methodology."""

import pytest

from tests.engine.exposure.firms import CHIPS, OTHER, Firm, frames, held, names, row, run, verdicts

INDEX, DAY = "semiconductor-korea-tilted", "2025-07-31"


def chips(name, pct=100, focus=CHIPS, **facts):
    return Firm(name, revenue={CHIPS: pct, OTHER: 100 - pct}, focus=focus, **facts)


KOREAN, OTHERS = row("K", 14, chips, domicile="KR"), row("O", 50, chips)


def test_scores_from_revenue_or_focus():
    expected = [
        (chips("50", 50), 1),
        (chips("49.9", 49.9), 0.5),
        (chips("20", 20, OTHER), 0.5),
        (chips("19.9", 19.9, OTHER), 0),
        (chips("focus", 10), 0.5),
        (chips("no focus coverage", 100, None), 0),
    ]
    result = run(INDEX, [*KOREAN, *OTHERS, *(firm for firm, _ in expected)], DAY)
    assert [result.measures["exposure"][firm.id] for firm, _ in expected] == [score for _, score in expected]


def test_a_file_with_no_focus_at_all_is_used_with_a_warning():
    tables = frames([*KOREAN, *OTHERS])
    result = run(INDEX, tables | {"rbics": tables["rbics"].drop(columns="focus")}, DAY)
    assert len(held(result)) == 50
    assert any(notice.level == "warning" and "no focus flags" in notice.text for notice in result.notices)


def test_each_group_has_its_buffer_and_ranks_by_size_times_score():
    half = chips("half", 40, size=3000, domicile="KR")
    result = run(INDEX, [*KOREAN, *OTHERS, half], DAY, ["K12", "K13", "O48", "O49"])
    assert held(result) == names("K", (1, 9), 12) | names("O", (1, 39), 48)


def test_weights_limits_in_dollars_and_a_short_group():
    korean = [chips("KG", size=1e6, domicile="KR"), chips("K1", domicile="KR"), chips("K2", 40, domicile="KR")]
    edge = [chips("held", size=80, traded=2.4), chips("small", size=99), chips("thin", traded=2.9)]
    result = run(INDEX, [*korean, *row("O", 12, chips), chips("G", size=1e6), *edge], DAY, ["held"])
    expected = {"KG": 0.08, "K1": 0.08, "K2": 0.04, "G": 0.08}
    assert result.constituents["weight"][list(expected)].to_dict() == pytest.approx(expected)
    assert held(result) & {firm.id for firm in edge} == {"held"}
    assert [each["found"] for each in verdicts(result, "selection").attrs["shortfalls"]] == [14, 3]


@pytest.mark.parametrize(
    ("effective", "eligible"),
    [("2014-07-31", {2.2, 2.6}), ("2015-01-30", {1.7, 2.2, 2.6}), ("2021-07-30", {2.6}), ("2022-01-31", set())],
)
def test_the_liquidity_limit_of_each_version(effective, eligible):
    thin = [chips(f"T{traded}", traded=traded, domicile="KR") for traded in (1.2, 1.7, 2.2, 2.6)]
    year = int(effective[:4])
    tables = frames([*KOREAN[:9], *OTHERS[:12], *thin], f"{year - 1}-06-03", effective)
    passed = verdicts(run(INDEX, tables, effective), "min-liquidity")["passed"]
    assert {firm.traded for firm in thin if passed[firm.id]} == eligible
