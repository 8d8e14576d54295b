"""An event that a closure moves to before its version's date keeps that version."""

from datetime import date

import pytest

from methodologies import Closure, Closures, backtest, catalogue_definition, event_on, rebalance
from methodologies.definitions.timetable import on_calendar
from tests.engine.markets import Line, Sample, excluded

INDEX = catalogue_definition("sp500-esg")


def shut(*days):
    return Closures(frozenset(Closure("XNYS", day) for day in days))


def test_the_oil_sands_screen_of_april_2022_acts_at_the_moved_rebalance():
    crowd = (Line(f"F{n:02}", score=10 + n) for n in range(12))
    sample = Sample(Line("SANDS", score=99, category="oil_sands", revenue=30), *crowd)
    market = sample.add("closures", date="2022-04-29", exchange="XNYS", status="closed").market()
    event = event_on(INDEX, date(2022, 4, 28), market.closures)
    assert excluded(rebalance(INDEX, market, event))["SANDS"] == "business-activities"


def test_a_back_test_takes_it_too():
    crowd = (Line(f"F{n:02}", score=10 + n) for n in range(12))
    days = ["2022-03-31", "2022-04-28", "2022-05-02"]
    sample = Sample(Line("SANDS", score=99, category="oil_sands", revenue=30), *crowd, days=days)
    market = sample.add("closures", date="2022-04-29", exchange="XNYS", status="closed").market()
    (result,) = backtest(INDEX, market, date(2022, 4, 1), date(2022, 5, 2)).results
    assert result.event.effective_date == date(2022, 4, 28) and "SANDS" not in result.constituents.index


def test_a_special_rebalance_that_starts_a_version_stays_in_the_schedule():
    closures = shut(date(2020, 9, 17), date(2020, 9, 18))
    assert event_on(INDEX, date(2020, 9, 16), closures).kind == "special"


@pytest.mark.parametrize("day", [date(2019, 1, 4), date(2022, 4, 28)], ids=["no event", "the day before"])
def test_a_version_stays_where_no_event_of_its_own_moves(day):
    assert on_calendar(INDEX, shut(day)) is INDEX
