"""Closes by security, for its page. Nothing is calculated from them."""

import hashlib
from datetime import date

import numpy as np
import pandas as pd
from django.db import connection

from indexapp.quality.models import PriceYear
from methodologies import Market
from methodologies.host import Prices

_CLOSE = np.dtype([("day", "<i4"), ("close", "<f8")])
_COPY = "COPY quality_priceyear (security_id, year, digest, content) FROM STDIN (FORMAT binary)"


def refresh(market: Market) -> None:
    """Only the years that differ are written, so a day's prices rewrite one row for each security."""
    prices = market.prices if market.has("prices") else None
    years = sorted({day.year for day in prices.dates.tolist()}) if prices else []
    PriceYear.objects.exclude(year__in=years).delete()
    for year in years:
        _write_year(year, market.prices.between(date(year, 1, 1), date(year, 12, 31)))


def _write_year(year: int, prices: Prices) -> None:
    rows = PriceYear.objects.filter(year=year).values_list("security_id", "digest", "pk")
    stale, new = {(security, digest): pk for security, digest, pk in rows}, []
    grid = np.empty(prices.shape[::-1], _CLOSE)
    grid["day"], grid["close"] = prices.dates.astype(int), prices.close.T
    for security, closes, present in zip(prices.ids.tolist(), grid, ~np.isnan(grid["close"]), strict=True):
        content = (closes if present.all() else closes[present]).tobytes()
        digest = hashlib.blake2b(content, digest_size=16).hexdigest()
        if content and stale.pop((security, digest), None) is None:
            new.append((security, year, digest, content))
    PriceYear.objects.filter(pk__in=list(stale.values())).delete()
    with connection.cursor() as cursor, cursor.copy(_COPY) as copy:
        copy.set_types(["text", "int2", "varchar", "bytea"])
        for row in new:
            copy.write_row(row)


def closes_of(security_id: str) -> "pd.Series[float]":
    years = PriceYear.objects.filter(security_id=security_id).order_by("year").values_list("content", flat=True)
    closes = np.frombuffer(b"".join(years), _CLOSE)
    return pd.Series(closes["close"], pd.DatetimeIndex(closes["day"].astype("datetime64[D]")))
