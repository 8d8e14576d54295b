from datetime import date

import exchange_calendars
import numpy as np
import pytest

from methodologies import ScheduleError, event_on, events_between, load_definition, special_event, with_overrides
from methodologies.schedule.calendars import business_days

ESG = load_definition("sp500-esg")


def schedule(year, definition=ESG):
    events = events_between(definition, date(year, 1, 1), date(year, 12, 31))
    return [f"{event.kind} {event.reference_date:%m-%d} {event.effective_date:%m-%d}" for event in events]


def test_2020_has_the_special_rebalance_for_thermal_coal():
    assert schedule(2020) == ["reconstitution 03-31 04-30", "special 08-31 09-18"]


def test_reviews_begin_after_april_2022():
    assert schedule(2022) == ["reconstitution 03-31 04-29", "review 06-30 07-29", "review 09-30 10-31"]


def test_in_2024_good_friday_moves_the_reference_date_and_global_compact_reviews_begin_in_june():
    assert schedule(2024) == [
        *("review 12-29 01-31", "reconstitution 03-28 04-30", "review 05-31 06-21", "review 06-28 07-31"),
        *("review 08-30 09-20", "review 09-30 10-31", "review 11-29 12-20"),
    ]


def test_juneteenth_2026_moves_the_third_friday_to_thursday():
    assert "review 05-29 06-18" in schedule(2026)


def test_a_single_event_on_a_holiday_moves_to_the_business_day_before():
    moved = with_overrides(ESG, {"coal-rebalance.once": "2020-11-26"}, date(2020, 9, 18))
    assert schedule(2020, moved)[-1] == "special 10-30 11-25"
    moved = with_overrides(ESG, {"coal-rebalance.once": "2021-01-01"}, date(2020, 9, 18))
    assert event_on(moved, date(2020, 12, 31)).kind == "special"


@pytest.mark.parametrize(
    ("price", "day"),
    [
        ({"business_days_before": 7}, date(2025, 4, 21)),
        ({"business_days_before": 8}, date(2025, 4, 17)),
        ({"day": "wednesday_before_second_friday"}, date(2025, 4, 9)),
    ],
)
def test_a_price_date_is_counted_in_business_days_or_named(price, day):
    definition = with_overrides(ESG, {"annual-rebalance.price": price}, date(2025, 4, 30))
    assert event_on(definition, date(2025, 4, 30)).price_date == day


@pytest.mark.parametrize(("version", "day"), [(3, date(2020, 9, 18)), (4, date(2022, 4, 29)), (5, date(2024, 4, 30))])
def test_a_version_applies_from_the_close_of_its_date(version, day):
    assert ESG.version_on(day) is ESG.versions[version]
    assert ESG.version_on(date.fromordinal(day.toordinal() - 1)) is ESG.versions[version - 1]


@pytest.mark.parametrize("name", ["XNYS", "BVMF", "XASX", "XTAE"])
def test_business_days_are_the_sessions_of_the_exchange(name):
    sessions = exchange_calendars.get_calendar(name, start="2001-01-01", end="2030-12-31").sessions
    days = business_days(name).between(date(2001, 1, 1), date(2030, 12, 31))
    assert np.array_equal(days, sessions.to_numpy("datetime64[D]"))


def test_the_weekday_calendar_skips_new_year_and_not_christmas():
    calendar = business_days("weekdays")
    assert calendar.after(date(2024, 12, 31)) == date(2025, 1, 2)
    assert calendar.is_open(date(2024, 12, 25))


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: event_on(ESG, date(2025, 4, 29)), r"2025-03-21 \(eligibility review\) and 2025-04-30 \(recon"),
        (lambda: event_on(ESG, date(2025, 8, 1)), "Nearest reconstitutions: 2025-04-30 and 2026-04-30"),
        (lambda: event_on(ESG, date(1980, 4, 30)), "known for 1991 to 2059, not for 1980"),
        (lambda: special_event(ESG, date(2024, 3, 29), date(2024, 4, 5)), "Nearest: 2024-03-28 and 2024-04-01"),
        (lambda: special_event(ESG, date(2024, 4, 8), date(2024, 4, 5)), "must come in that order"),
        (lambda: business_days("XNYZ"), "no calendar 'XNYZ'. Did you mean .*XNYS"),
    ],
)
def test_an_impossible_date_is_refused_with_a_way_forward(ask, message):
    with pytest.raises(ScheduleError, match=message):
        ask()
