"""Rebalance events, and the entries of a schedule that produce them."""

from calendar import month_name
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from methodologies.errors import ScheduleError
from methodologies.model import Model, Slug
from methodologies.phrases import listing
from methodologies.schedule.calendars import Calendar
from methodologies.schedule.dates import MonthDay, RelativeDay


class EventKind(StrEnum):
    RECONSTITUTION = "reconstitution"
    REWEIGHTING = "reweighting"
    REVIEW = "review"
    REMOVAL = "removal"
    SPECIAL = "special"

    @property
    def adds(self) -> bool:
        """Whether securities may join the index."""
        return self in (EventKind.RECONSTITUTION, EventKind.SPECIAL)

    @property
    def only_removes(self) -> bool:
        """Whether the securities that stay keep their holdings."""
        return self in (EventKind.REVIEW, EventKind.REMOVAL)

    @property
    def label(self) -> str:
        return {"review": "eligibility review", "special": "special rebalance"}.get(self.value, self.value)


@dataclass(frozen=True)
class Event:
    """Screens and ranks use the reference date, index shares the price date; changes follow the effective close."""

    kind: EventKind
    reference_date: date
    price_date: date
    effective_date: date
    rules: tuple[str, ...] = ()
    """The ids of the rules that run; all of them if empty."""

    def __post_init__(self) -> None:
        if not self.reference_date <= self.price_date <= self.effective_date:
            raise ScheduleError(
                f"The reference date ({self.reference_date}), price date ({self.price_date}) and effective date "
                f"({self.effective_date}) must come in that order."
            )


class ScheduleEntry(Model):
    """Events that recur in `months`, or one that took place `once`. With no `price`, it is the reference date."""

    id: Slug
    kind: EventKind
    section: str = ""
    assumption: str = ""
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    effective: MonthDay | None = None
    once: date | None = None
    reference: RelativeDay = RelativeDay(day="last_business_day", months_before=1)
    price: RelativeDay | None = None
    rules: tuple[Slug, ...] = ()

    @model_validator(mode="after")
    def _recurs_or_happens_once(self) -> Self:
        if bool(self.months) != (self.effective is not None) or bool(self.months) == (self.once is not None):
            raise ValueError("give either months with effective, or once")
        if self.effective and self.effective.months_before:
            raise ValueError("effective takes no months_before; name its own months")
        return self

    def effective_dates(self, calendar: Calendar, year: int) -> list[date]:
        if self.effective is not None:
            return [self.effective.find(calendar, year, month) for month in self.months]
        if self.once is None or self.once.year not in (year, year + 1):
            return []
        # A holiday at the start of January moves the event into the year before.
        day = calendar.on_or_before(self.once)
        return [day] if day.year == year else []

    def event(self, calendar: Calendar, effective: date) -> Event:
        reference = self.reference.find(calendar, effective)
        price = self.price.find(calendar, effective) if self.price else reference
        return Event(self.kind, reference, price, effective, self.rules)

    def describe(self) -> str:
        months = listing(month_name[month] for month in sorted(self.months))
        when = f"{self.effective.describe()} of {months}" if self.effective else str(self.once)
        price = f"the price date is {self.price.describe()}" if self.price else "so is the price date"
        return f"After the close of {when}. The reference date is {self.reference.describe()}; {price}."
