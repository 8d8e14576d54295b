"""Where a back-test starts and has its base value, and the research that it assumes."""

from datetime import date

import pandas as pd
import pytest

from methodologies import LevelError, backtest, catalogue_definition, catalogue_ids, load_definition, with_overrides
from methodologies.definitions.base_date import opening_event
from methodologies.schedule.closures import NO_CLOSURES
from tests.engine.markets import GLOBAL_LISTS, TAKE_ALL, Line, Sample

DAYS = tuple(pd.bdate_range("2023-03-27", "2024-05-03").strftime("%Y-%m-%d"))
FIRST, LAST = date(2023, 4, 1), date(2024, 5, 3)


def run(base_date, first=FIRST, last=LAST):
    """One stock. It pays 1 on 10 in June 2023, a quarter withheld, and rises a quarter in November."""
    sample = Sample(Line("A"), days=DAYS)
    sample.add("corporate_actions", ex_date="2023-06-01", security_id="A", type="dividend", amount=1)
    sample.add("withholding", date="2018-01-02", country="US", rate_pct=25)
    for row in sample.rows["prices"]:
        row["close"] = 12.5 if row["date"] >= "2023-11-01" else 10.0
    for day in DAYS:
        sample.add("fx", date=day, currency="EUR", per_usd=0.8 if day >= "2024-01-02" else 1.0)
    terms = {"base_date": base_date, "first_value_date": None, "currencies": ("USD", "EUR")}
    found = backtest(load_definition("sp500-esg").model_copy(update=terms), sample.market(), first, last)
    return found, found.history.levels.set_index(["date", "currency"])[["pr", "tr", "ntr"]]


def test_every_currency_and_return_type_has_the_base_value_on_the_base_date():
    found, levels = run(date(2024, 4, 30))
    assert levels.loc["2024-04-30"].to_numpy().ravel().tolist() == pytest.approx([100] * 6)
    assert levels.loc[("2023-04-28", "USD")].tolist() == pytest.approx([80, 80 / 1.1, 80 / 1.075])
    assert levels.loc[("2023-04-28", "EUR"), "pr"] == pytest.approx(100)
    assert found.history.levels["divisor"].iloc[0] == pytest.approx(1e6 / 80)
    assert found.base_note == ""


@pytest.mark.parametrize(
    ("base_date", "first", "day"),
    [
        (date(2023, 8, 15), FIRST, date(2023, 8, 15)),
        (date(2023, 7, 31), FIRST, date(2023, 7, 31)),
        (date(2023, 8, 13), date(2023, 8, 13), date(2023, 8, 11)),
    ],
    ids=["an ordinary day", "the day of a review", "a Sunday"],
)
def test_a_base_date_between_reconstitutions_starts_the_history(base_date, first, day):
    found, levels = run(base_date, first, date(2024, 2, 1))
    event = found.results[0].event
    assert (event.kind, event.reference_date, event.price_date, event.effective_date) == ("special", day, day, day)
    assert found.history.days[0] == day
    assert levels.xs("USD", level="currency")["pr"].iloc[[0, -1]].tolist() == pytest.approx([100, 125])


@pytest.mark.parametrize("base_date", [date(2023, 3, 31), date(2024, 5, 6)])
def test_any_other_history_has_the_base_value_on_its_first_day_and_says_so(base_date):
    found, levels = run(base_date)
    assert levels.loc[("2023-04-28", "USD"), "pr"] == 100
    assert found.base_note == (
        f"This history does not cover the base date, {base_date}, so it has the base value of 100 on its first day, "
        "2023-04-28."
    )


@pytest.mark.parametrize("name", catalogue_ids())
def test_every_index_has_a_rebalance_for_the_day_of_its_first_value(name):
    index = catalogue_definition(name)
    day = index.first_value_date or index.base_date
    assert 0 <= (day - opening_event(index, day, day, NO_CLOSURES).effective_date).days <= 3


def held_in(year, name, records, **options):
    """Each company is clean from 2013, and then has its `records`: a date, and a category at 20% or else `none`."""
    index, day = load_definition(name), date(year, 4, 30)
    lists = (index.parent, *GLOBAL_LISTS)
    crowd = [Line(f"F{n:02}", score=n + 1, lists=lists) for n in range(40)]
    days = [f"{year}-03-{n}" for n in (29, 30, 31)] + [f"{year}-04-{n}" for n in range(15, 31)]
    sample = Sample(*(Line(each, score=90, lists=lists) for each in records), *crowd, days=days)
    for rows in sample.rows.values():
        rows[:] = [row | {"date": "2013-01-02"} if row.get("date") == "2018-01-02" else row for row in rows]
    for company, own in records.items():
        for when, category in own:
            revenue = None if category in ("none", "not_covered") else 20
            sample.add("involvement", date=when, company_id=company, category=category, revenue_pct=revenue)
    found = backtest(with_overrides(index, TAKE_ALL, day), sample.market(), day, day, **options)
    return set(records) & set(found.results[0].constituents.index), found.assumed_data


RECORDS = {
    "COAL": [("2016-02-01", "thermal_coal_extraction")],
    "COAL-LATER": [("2016-02-01", "none"), ("2017-02-01", "thermal_coal_extraction")],
    "SANDS": [("2016-02-01", "none"), ("2017-02-01", "oil_sands")],
    "TOBACCO-LATER": [("2016-02-01", "tobacco_retail")],
    "LAPSED": [("2014-02-03", "not_covered"), ("2016-02-01", "thermal_coal_extraction")],
}


@pytest.mark.parametrize(
    ("name", "held"),
    [
        ("sp400-esg", {"COAL-LATER", "SANDS", "TOBACCO-LATER"}),
        ("sp500-value-esg", {"COAL-LATER", "TOBACCO-LATER", "LAPSED"}),
    ],
)
def test_before_research_began_in_a_category_a_company_takes_its_first_figure_for_it(name, held):
    """Tobacco was researched by then. A lapse of coverage stays one, which excludes only from the MidCap 400."""
    assert held_in(2015, name, RECORDS) == (held, ("involvement",))


def test_no_figure_is_pulled_back_once_research_has_begun_or_without_the_assumption():
    late = {"COAL": [("2019-02-01", "thermal_coal_extraction")]}
    assert held_in(2018, "sp400-esg", late) == ({"COAL"}, ())
    assert held_in(2015, "sp400-esg", late, backward_assumption=False) == ({"COAL"}, ())


def test_an_optional_currency_with_no_rates_is_left_out_unless_it_is_asked_for():
    index = load_definition("europe350-esg")
    market = Sample(Line("A", lists=(index.parent, *GLOBAL_LISTS)), days=DAYS).market()
    history = backtest(index, market, FIRST, date(2023, 5, 3)).history
    assert set(history.levels["currency"]) == {"USD"}
    assert "There are no levels in EUR, because FX rates do not cover the period." in history.warnings
    with pytest.raises(LevelError, match="no london rate for EUR"):
        backtest(index, market, FIRST, date(2023, 5, 3), currencies=["EUR"])
