import pytest

from methodologies import CalculationError
from tests.engine.markets import Line, Sample, excluded, weights

ACTIVITY, CONDUCT = {"coal": "business-activities"}, {"breach": "global-compact"}


@pytest.mark.parametrize(
    ("effective", "out"), [("2024-01-31", ACTIVITY | CONDUCT), ("2024-06-21", CONDUCT), ("2024-07-31", ACTIVITY)]
)
def test_one_review_covers_both_screens_until_april_2024_and_then_each_has_its_own(effective, out):
    lines = Line("A"), Line("coal", category="thermal_coal_power", revenue=5), Line("breach", status="non_compliant")
    assert excluded(Sample(*lines).rebalance(effective, [line.id for line in lines])) == out


def test_a_review_replaces_nobody():
    sample = Sample(Line("A", 30), Line("B", 10), Line("C", status="non_compliant"), Line("best", score=100))
    result = sample.rebalance("2025-06-20", "ABC")
    assert weights(result) == {"A": 0.75, "B": 0.25}
    assert result.reasons()["best"] == "Not a current constituent, and this eligibility review adds nobody."


@pytest.mark.parametrize("effective", ["2023-10-31", "2025-06-20", "2025-07-31"])
def test_a_review_ignores_coverage_and_scores(effective):
    sample = Sample(Line("A", category=None, status=None), Line("B", category="not_covered"), Line("C", score=None))
    assert list(weights(sample.rebalance(effective, "ABC"))) == ["A", "B", "C"]


def test_a_review_needs_current_constituents():
    with pytest.raises(CalculationError, match="adds nobody, and sp500-esg has no current constituents"):
        Sample(Line("A")).rebalance("2025-07-31")
