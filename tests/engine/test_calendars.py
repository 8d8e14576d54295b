"""Regional calendars, closures as data, and calendars that end."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from methodologies import (
    Basket,
    Closure,
    Closures,
    DataError,
    Event,
    EventKind,
    Market,
    ScheduleError,
    backtest,
    business_days,
    calculate_levels,
    catalogue_definition,
    events_between,
)
from methodologies.cli.main import main
from methodologies.levels.exchanges import open_days
from methodologies.levels.timeline import day_numbers
from methodologies.quality import Check, check_market
from tests.engine.markets import GLOBAL_LISTS, Line, Sample

day = date.fromisoformat
US, CANADA = "sp-united-states-largemidcap", "sp-canada-largemidcap"
SP500 = catalogue_definition("sp500-esg")


def weekdays(first, last):
    return tuple(pd.bdate_range(first, last).strftime("%Y-%m-%d"))


def shut(sample, *days, exchange="XNYS"):
    for each in days:
        sample.add("closures", date=each, exchange=exchange, status="closed")
    return sample


def rise(sample, security, since, close):
    for row in sample.rows["prices"]:
        if row["security_id"] == security and row["date"] >= since:
            row["close"] = close
    return sample


def price_levels(history):
    own = history.levels[history.levels["currency"] == "USD"]
    return dict(zip(own["date"].dt.strftime("%Y-%m-%d"), own["pr"] / own["pr"].iloc[0], strict=True))


@pytest.mark.parametrize(
    ("index", "all_shut", "one_open"),
    [
        ("north-america-esg", "2025-09-01", "2025-11-27"),
        ("europe350-esg", "2025-04-21", "2025-12-24"),
        ("europe-developed-esg", "2024-12-26", "2025-05-01"),
        ("europe-emerging-esg", "2025-05-01", "2025-12-25"),
        ("latin-america-emerging-esg", "2025-04-18", "2025-05-01"),
        ("mea-developed-esg", "2025-07-04", "2025-12-25"),
        ("asia-pacific-developed-ex-korea-esg", "2023-01-02", "2025-12-25"),
        ("na-natural-resources-energy", "2025-02-17", "2025-01-20"),
        ("na-europe-clean-energy", "2025-04-18", "2025-12-26"),
        ("latin-america-infrastructure", "2024-11-28", "2024-03-28"),
        ("us-canada-mexico-timber", "2025-09-01", "2025-07-04"),
    ],
)
def test_a_regional_index_is_open_when_any_of_its_exchanges_is(index, all_shut, one_open):
    calendar = business_days(catalogue_definition(index).calendar)
    assert not calendar.is_open(day(all_shut)) and calendar.is_open(day(one_open))


@pytest.mark.parametrize(
    ("exchange", "holiday"), [("XKRX", "2026-07-17"), ("XKRX", "2027-07-19"), ("XSGO", "2027-09-17")]
)
def test_holidays_that_the_installed_calendars_lack(exchange, holiday):
    assert not business_days(exchange).is_open(day(holiday))


def test_a_region_shuts_only_with_its_last_exchange():
    new_york, toronto = (Closure(each, day("2025-08-12")) for each in ("XNYS", "XTSE"))
    assert business_days("north-america", Closures(frozenset({new_york}))).is_open(new_york.day)
    assert not business_days("north-america", Closures(frozenset({new_york, toronto}))).is_open(new_york.day)


@pytest.mark.parametrize("index", ["north-america-esg", "developed-esg"])
def test_a_composites_review_removes_each_line_on_its_components_day(index):
    others = ("europe-developed", "mea-developed", "asia-pacific-developed") * (index == "developed-esg")
    lines = [
        Line("US", 30, gics="1010", lists=(US, *GLOBAL_LISTS)),
        Line("US-OUT", 20, gics="1510", lists=(US, *GLOBAL_LISTS)),
        Line("CA", 40, gics="2010", lists=(CANADA, *GLOBAL_LISTS)),
        Line("CA-OUT", 10, gics="2020", lists=(CANADA, *GLOBAL_LISTS)),
        *(Line(name, 10, gics="2030", lists=(f"sp-{name}-largemidcap", *GLOBAL_LISTS)) for name in others),
    ]
    sample = rise(Sample(*lines, days=weekdays("2026-03-30", "2026-06-23")), "CA-OUT", "2026-06-19", 15)
    for company in ("US-OUT", "CA-OUT"):
        sample.add("gss", date="2026-05-12", company_id=company, status="non_compliant")
    run = backtest(
        catalogue_definition(index), sample.market(), day("2026-04-01"), day("2026-06-23"), currencies=["USD"]
    )
    rest = 10 * len(others)
    assert set(run.history.holdings(day("2026-06-19")).index) == {"US", "CA", "CA-OUT", *others}
    assert set(run.history.holdings(day("2026-06-22")).index) == {"US", "CA", *others}
    assert price_levels(run.history)["2026-06-23"] == pytest.approx((85 + rest) / (80 + rest))
    assert run.turnover["turnover"].iloc[-1] == pytest.approx(20 / (100 + rest) + 15 / (85 + rest))


@pytest.mark.parametrize(("company", "last_held"), [("US", "2025-07-07"), ("CA", "2025-07-04")])
def test_a_composite_follows_a_removal_that_is_dated_on_its_components_holiday(company, last_held):
    lines = [
        Line(name, gics=gics, lists=(US if name.startswith("US") else CANADA, *GLOBAL_LISTS))
        for name, gics in {"US": "1010", "US2": "1510", "CA": "2010", "CA2": "2020"}.items()
    ]
    sample = Sample(*lines, days=weekdays("2025-03-28", "2025-07-10"))
    sample.add("designations", date="2025-07-04", company_id=company, name="msa_removed", value="true")
    index, span = catalogue_definition("north-america-esg"), (day("2025-04-01"), day("2025-07-10"))
    history = backtest(index, sample.market(), *span, currencies=["USD"]).history
    assert [each for each in history.days if company in history.holdings(each).index][-1] == day(last_held)


def test_a_back_test_follows_a_closure():
    sample = shut(Sample(Line("A"), Line("B"), days=weekdays("2025-03-26", "2025-05-06")), "2025-03-31", "2025-04-30")
    run = backtest(SP500, sample.market(), day("2025-04-01"), day("2025-05-06"), currencies=["USD"])
    assert (run.results[0].event.reference_date, *run.history.days[:2]) == tuple(
        map(day, ("2025-03-28", "2025-04-29", "2025-05-01"))
    )


@pytest.mark.parametrize(("kind", "last_held"), [("reconstitution", "2025-05-13"), ("removal", "2025-05-15")])
def test_a_basket_whose_day_is_shut_after_its_publication_still_takes_effect(kind, last_held):
    def basket(kind, effective, ids):
        event = Event(EventKind(kind), day("2025-05-01"), day("2025-05-01"), day(effective))
        return Basket(event, pd.DataFrame({"index_shares": 1000.0, "awf": 1.0}, pd.Index(list(ids))))

    sample = shut(Sample(Line("A"), Line("B"), days=weekdays("2025-05-01", "2025-05-20")), "2025-05-14")
    baskets = [basket("reconstitution", "2025-05-02", "AB"), basket(kind, "2025-05-14", "A")]
    history = calculate_levels(SP500, sample.market(), baskets, day("2025-05-20"), currencies=["USD"])
    assert day("2025-05-14") not in history.days
    assert [each for each in history.days if "B" in history.holdings(each).index][-1] == day(last_held)


def test_a_closure_moves_the_schedule_and_a_holiday_can_be_taken_back():
    sample = shut(Sample(Line("A")), "2025-04-30", exchange="XNAS")
    closures = sample.add("closures", date="2026-06-19", exchange="XNYS", status="open").market().closures
    dates = {str(each.effective_date) for each in events_between(SP500, day("2025-01-01"), day("2026-12-31"), closures)}
    assert {"2025-04-29", "2026-06-19"} <= dates and not {"2025-04-30", "2026-06-18"} & dates


def test_the_schedule_command_reads_a_folders_closures(tmp_path, capsys):
    folder = shut(Sample(Line("A")), "2025-03-31").folder(tmp_path)
    assert main(["schedule", "sp500-esg", "--year", "2025", "--data", str(folder)]) == 0
    assert "reconstitution,2025-03-28,2025-03-28,2025-04-30" in capsys.readouterr().out


def test_the_data_checks_know_a_closure():
    def days_found(sample):
        return [each.date for each in check_market(sample.market()) if each.kind is Check.PRICE_ON_CLOSED_DAY]

    sample = Sample(Line("A"), days=weekdays("2025-05-05", "2025-05-09"))
    assert days_found(sample) == []
    assert days_found(shut(sample, "2025-05-07")) == [day("2025-05-07")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("ZZZZ", "closed")], "closures, row 1: there is no calendar of ZZZZ"),
        ([("XNYS", "closed"), ("XNAS", "open")], "closures, row 2: another row says otherwise"),
    ],
)
def test_a_closure_that_cannot_apply_is_an_error(rows, message):
    market = Market.from_frames(
        {"closures": pd.DataFrame(rows, columns=["exchange", "status"]).assign(date="2025-05-07")}
    )
    with pytest.raises(DataError, match=message):
        market.calendar("XNYS")


@pytest.mark.parametrize("exchange", ["XSHG", "XSES", "XBOM", "XDFM"])
def test_known_holidays_outlast_their_calendar(exchange):
    days = business_days("weekdays").between(day("2026-01-02"), day("2027-03-01"))
    opened, known = open_days(exchange, day_numbers(days), "weekdays")
    in_2026 = days < np.datetime64("2027-01-01")
    assert list(days[opened & in_2026]) == list(business_days(exchange).between(day("2026-01-02"), day("2026-12-31")))
    assert not known and opened[~in_2026].all() and not opened.all()


def test_a_calendar_runs_to_its_last_year_and_as_far_as_its_holidays_are_complete():
    index, years = SP500.model_copy(update={"calendar": "XSES"}), (day("2026-04-01"), day("2027-04-30"))
    assert events_between(index, years[0], day("2026-04-30"))[0].effective_date == day("2026-04-30")
    with pytest.raises(ScheduleError, match="not for 2027"):
        events_between(index, *years)
    closures = Closures(frozenset({Closure("XSES", day("2027-04-30"), complete_until=day("2027-12-31"))}))
    assert events_between(index, *years, closures)[-1].effective_date == day("2027-04-29")


@pytest.mark.parametrize(
    ("exchange", "holiday", "session"),
    [
        ("XNSE", date(2025, 8, 15), date(2025, 8, 18)),
        ("XSHE", date(2025, 1, 29), date(2025, 2, 5)),
        ("XKOS", date(2026, 7, 17), date(2026, 7, 20)),
        ("ROCO", date(2024, 10, 10), date(2024, 10, 11)),
    ],
)
def test_an_exchange_with_no_calendar_keeps_its_countrys_holidays(exchange, holiday, session):
    assert business_days(exchange).after(holiday - timedelta(1)) == session


def test_a_closure_of_the_main_exchange_shuts_those_that_keep_its_calendar():
    closures = Closures(frozenset([Closure("XSHG", date(2025, 3, 12))]))
    assert business_days("XSHE", closures).after(date(2025, 3, 11)) == date(2025, 3, 13)
