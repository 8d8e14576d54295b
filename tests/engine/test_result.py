import pandas as pd
import pytest

from methodologies import CalculationError, DataError
from methodologies.rules.selection.group_coverage import GroupCoverage
from methodologies.rules.weighting.proportional import Proportional
from tests.engine.markets import BANKS, Line, Sample


@pytest.fixture
def sample():
    return Sample(Line("A", 41.3, 90), Line("B", 33.1, 80), Line("C", 25.6, 70))


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        ({"A": 0.5, "B": 0.500000001}, "The weights sum to 1.000000001, not 1"),
        ({"A": 1.1, "B": -0.1}, "The weight of B is missing or not above zero"),
        ({"A": 1.0, "B": float("nan")}, "The weight of B is missing"),
        ({"A": 0.5, "C": 0.5}, "not for exactly the selected securities"),
    ],
)
def test_a_faulty_weighting_gives_an_error_and_no_result(sample, monkeypatch, faulty, message):
    apply = Proportional.apply

    def apply_wrongly(rule, sheet):
        verdicts = apply(rule, sheet)
        sheet.weights = pd.Series(faulty)
        return verdicts

    monkeypatch.setattr(Proportional, "apply", apply_wrongly)
    with pytest.raises(CalculationError, match=message):
        sample.rebalance()


def test_a_breach_that_any_rule_reports_gives_an_error_and_no_result(sample, monkeypatch):
    monkeypatch.setattr(GroupCoverage, "breaches", lambda rule, sheet, weights: [f"{weights.idxmax()} is too heavy."])
    with pytest.raises(CalculationError, match="Selection: A is too heavy"):
        sample.rebalance()


def test_the_hash_does_not_depend_on_row_order_or_on_later_data(sample):
    before = sample.rebalance(current="AB").hash
    for rows in sample.rows.values():
        rows.reverse()
    sample.put("prices", date="2025-04-30", security_id="A", close=99)
    assert sample.rebalance(current="BA").hash == before


def test_the_hash_changes_with_a_price_or_an_identifier(sample):
    hashes = {sample.rebalance().hash}
    hashes.add(sample.put("prices", date="2025-03-31", security_id="A", close=10.000000001).rebalance().hash)
    sample.rows["securities"][0]["ticker"] = "NEW"
    assert len({*hashes, sample.rebalance().hash}) == 3


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda s: s.rows.pop("gss"), r"missing from the market: gss \(for rule global-compact\)"),
        (lambda s: s.new_list("2025-01-02", "AZ"), r"memberships, row 17: security_id 'Z' is not in securities"),
        (lambda s: s.drop("memberships", lambda row: row["universe"] == "sp500"), "has no universe 'sp500'"),
        (lambda s: [row.update(date="2026-01-02") for row in s.rows["memberships"]], "the first is dated 2026-01-02"),
        (lambda s: s.rows["securities"][1].update(gics="45"), "securities, row 2: gics is '45', a sector"),
        (lambda s: s.rows["securities"][1].update(company_id="A", gics=BANKS), "row 2: gics puts the company A in"),
    ],
)
def test_data_that_does_not_fit_together_is_refused(sample, spoil, message):
    spoil(sample)
    with pytest.raises(DataError, match=message):
        sample.rebalance()


def test_an_unknown_current_constituent_is_refused(sample):
    with pytest.raises(DataError, match="not in securities: Z"):
        sample.rebalance(current="AZ")


def test_an_empty_index_is_an_error_that_names_the_rules():
    with pytest.raises(CalculationError, match="business-activities excluded 1 and global-compact excluded 1"):
        Sample(Line("A", category=None), Line("B", status="non_compliant")).rebalance()
