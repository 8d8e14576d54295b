"""Warning that a live index needs a calendar whose holidays are about to run out."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.utils import timezone

from indexapp.calendars.models import CalendarEnd
from indexapp.core.names import exchange_name
from indexapp.indices.catalogue import index_name
from methodologies import Definition, Market
from methodologies.host import exchanges_of, listing, months_before

_NOTICE_MONTHS = 2


@dataclass(frozen=True)
class Ending:
    exchange: str
    last_day: date
    index_ids: list[str]

    @property
    def title(self) -> str:
        return f"The calendar of {exchange_name(self.exchange)}"

    @property
    def has_ended(self) -> bool:
        return self.last_day < timezone.localdate()

    @property
    def sentence(self) -> str:
        return (
            f"Its holidays are known only to {self.last_day}. The later ones, added as closures, are needed for the "
            f"{listing(map(index_name, self.index_ids), most=2)}."
        )


def note_endings(definition: Definition, market: Market, traded_on: Iterable[str], today: date) -> None:
    """An index needs its own calendar's exchanges, and those on which its constituents trade."""
    needed = {each for name in {definition.calendar, *traded_on} for each in exchanges_of(name)}
    ends = ((exchange, market.calendar(exchange).last) for exchange in sorted(needed))
    CalendarEnd.objects.filter(index_id=definition.id).delete()
    CalendarEnd.objects.bulk_create(
        CalendarEnd(index_id=definition.id, exchange=exchange, last_day=last)
        for exchange, last in ends
        if months_before(last, _NOTICE_MONTHS) <= today
    )


def endings() -> list[Ending]:
    rows = CalendarEnd.objects.order_by("last_day", "exchange", "index_id")
    groups = groupby(rows, lambda row: (row.exchange, row.last_day))
    return [Ending(exchange, last, [row.index_id for row in own]) for (exchange, last), own in groups]
