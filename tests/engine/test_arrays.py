"""The array forms behind a market's answers."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pandas.tseries.holiday import AbstractHolidayCalendar

from methodologies.csv_text import cell_text
from methodologies.data import bounded_cache, prices, read_dataset
from methodologies.data.in_force import share_counts
from methodologies.data.rows import Register
from methodologies.schedule import calendars
from tests.engine.markets import Line, Sample


def test_the_answer_used_longest_ago_goes_when_the_memory_is_full(monkeypatch):
    monkeypatch.setattr(bounded_cache, "_MOST_ROWS", 1000)
    kept, made = bounded_cache.BoundedCache(), []
    for key in "abacab":
        kept.get(key, lambda key=key: made.append(key) or [0] * 400)
    assert made == ["a", "b", "c", "b"]


def test_the_register_does_not_mistake_new_ids_for_those_that_it_gave_out():
    register = Register(["C", "A", "B"])
    for _ in range(50):
        ids = register.ids_at(np.array([2, 0]))
        assert (ids.tolist(), register.positions(ids).tolist()) == (["C", "A"], [2, 0])
        assert register.positions(ids[::-1]).tolist() == [0, 2]
        del ids
        assert register.positions(pd.Index(["B", "Z"])).tolist() == [1, -1]


@pytest.mark.parametrize(("day", "shares"), [(4, [100_000, np.nan]), (5, [2, np.nan]), (6, [3, 4])])
def test_a_share_count_falls_back_past_every_row_that_is_not_announced(day, shares):
    sample = Sample(Line("A"), Line("B"), padding=False).drop("shares", lambda row: row["security_id"] == "B")
    for name, dated, announced, count in (("A", 1, 5, 2), ("A", 2, 6, 3), ("B", 1, 6, 4)):
        days = {"date": f"2025-03-0{dated}", "announced": f"2025-03-0{announced}"}
        sample.add("shares", **days, security_id=name, shares=count, iwf=1.0)
    np.testing.assert_array_equal(share_counts(sample.market(), np.arange(2), date(2025, 3, day)).shares, shares)


def test_prices_placed_in_parts_land_in_their_own_cells(monkeypatch):
    monkeypatch.setattr(prices, "_ROWS_AT_ONCE", 2)
    days = pd.to_datetime(["2025-03-04", "2025-03-03", "2025-03-05", "2025-03-03", "2025-03-04"])
    found = prices.Prices(pd.DataFrame({"date": days, "security_id": list("BAABA"), "close": [1.0, 2, 3, 4, 5]}))
    np.testing.assert_array_equal(found.close, [[2, 4], [5, 1], [3, np.nan]])
    assert found.latest.tolist() == [[0, 0], [1, 1], [2, 1]]


def test_building_a_calendar_leaves_the_holiday_settings_of_pandas_alone():
    calendar = calendars._installed.__wrapped__("XNYS")
    assert not calendar.is_open(date(1990, 12, 25)) and not calendar.is_open(date(2060, 11, 25))
    assert (AbstractHolidayCalendar.start_date.year, AbstractHolidayCalendar.end_date.year) == (1970, 2200)


def price_rows(source, *lines):
    text = "date,security_id,close,volume\n" + "".join(f"{line}\n" for line in lines)
    return read_dataset(source, text.encode()).rows


def test_joined_spans_keep_each_figure_and_its_row_and_drop_a_security_with_no_close():
    january = prices.Prices(price_rows("prices-a.csv", "2025-01-30,C,1,", "2025-01-31,B,2,", "2025-02-03,D,9,"))
    february = prices.Prices(price_rows("prices-b.csv", "2025-02-03,B,3,30", "2025-02-04,A,4,"))
    both = prices.Prices.joined([january.between(date.min, date(2025, 1, 31)), february])
    assert both.ids.tolist() == ["A", "B", "C"]
    assert both.rows().fillna(0).astype({"date": "str"}).to_numpy().tolist() == [
        ["2025-01-30", "C", 1, 0, 0],
        ["2025-01-31", "B", 2, 0, 0],
        ["2025-02-03", "B", 3, 30, 0],
        ["2025-02-04", "A", 4, 0, 0],
    ]
    last = both.last_cells(np.arange(3), date(2025, 2, 3))
    assert list(both.cite(last)) == ["", "prices-b.csv, row 2", "prices-a.csv, row 2"]


def test_a_number_is_written_with_every_digit_and_no_exponent():
    written = {0.1 + 0.2: "0.30000000000000004", 5.0: "5", 1e-7: "0.0000001", 1e16: "10000000000000000", np.nan: ""}
    assert [cell_text(value) for value in written] == list(written.values())
    assert cell_text(np.float64(100.0)) == "100"
