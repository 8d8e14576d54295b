import pytest

from tests.engine.markets import Line, Sample, excluded


@pytest.mark.parametrize(
    ("effective", "out"),
    [
        ("2018-04-30", {"at 5"}),
        ("2021-04-30", {"at 5", "no rank", "no row"}),
        ("2022-04-29", {"non-compliant", "no status", "no row"}),
        ("2025-04-30", {"non-compliant", "no status", "no row"}),
    ],
)
def test_the_bottom_five_percent_are_out_until_the_status_takes_over_in_april_2022(effective, out):
    sample = Sample(
        Line("at 5", percentile=5),
        Line("above 5", percentile=5.01),
        Line("no rank", percentile=None),
        Line("watchlist", status="watchlist"),
        Line("non-compliant", status="non_compliant"),
        Line("no status", status=""),
        Line("no row", status=None),
    )
    assert excluded(sample.screen(effective)) == dict.fromkeys(out, "global-compact")


def test_the_first_failing_excludes_and_the_later_ones_still_show():
    result = Sample(Line("A"), Line("B", category="oil_sands", revenue=9, status="non_compliant", score=None)).screen()
    verdicts = result.explanations().query("security_id == 'B' and not passed")
    assert excluded(result) == {"B": "business-activities"}
    assert list(verdicts["rule"]) == ["business-activities", "global-compact", "esg-score"]
    assert list(verdicts["source"]) == ["involvement, row 2", "gss, row 2", ""]
