"""The stored data as the engine's Market, as a given set of imports left it."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection
from django.db.models import Max, Min, QuerySet
from django.utils import timezone

from indexapp.core.frames import unpack_arrow
from indexapp.marketdata.block_reader import BlockReader
from indexapp.marketdata.models import BLOCKS, FACTS, DatasetBlock, Import, ImportFile, RepeatBlock
from indexapp.marketdata.price_reader import PriceReader
from indexapp.marketdata.schemas import dataset_for, misfits
from indexapp.marketdata.storage import needed_repeats, read_rows, with_later_facts
from methodologies import Market
from methodologies.host import SECOND_PRICES, dataset_named

_Key = tuple[tuple[int, datetime], ...]
_last_read: dict[str, tuple[_Key, pd.DataFrame]] = {}
_prices, _second_prices = PriceReader(), BlockReader(SECOND_PRICES)
# It steps from name to name along an index, because DISTINCT would read millions of rows.
_UNIVERSES = """
WITH RECURSIVE names(name) AS (
    VALUES (''::text)
    UNION ALL
    SELECT (
        SELECT universe FROM marketdata_membership
        WHERE universe > name AND file_id NOT IN (
            SELECT file.id FROM marketdata_importfile file JOIN marketdata_withdrawal USING (data_import_id)
        )
        ORDER BY universe LIMIT 1
    ) FROM names WHERE name IS NOT NULL
)
SELECT name FROM names WHERE name > ''
"""


def current_imports() -> list[int]:
    """What an equity index sees. Snapshots of quotes are left out, or each would count as news for every index."""
    standing = Import.objects.filter(intraday=False, idle=False, withdrawal=None)
    return list(standing.order_by("pk").values_list("pk", flat=True))


def current_files() -> QuerySet[ImportFile]:
    """Oldest first."""
    return ImportFile.objects.filter(data_import__idle=False, data_import__withdrawal=None).order_by("pk")


def market_of(import_ids: Sequence[int]) -> Market:
    """Imports never change, so a worker keeps its last market, and each dataset until an import touches it."""
    return _market(tuple(Import.objects.filter(pk__in=import_ids).order_by("pk").values_list("pk", "at")))


@lru_cache(maxsize=1)
def _market(imports: _Key) -> Market:
    files: dict[str, list[ImportFile]] = {}
    stored = ImportFile.objects.filter(data_import__in=[pk for pk, _ in imports]).select_related("data_import")
    for file in stored.order_by("pk"):
        files.setdefault(file.dataset, []).append(file)
    loaders = {name: partial(_dataset, name, files[name]) for name in files}
    return Market(loaders, "the imported data", lambda: _prices.read(files["prices"]))


def _dataset(name: str, files: list[ImportFile]) -> pd.DataFrame:
    if name == SECOND_PRICES:
        return _second_prices.read(files)
    dataset_for(name, files)
    key = tuple((file.pk, file.data_import.at) for file in files)
    read, rows = _last_read.get(name, ((), None))
    if rows is None or read != key:
        extends = name not in BLOCKS and key[: len(read)] == read
        rows = with_later_facts(name, files, rows, len(read)) if extends else read_rows(name, files)
        _last_read[name] = key, rows
    return rows


def loaded_datasets() -> set[str]:
    return set(current_files().order_by().values_list("dataset", flat=True).distinct())


def unreadable_datasets(import_ids: Sequence[int] | None = None) -> dict[str, str]:
    """The datasets whose rows, of these imports or the current ones, no longer fit them; each with cause and cure."""
    files = current_files() if import_ids is None else ImportFile.objects.filter(data_import__in=import_ids)
    return misfits(files.filter(schema__isnull=False))


def loaded_universes() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(_UNIVERSES)
        found = {name for (name,) in cursor.fetchall()}
    for block in needed_repeats(list(current_files().filter(dataset="memberships"))):
        found.update(unpack_arrow(block.content, ["universe"])["universe"].unique().to_pylist())
    return found


def price_span() -> tuple[date, date] | None:
    """The first and last day with any price. One that is dated in the future counts only from its day."""
    span = current_files().filter(dataset="prices").aggregate(first=Min("first_date"), last=Max("last_date"))
    today = timezone.localdate()
    last = last_date_by("prices", today) if span["last"] and span["last"] > today else span["last"]
    return (span["first"], last) if last else None


def last_priced_day(market: Market, today: date) -> date | None:
    """A close that is dated in the future does not make today priced."""
    days = market.prices.dates if market.has("prices") else np.array([], "datetime64[D]")
    past = days[days <= np.datetime64(today)]
    return past[-1].item() if len(past) else None


def last_date_by(name: str, day: date) -> date | None:
    """A dataset's last date on or before `day`. Only the files that run past that day are opened."""
    files, column = current_files().filter(dataset=name), dataset_named(name).dated_by
    found = [files.filter(last_date__lte=day).aggregate(last=Max("last_date"))["last"]]
    across = list(files.filter(first_date__lte=day, last_date__gt=day))
    stores: list[QuerySet[Any]] = [RepeatBlock.objects.all()]
    if name not in FACTS:
        stores.append(BLOCKS.get(name, DatasetBlock)._default_manager.all())
    else:
        rows = FACTS[name]._default_manager.filter(file__in=across, **{f"{column}__lte": day})
        found.append(rows.aggregate(last=Max(column))["last"])
    for file, blocks in product(across, stores):
        # The latest block that has begun may hold only later days.
        for content in (
            blocks.filter(file=file, start__lte=day).order_by("-start").values_list("content", flat=True)[:2]
        ):
            days = unpack_arrow(content, [column])[column].unique().to_pylist()
            found += [each.date() for each in days if each and each.date() <= day]
    return max(filter(None, found), default=None)
