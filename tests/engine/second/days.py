"""Business days and the dates that the methodologies name."""

from bisect import bisect_left, bisect_right
from calendar import monthrange
from datetime import date, timedelta
from functools import cache

import exchange_calendars

DAY = timedelta(1)
DATA_FROM, FIRST, LAST = date(2013, 12, 2), date(2015, 3, 2), date(2025, 9, 30)
YEARS = range(FIRST.year, LAST.year + 1)
WEDNESDAY, FRIDAY = 2, 4


def weekdays(first, last):
    return [day for n in range((last - first).days + 1) if (day := first + n * DAY).weekday() <= FRIDAY]


def month_end(year, month):
    """The month may run outside 1 to 12."""
    year, month = year + (month - 1) // 12, (month - 1) % 12 + 1
    return date(year, month, monthrange(year, month)[1])


def months_before(day, count):
    end = month_end(day.year, day.month - count)
    return end.replace(day=min(day.day, end.day))


def friday(year, month, nth):
    return [day for day in weekdays(date(year, month, 1), month_end(year, month)) if day.weekday() == FRIDAY][nth - 1]


class Calendar:
    def __init__(self, days):
        self.days = frozenset(days)
        self.in_order = sorted(self.days)

    def __contains__(self, day):
        return day in self.days

    def between(self, first, last):
        return self.in_order[bisect_left(self.in_order, first) : bisect_right(self.in_order, last)]

    def on_or_before(self, day):
        while day not in self.days:
            day -= DAY
        return day

    def on_or_after(self, day):
        while day not in self.days:
            day += DAY
        return day

    def before(self, day, count=1):
        for _ in range(count):
            day = self.on_or_before(day - DAY)
        return day

    def after(self, day):
        return self.on_or_after(day + DAY)

    def month_end(self, year, month):
        return self.on_or_before(month_end(year, month))

    def third_friday(self, year, month):
        return self.on_or_before(friday(year, month, 3))


@cache
def calendar(*exchanges):
    """Open when any of the exchanges is; with none, from Monday to Friday except 1 January."""
    first, last = date(2012, 1, 1), date(2029, 12, 31)
    if not exchanges:
        return Calendar(day for day in weekdays(first, last) if (day.month, day.day) != (1, 1))
    if len(exchanges) > 1:
        return Calendar(day for each in exchanges for day in calendar(each).days)
    return Calendar(exchange_calendars.get_calendar(exchanges[0], start=str(first), end=str(last)).sessions.date)
