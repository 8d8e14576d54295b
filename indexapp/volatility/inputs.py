"""The quotes and rates behind snapshots. Only the days and files in question are read."""

from collections.abc import Iterable
from datetime import date, datetime

import pandas as pd
from django.db.models import Q, QuerySet
from django.utils import timezone

from indexapp.marketdata.changes import Change
from indexapp.marketdata.closures import stored_closures
from indexapp.marketdata.models import CLOSURES, INTRADAY, Import, ImportFile
from indexapp.marketdata.storage import read_rows
from indexapp.volatility.models import VixFeed, VixValue
from methodologies import DataError, VixExplanation, VolatilityDefinition, explain_vix


def files_of(dataset: str, at: datetime | None = None) -> QuerySet[ImportFile]:
    """Those that had not been withdrawn at that moment, or now."""
    files = ImportFile.objects.filter(dataset=dataset).order_by("pk")
    return files.exclude(data_import__withdrawal__at__lte=at or timezone.now())


def quotes_on(day: date, file_ids: Iterable[int], at: datetime | None = None) -> pd.DataFrame:
    """`day` is in UTC, as the blocks are."""
    return read_rows("option_quotes", list(files_of("option_quotes", at).filter(pk__in=list(file_ids))), day)


def rates_until(last_file_id: int, at: datetime | None = None) -> pd.DataFrame:
    files = list(files_of("rates", at).filter(pk__lte=last_file_id))
    if not files:
        raise DataError("The dataset rates is missing from the imported data.")
    return read_rows("rates", files)


def changes_of(files: QuerySet[ImportFile]) -> list[Change]:
    """The imports of those files, as having arrived or having been withdrawn."""
    records = Import.objects.filter(pk__in=files.values("data_import")).select_related("by", "withdrawal__by")
    return [Change(record, hasattr(record, "withdrawal")) for record in records.order_by("pk")]


def unseen_changes(feed: VixFeed, day: date, last_file_id: int) -> list[Change]:
    """What no calculation has seen yet, of the data up to that day. Mere new snapshots, which come all day, are not."""
    corrects = Q(changed__gt=0) | Q(dataset="rates")
    arrived = Q(corrects, pk__gt=max(feed.last_file_id, last_file_id), data_import__idle=False)
    withdrawn = Q(data_import__withdrawal__gt=feed.last_withdrawal_id)
    quoted = Q(arrived | withdrawn, dataset__in=INTRADAY, first_date__lte=day)
    return changes_of(
        ImportFile.objects.filter(quoted | Q(dataset=CLOSURES, pk__gt=max(feed.last_file_id, last_file_id)))
    )


def explanation(definition: VolatilityDefinition, value: VixValue) -> VixExplanation:
    """From the very quotes and rates that the value was calculated on."""
    quotes = quotes_on(value.time.date(), value.quote_file_ids, value.published_at)
    rates, closures = rates_until(value.last_file_id, value.published_at), stored_closures(value.last_file_id)
    return explain_vix(definition, quotes, rates, value.time, closures=closures)
