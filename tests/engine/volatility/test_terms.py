"""The roll, settlement, publication hours and interest rates."""

from datetime import date

import pytest

from methodologies import Closure, Closures, DataError
from tests.engine.volatility.chains import NEAR, NEXT, TIME, explain, rows, series, snapshot

JUNE = "2023-06-14"


def terms(time, expiries, **options):
    return [str(each.date()) for each in explain(snapshot(time, expiries), **options).terms["expiry"]]


def test_the_june_2023_roll_is_at_the_open_on_the_sixth_because_of_the_holiday():
    times = ("2023-06-05T16:45:00-03:00", "2023-06-06T10:30:00-03:00")
    result = series([row for time in times for row in snapshot(time, (JUNE, NEAR, NEXT))])
    assert list(result["near_expiry"].astype(str)) == [JUNE, NEAR]
    assert list(result["next_expiry"].astype(str)) == [NEAR, NEXT]


@pytest.mark.parametrize(("day", "near"), [("2023-07-04", NEAR), ("2023-07-05", NEXT)])
def test_a_month_without_a_holiday_rolls_a_week_before(day, near):
    assert terms(f"{day}T12:00:00-03:00", (NEAR, NEXT, "2023-09-13"))[0] == near


def test_weekly_expiries_are_passed_over_before_and_after_the_roll():
    expiries = (JUNE, "2023-06-21", "2023-06-28", "2023-07-05", NEAR, "2023-07-19", "2023-08-09", NEXT)
    assert terms("2023-06-05T12:00:00-03:00", expiries) == [JUNE, NEAR]
    assert terms("2023-06-06T12:00:00-03:00", expiries) == [NEAR, NEXT]


@pytest.mark.parametrize(
    "quoted", [(NEXT, "2023-09-13"), (NEAR, "2023-09-13"), ("2023-07-14", NEXT), (NEAR, "2023-08-15", "2023-09-13")]
)
def test_nothing_takes_the_place_of_a_contract_month_with_no_quotes(quoted):
    result = series(snapshot() + snapshot("2023-06-22T16:01:00-03:00", quoted))
    assert list(result["status"]) == ["calculated", "republished"] and result["vix"][1] == result["vix"][0]
    assert f"{NEAR} and {NEXT};" in result["reason"][1]


def test_a_holiday_moves_an_expiry_to_the_next_business_day():
    # Wednesday 2022-10-12 was a holiday.
    expiries = ("2022-10-11", "2022-10-13", "2022-11-16")
    assert terms("2022-09-20T12:00:00-03:00", expiries) == ["2022-10-13", "2022-11-16"]


def test_a_closure_brings_the_roll_forward_and_stops_publication():
    closures = Closures(frozenset({Closure("BVMF", date(2023, 7, 7))}))
    expiries = (NEAR, NEXT, "2023-09-13")
    assert terms("2023-07-03T12:00:00-03:00", expiries, closures=closures)[0] == NEAR
    assert terms("2023-07-04T12:00:00-03:00", expiries, closures=closures)[0] == NEXT
    assert series(snapshot("2023-07-07T12:00:00-03:00", expiries), closures=closures)["status"][0] == "closed"


def test_cboe_takes_the_last_expiry_within_30_days_and_the_next():
    expiries = ("2023-07-07", "2023-07-22T16:00:00-03:00", "2023-07-28", NEXT)
    assert terms(TIME, expiries, convention="cboe") == ["2023-07-22", "2023-07-28"]
    assert terms("2023-06-22T15:59:00-03:00", expiries, convention="cboe") == ["2023-07-07", "2023-07-22"]
    assert "An expiry within 30 days" in explain(snapshot(TIME, expiries[2:]), convention="cboe").reason


def test_new_yorks_clock_on_the_expiry_date_sets_settlement():
    # Daylight time ended on 2023-11-05. Each total is N1 + N2 + N3.
    minutes = explain(snapshot("2023-10-02T14:00:00-03:00", ("2023-10-18", "2023-11-16"))).terms["minutes"]
    assert list(minutes) == [600 + 15 * 1440 + 17 * 60, 600 + 44 * 1440 + 18 * 60]


def test_an_expiry_with_a_time_settles_then():
    assert explain(snapshot(TIME, (f"{NEAR}T13:00:00Z", NEXT))).terms["minutes"]["near"] == 20 * 1440 - 360


@pytest.mark.parametrize(
    ("time", "status"),
    [
        ("2023-11-03T10:29:59-03:00", "closed"),
        ("2023-11-03T13:30:00Z", "calculated"),
        ("2023-11-03T16:45:00-03:00", "calculated"),
        ("2023-11-03T16:45:01-03:00", "closed"),
        ("2023-11-06T17:45:00-03:00", "calculated"),
        ("2023-11-06T17:45:01-03:00", "closed"),
        ("2023-11-02T12:00:00-03:00", "closed"),
        ("2023-11-04T12:00:00-03:00", "closed"),
    ],
)
def test_publication_hours_follow_new_yorks_clock_and_b3s_holidays(time, status):
    assert series(snapshot(time, ("2023-11-16", "2023-12-13")))["status"][0] == status


def test_a_rate_holds_until_a_later_one_and_never_comes_from_the_future():
    rates = [("2023-06-20", NEAR, 1), ("2023-06-21", NEAR, 2), ("2023-06-23", NEAR, 3), ("2023-06-22", NEXT, 4)]
    found = explain(snapshot(), rates).terms
    assert list(found["rate_pct"]) == [2, 4]
    assert (str(found["rate_date"]["near"]), found["rate_source"]["near"]) == ("2023-06-21", "rates, row 2")


def test_a_missing_rate_is_an_error_that_names_it():
    with pytest.raises(DataError, match="no interest rate for the expiry 2023-08-16 dated on or before 2023-06-22"):
        series(snapshot(), [("2023-06-22", NEAR, 10), ("2023-06-23", NEXT, 10)])


def test_an_expiry_in_neither_term_needs_no_rate():
    rates = [("2023-06-22", NEAR, 10), ("2023-06-22", NEXT, 10)]
    assert series(snapshot(TIME, (NEAR, NEXT, "2023-09-13")), rates)["status"][0] == "calculated"


def test_one_expiry_spelt_two_ways_cannot_hold_rival_rows():
    timed = f"{NEAR}T20:00:00Z"
    with pytest.raises(DataError, match=r"row 29: quotes the same option .* row 1\."):
        series(snapshot() + rows(TIME, timed))
    with pytest.raises(DataError, match="rates, row 2: differs from rates, row 1"):
        series(snapshot(), [("2023-06-22", NEAR, 1), ("2023-06-22", timed, 2), ("2023-06-22", NEXT, 1)])


def test_an_impossible_expiry_names_its_row():
    with pytest.raises(DataError, match="option_quotes, row 15: expiry is '2023-02-30'"):
        series(snapshot(TIME, (NEAR, "2023-02-30")))
