import pytest

from tests.engine.markets import BANKS, GLOBAL_1200, GLOBAL_LISTS, LARGE_MID, PARENT, Line, Sample, excluded


def scored(*scores):
    return [Line(chr(ord("A") + i), score=score) for i, score in enumerate(scores)]


def worst(*lines):
    return out_of(Sample(*lines, padding=False))


def out_of(sample):
    return "".join(security for security, rule in excluded(sample.screen()).items() if rule == "worst-scores")


@pytest.mark.parametrize(
    ("scores", "out"),
    [
        pytest.param((10, 20, 30), "", id="one in three is over a quarter"),
        pytest.param((10, 20, 30, 40), "A", id="one in four is exactly a quarter"),
        pytest.param((10, 20, 30, 40, 50, 60, 70), "A", id="two in seven are over a quarter"),
        pytest.param((10, 10, 30, 40, 50, 60, 70, 80), "AB", id="a tie within the quarter goes together"),
        pytest.param((10, 20, 20, 40, 50, 60, 70, 80), "A", id="a tie across the limit stays together"),
        pytest.param((10, 20, 30, None), "", id="an unscored company is not counted"),
    ],
)
def test_the_worst_quarter(scores, out):
    assert worst(*scored(*scores)) == out


@pytest.mark.parametrize(
    ("fourth", "out"),
    [
        pytest.param(Line("Z", lists=(LARGE_MID,)), "A", id="the LargeMidCap list counts"),
        pytest.param(Line("Z", lists=(GLOBAL_1200,)), "A", id="the 1200 list counts"),
        pytest.param(Line("Z", lists=(LARGE_MID,), type="china_a"), "", id="China A shares do not"),
        pytest.param(Line("Z", lists=(PARENT,)), "", id="nor does a member of the parent alone"),
        pytest.param(Line("Z", gics=BANKS), "", id="nor another industry group"),
        pytest.param(Line("Z", gics="45102010"), "A", id="another industry of the group counts"),
        pytest.param(Line("Z", company="C"), "", id="a second share class does not"),
        pytest.param(Line("Z", status="non_compliant"), "A", id="an excluded company counts"),
    ],
)
def test_who_is_a_peer(fourth, out):
    assert worst(*scored(10, 20, 30), fourth) == out


def test_a_company_outside_the_global_lists_is_added_to_its_own_count():
    outsider = Line("Z", score=5, lists=(PARENT,))
    assert worst(*scored(10, 20, 30), outsider) == "Z"
    assert worst(*scored(10, 20), outsider) == ""


@pytest.mark.parametrize(("day", "out"), [("2025-03-31", ""), ("2025-04-01", "A")])
def test_peers_are_those_of_the_reference_date(day, out):
    lines = [*scored(10, 20, 30), Line("Z", lists=GLOBAL_LISTS)]
    relisted = Sample(*lines, padding=False).new_list(day, "ABC", LARGE_MID).new_list(day, "ABC", GLOBAL_1200)
    delisted = Sample(*lines, padding=False).add("corporate_actions", ex_date=day, security_id="Z", type="delisting")
    assert out_of(relisted) == out_of(delisted) == out


def test_a_company_with_no_peers_stays_and_is_noted():
    result = Sample(*scored(10, 20), Line("Z", gics=BANKS), padding=False).screen()
    assert [notice.security_ids for notice in result.notices] == [("Z",)]


def test_the_reason_counts_the_peers():
    assert Sample(*scored(10, 20, 30, 40), padding=False).screen().reasons()["A"] == (
        "A score of 10 is in the worst 25% of Software & Services: 1 of 4 scored companies (25.0%) are at or below it."
    )
