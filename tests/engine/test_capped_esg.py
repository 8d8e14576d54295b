"""Capped ESG indices allow for what happens between the price date and the effective date."""

from datetime import date

import pandas as pd
import pytest

from methodologies import backtest, load_definition, with_overrides
from tests.engine.markets import GLOBAL_LISTS, TAKE_ALL, Line, Sample

PRICED, EX_DATE, EFFECTIVE = "2025-04-21", "2025-04-24", date(2025, 4, 30)
DAYS = tuple(pd.bdate_range("2025-03-27", "2025-05-02").strftime("%Y-%m-%d"))


def market(index, size=1000):
    """BIG beside 30 companies of 100."""
    lists = (index.parent, *GLOBAL_LISTS)
    lines = [Line("BIG", size, lists=lists), *(Line(f"F{n:02}", lists=lists) for n in range(30))]
    sample = Sample(*lines, Line("CHILD", lists=()), days=DAYS)
    for day in DAYS:
        sample.add("fx", date=day, currency="ZAR", per_usd=18.0)
    return sample


def falls(sample, close):
    for row in sample.rows["prices"]:
        if row["security_id"] == "BIG" and row["date"] >= EX_DATE:
            row["close"] = close


def run(index, sample):
    found = backtest(with_overrides(index, TAKE_ALL, EFFECTIVE), sample.market(), EFFECTIVE, date(2025, 5, 2))
    return found.history.holdings(EFFECTIVE, "open")["weight"], found.results[0]


def action(kind, **terms):
    return "corporate_actions", {"ex_date": EX_DATE, "type": kind, **terms}


@pytest.mark.parametrize(("name", "cap"), [("sp500-value-esg", 0.09), ("south-africa-capped-esg", 0.10)])
@pytest.mark.parametrize(
    ("event", "close"),
    [
        (("shares", {"date": "2025-04-30", "shares": 1e6, "iwf": 0.6}), 10),
        (action("split", ratio=4), 2.5),
        (action("rights", ratio=0.25, price=5), 9),
        (action("rights", ratio=0.25, price=12), 10),
        (action("special_dividend", amount=4), 6),
        (action("spin_off", ratio=0.2, new_security_id="CHILD"), 8),
    ],
)
def test_a_capped_company_starts_at_its_cap(name, cap, event, close):
    index = load_definition(name)
    sample = market(index).add(event[0], security_id="BIG", **event[1])
    falls(sample, close)
    weights, result = run(index, sample)
    assert result.lines["close"]["BIG"] == pytest.approx(close)
    assert weights.to_dict() == pytest.approx({"BIG": cap} | {f"F{n:02}": (1 - cap) / 30 for n in range(30)})


def test_new_shares_can_trigger_the_cap_but_only_if_announced_by_the_effective_date():
    """300 is 9.09% of the index and 400 is 11.8%."""
    index = load_definition("sp500-value-esg")
    for announced, target in (("2025-04-30", 0.09), ("2025-05-01", 300 / 3300)):
        row = {"date": EX_DATE, "security_id": "BIG", "shares": 4e5, "iwf": 1.0, "announced": announced}
        assert run(index, market(index, 300).add("shares", **row))[1].lines["weight"]["BIG"] == pytest.approx(target)


def test_a_spin_off_with_no_price_yet_adjusts_nothing_and_warns():
    index = load_definition("sp500-value-esg")
    sample = market(index, 200).drop("prices", lambda row: row["security_id"] == "CHILD" and row["date"] < EX_DATE)
    dataset, row = action("spin_off", ratio=0.2, new_security_id="CHILD")
    result = run(index, sample.add(dataset, security_id="BIG", **row))[1]
    assert result.lines["weight"]["BIG"] == pytest.approx(200 / 3200)
    warnings = [each for each in result.notices if each.level == "warning" and f"no close by {PRICED}" in each.text]
    assert [each.security_ids for each in warnings] == [("BIG",)]
