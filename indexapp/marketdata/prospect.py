"""The market as an upload would leave it. Nothing is stored, and no kept market or table is changed."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial

import pandas as pd

from indexapp.marketdata.comparing import CHANGED, NEW, Comparison
from indexapp.marketdata.models import BLOCKS, ImportFile
from indexapp.marketdata.snapshots import market_of
from indexapp.marketdata.storage import CANCELLED, block_positions, latest_records, read_rows
from methodologies import Market
from methodologies.host import DATASETS, Prices, dataset_named, datasets_of, superseding


def news_in(found: Sequence[Comparison]) -> dict[str, list[pd.DataFrame]]:
    """By dataset, each file's new and changed rows, and its cancellations."""
    news: dict[str, list[pd.DataFrame]] = {}
    for each in found:
        for rows in (each.cancelled.assign(row=CANCELLED), each.rows(NEW, CHANGED)):
            if len(rows):
                news.setdefault(each.table.dataset.name, []).append(rows.reset_index(drop=True))
    return news


def market_after(import_ids: Sequence[int], news: dict[str, list[pd.DataFrame]]) -> Market:
    stored = market_of(import_ids)
    loaders = {name: partial(stored.table, name) for name in datasets_of() if stored.has(name)}
    loaders |= {name: partial(_rows_after, stored, name, news[name]) for name in news}

    def prices() -> Prices:
        if "prices" not in news:
            return stored.prices
        rows = superseding(DATASETS["prices"], news["prices"])
        if not stored.has("prices"):
            return Prices(rows)
        files = list(ImportFile.objects.filter(data_import__in=import_ids, dataset="prices").order_by("pk"))
        return Prices.joined([span for span in _spans(stored.prices, files, rows) if len(span.dates)])

    return Market(loaders, "the data with this upload", prices)


def _rows_after(stored: Market, name: str, news: list[pd.DataFrame]) -> pd.DataFrame:
    dataset = dataset_named(name)
    if not stored.has(name):
        return superseding(dataset, news)
    rows = stored.table(name)
    if name not in BLOCKS:
        return latest_records(dataset, [rows, *news])
    # There are too many rows to compare, and only those of the same days can be replaced.
    near = rows[dataset.dated_by].isin(pd.concat([each[dataset.dated_by] for each in news]).unique())
    merged = latest_records(dataset, [rows[near], *news])
    return pd.concat([rows[~near], merged], ignore_index=True).astype({"source": "category"})


def _spans(stored: Prices, files: list[ImportFile], news: pd.DataFrame) -> Iterator[Prices]:
    """In order: the stored days between the months that have news, and each such month made anew."""
    dataset, resumed = DATASETS["prices"], date.min
    for start, at in block_positions(dataset, news):
        yield stored.between(resumed, start - timedelta(1))
        yield Prices(latest_records(dataset, [read_rows("prices", files, start), news.iloc[at]]))
        resumed = (start + timedelta(31)).replace(day=1)
    yield stored.between(resumed, date.max)
