from datetime import date

from methodologies import catalogue_definition, event_on
from methodologies.quality.arrival import awaited_data
from tests.engine.markets import Line, Sample


def awaited(sample, index="sp500-esg", day=date(2025, 4, 30)):
    definition = catalogue_definition(index)
    found = awaited_data(definition, sample.market(), event_on(definition, day))
    return [(each.dataset, str(each.last), str(each.needed)) for each in found]


def test_prices_are_awaited_until_the_price_date_is_in():
    assert awaited(Sample(Line("A"), days=["2025-03-28"])) == [("prices", "2025-03-28", "2025-03-31")]
    assert awaited(Sample(Line("A"), days=["2025-03-31"])) == []


def test_another_markets_prices_do_not_stand_in_for_the_parents():
    sample = Sample(Line("A"), days=["2025-03-03"]).add("prices", date="2025-04-15", security_id="peer-A", close=1)
    assert awaited(sample) == [("prices", "2025-03-03", "2025-03-31")]


def test_fx_rates_are_awaited_only_by_an_index_that_converts():
    rate = {"date": "2025-02-03", "currency": "CHF", "per_usd": 0.9}
    assert awaited(Sample(Line("A")).add("fx", **rate)) == []
    assert awaited(Sample(Line("A", currency="CHF")).add("fx", **rate)) == [("fx", "2025-02-03", "2025-03-31")]


def test_a_beta_awaits_its_benchmark():
    (rule,) = (each for each in catalogue_definition("b3-high-beta").versions[-1].rules if each.kind == "beta")
    sample = Sample(Line("A", currency="BRL", lists=("sp-brazil-bmi",)))
    sample.add(
        "benchmark_levels", date="2025-01-31", universe=rule.benchmark, return_type="pr", currency="BRL", level=9
    )
    assert awaited(sample, "b3-high-beta", date(2025, 3, 21)) == [("benchmark_levels", "2025-01-31", "2025-02-28")]
