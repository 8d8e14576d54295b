"""Named ways of finding a date within a month."""

from calendar import FRIDAY, monthrange
from datetime import date, timedelta
from typing import Literal, Self

from pydantic import Field, model_validator

from methodologies.model import Model
from methodologies.phrases import counted
from methodologies.schedule.calendars import Calendar

DayName = Literal["last_business_day", "third_friday", "wednesday_before_second_friday"]
_DAY_NAMES = {
    "last_business_day": "the last business day",
    "third_friday": "the third Friday",
    "wednesday_before_second_friday": "the Wednesday before the second Friday",
}


def shift_month(year: int, month: int, months: int) -> tuple[int, int]:
    year, month_from_zero = divmod(year * 12 + month - 1 + months, 12)
    return year, month_from_zero + 1


class MonthDay(Model):
    """A day of the event's month or of an earlier one. If it is no business day, the one before stands in."""

    day: DayName
    months_before: int = Field(0, ge=0, le=12)

    def find(self, calendar: Calendar, year: int, month: int) -> date:
        year, month = shift_month(year, month, -self.months_before)
        first_weekday, length = monthrange(year, month)
        first_friday = date(year, month, 1) + timedelta((FRIDAY - first_weekday) % 7)
        days = {
            "last_business_day": date(year, month, length),
            "third_friday": first_friday + timedelta(14),
            "wednesday_before_second_friday": first_friday + timedelta(5),
        }
        return calendar.on_or_before(days[self.day])

    def describe(self) -> str:
        if self.months_before <= 1:
            return _DAY_NAMES[self.day] + (" of the month before" if self.months_before else "")
        return f"{_DAY_NAMES[self.day]} {self.months_before} months earlier"


class RelativeDay(Model):
    """A reference or price date: a day of a month, or a count of business days before the effective date."""

    day: DayName | None = None
    months_before: int = Field(0, ge=0, le=12)
    business_days_before: int | None = Field(None, ge=1, le=60)

    @model_validator(mode="after")
    def _has_one_meaning(self) -> Self:
        if (self.day is None) == (self.business_days_before is None):
            raise ValueError("give either day or business_days_before")
        if self.day is None and self.months_before:
            raise ValueError("months_before goes with day, not with business_days_before")
        return self

    def find(self, calendar: Calendar, effective: date) -> date:
        if self.day is not None:
            month_day = MonthDay(day=self.day, months_before=self.months_before)
            return month_day.find(calendar, effective.year, effective.month)
        return calendar.before(effective, self.business_days_before or 0)

    def describe(self) -> str:
        if self.day is not None:
            return MonthDay(day=self.day, months_before=self.months_before).describe()
        return f"{counted(self.business_days_before or 0, 'business day')} before the effective date"
