"""A day's closing value, in the layout of the other indices' level files."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.core.locks import lock_until_commit
from indexapp.distribution.files import add_file, retract_files
from indexapp.distribution.layouts.daily import SDL_COLUMNS
from indexapp.distribution.layouts.tabbed import tabbed
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.volatility.models import VixValue
from methodologies import VolatilityDefinition


def write_daily_files(definition: VolatilityDefinition, days: Iterable[date], why: str) -> None:
    """For those of the days whose publication hours have ended. The caller holds the index's lock.

    The next day's file is revised too, because its return starts from the day's close.
    """
    ended, previous = {day for day in days if definition.hours_on(day)[1] <= timezone.now()}, None
    closes = list(VixValue.objects.filter(index_id=definition.id).closing()) if ended else []
    dates = [close.date for close in closes]
    written = (
        set(PublishedFile.objects.filter(index_id=definition.id).values_list("date", flat=True)) if ended else set()
    )
    following = {dates[at] for day in ended if (at := bisect_right(dates, day)) < len(dates)} & written
    for day in (ended & written) - {close.date for close in closes if close.vix is not None}:
        retract_files(definition.id, day, why)
    for close in closes:
        if (close.date in ended or close.date in following) and close.vix is not None:
            row = {
                "INDEX NAME": definition.name,
                "INDEX CODE": definition.id,
                "EFFECTIVE DATE": close.date,
                "TICKER": definition.ticker,
                "INDEX VALUE": close.vix,
                "DAILY RETURN": close.vix / previous - 1 if previous else None,
                "BASIS": "LIVE" if close.status == "calculated" else close.status.upper(),
            }
            note = why if close.date in ended else "Its daily return follows a change to the close before it."
            add_file(definition.id, FileKind.LEVELS, close.date, "sdl", tabbed(SDL_COLUMNS, 1, row), note)
        previous = close.vix


@transaction.atomic
def write_overdue_files(definition: VolatilityDefinition) -> None:
    """A day's last snapshot may come before its hours end, and then no import is left to write its file."""
    lock_until_commit(f"index {definition.id}")
    written = PublishedFile.objects.filter(index_id=definition.id, kind=FileKind.LEVELS).values("date")
    days = VixValue.objects.filter(index_id=definition.id).exclude(date__in=written).values_list("date", flat=True)
    write_daily_files(definition, set(days.distinct()), "")
