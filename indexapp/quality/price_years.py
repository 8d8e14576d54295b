"""Closes by security, for its page. Nothing is calculated from them."""

import hashlib

import numpy as np
import pandas as pd

from indexapp.quality.models import PriceYear
from methodologies import Market

_CLOSE = np.dtype([("day", "<i4"), ("close", "<f8")])
_BATCH = 2000


def refresh(market: Market) -> None:
    """Only the years that differ are written, so a day's prices rewrite one row for each security."""
    rows = PriceYear.objects.values_list("security_id", "year", "digest", "pk")
    stale = {(security, year, digest): pk for security, year, digest, pk in rows}
    new = []
    if market.has("prices"):
        prices = market.prices
        years = prices.dates.astype("datetime64[Y]").astype(int) + 1970
        ids, columns = prices.ids.tolist(), np.arange(len(prices.ids))
        for year in np.unique(years).tolist():
            days = prices.dates[years == year]
            grid = np.empty((len(ids), len(days)), _CLOSE)
            grid["day"], grid["close"] = days.astype(int), prices.take("close", prices.cells(days, columns)).T
            for security, closes, present in zip(ids, grid, ~np.isnan(grid["close"]), strict=True):
                content = closes[present].tobytes()
                digest = hashlib.blake2b(content, digest_size=16).hexdigest()
                if content and stale.pop((security, year, digest), None) is None:
                    new.append(PriceYear(security_id=security, year=year, digest=digest, content=content))
    PriceYear.objects.filter(pk__in=list(stale.values())).delete()
    PriceYear.objects.bulk_create(new, batch_size=_BATCH)


def closes_of(security_id: str) -> "pd.Series[float]":
    years = PriceYear.objects.filter(security_id=security_id).order_by("year").values_list("content", flat=True)
    closes = np.frombuffer(b"".join(years), _CLOSE)
    return pd.Series(closes["close"], pd.DatetimeIndex(closes["day"].astype("datetime64[D]")))
