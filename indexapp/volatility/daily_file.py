"""A day's closing value, in the layout of the other indices' level files."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.core.turns import take_turn
from indexapp.distribution.files import add_file
from indexapp.distribution.layouts.daily import SDL_COLUMNS
from indexapp.distribution.layouts.tabbed import tabbed
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.volatility.models import VixValue
from methodologies import VolatilityDefinition


def write_daily_files(definition: VolatilityDefinition, days: Iterable[date], why: str) -> None:
    """For those of the days whose publication hours have ended. The caller holds the index's turn."""
    ended, previous = {day for day in days if definition.hours_on(day)[1] <= timezone.now()}, None
    for close in VixValue.objects.filter(index_id=definition.id).closing() if ended else ():
        if close.date in ended and close.vix is not None:
            row = {
                "INDEX NAME": definition.name,
                "INDEX CODE": definition.id,
                "EFFECTIVE DATE": close.date,
                "TICKER": definition.ticker,
                "INDEX VALUE": close.vix,
                "DAILY RETURN": close.vix / previous - 1 if previous else None,
                "BASIS": "LIVE" if close.status == "calculated" else close.status.upper(),
            }
            add_file(definition.id, FileKind.LEVELS, close.date, "sdl", tabbed(SDL_COLUMNS, 1, row), why)
        previous = close.vix


@transaction.atomic
def write_overdue_files(definition: VolatilityDefinition) -> None:
    """A day's last snapshot may come before its hours end, and then no import is left to write its file."""
    take_turn(f"index {definition.id}")
    written = PublishedFile.objects.filter(index_id=definition.id, kind=FileKind.LEVELS).values("date")
    days = VixValue.objects.filter(index_id=definition.id).exclude(date__in=written).values_list("date", flat=True)
    write_daily_files(definition, set(days.distinct()), "")
