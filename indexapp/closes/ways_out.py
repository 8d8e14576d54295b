"""What a person can do about a held day, short of releasing it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.urls import reverse

from indexapp.closes.gate import Check, Report
from indexapp.marketdata.snapshots import current_files
from indexapp.rebalances.models import Rebalance, Status
from methodologies import Definition

_MOST_IMPORTS = 3


@dataclass(frozen=True)
class Way:
    link: str
    address: str
    text: str
    is_for_analysts: bool = False


def ways_out(definition: Definition, day: date, report: Report | None) -> list[Way]:
    checks = {result.check for result in report.failures} if report else set()
    if checks == {Check.EVERY_DAY}:
        return []
    return [*_through_rebalances(definition, day, checks), *_through_data(day, checks)]


def _through_rebalances(definition: Definition, day: date, checks: set[Check]) -> Iterator[Way]:
    own = Rebalance.objects.filter(index_id=definition.id, effective_date=day)
    if Check.RETURNING in checks:
        address = f"{reverse('rebalances')}?index_id={definition.id}"
        yield Way("Open the index's rebalances", address, "Publishing the replacement clears the hold.")
    priced = own.filter(status=Status.PUBLISHED, removals__prices__isnull=False).exclude(removals__prices={})
    for rebalance in priced.distinct().order_by("pk"):
        yield Way(
            str(rebalance),
            reverse("removal-price", args=[rebalance.pk]),
            "Its removal price is in this level. If that is wrong, correct it there.",
        )


def _through_data(day: date, checks: set[Check]) -> Iterator[Way]:
    missing = "the missing prices" if Check.UNPRICED in checks else "corrected data"
    yield Way(f"Upload {missing}", reverse("upload"), "The close then runs again by itself.", is_for_analysts=True)
    files = current_files().filter(
        dataset__in=["prices", "corporate_actions", "shares", "fx"], last_date__gte=day, first_date__lte=day
    )
    newest = dict.fromkeys(file.data_import for file in files.select_related("data_import").order_by("-pk")[:10])
    for record in list(newest)[:_MOST_IMPORTS]:
        text = "It has data for this day. If all of it is wrong, withdraw it."
        yield Way(f"{record}: {record.title}", reverse("import", args=[record.pk]), text)
