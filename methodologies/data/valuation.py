"""FMC and exchange rates on one day."""

from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.array_table import ArrayTable
from methodologies.data.cells import DAY
from methodologies.data.citations import Citations, both_cited, cite_positions
from methodologies.data.in_force import Days, Floats, closes, share_counts
from methodologies.data.lines import Lines
from methodologies.data.market import Market
from methodologies.data.prices import Prices
from methodologies.data.rows import Positions
from methodologies.errors import DataError
from methodologies.phrases import listing


def exchange_rates(
    market: Market, currencies: "pd.Series[str]", target: str, day: date, fixing: str = "london"
) -> pd.DataFrame:
    """`rate`, in units of `target` for one of each currency, and `fixed`, the date of the older rate behind it."""
    rates, fixed = _rates(market, currencies.index, currencies.to_numpy(), target, day, fixing)
    return pd.DataFrame({"rate": rates, "fixed": fixed}, index=currencies.index)


def _rates(
    market: Market, ids: "pd.Index[str]", names: NDArray[Any], target: str, day: date, fixing: str
) -> tuple[Floats, Days]:
    rates, fixed = np.ones(len(names)), np.full(len(names), np.datetime64(day), DAY)
    if foreign := set(names.tolist()) - {target}:
        per_usd = market.remember(("per_usd", day, fixing), lambda: _per_usd(market, day, fixing))
        if missing := sorted({target, *foreign} - per_usd.keys()):
            needy = ids[[name != target and (name in missing or target in missing) for name in names]]
            raise DataError(
                f"fx has no {fixing} rate for {listing(missing, 'or')} on or before {day}; "
                f"one is needed to value {listing(needy, most=3)} in {target}."
            )
        (units, dated), (codes, distinct) = per_usd[target], pd.factorize(names)
        for code, name in enumerate(distinct):
            if name != target:
                rates[codes == code], fixed[codes == code] = units / per_usd[name][0], min(dated, per_usd[name][1])
    return rates, fixed


def _per_usd(market: Market, day: date, fixing: str) -> dict[str, tuple[float, np.datetime64]]:
    rows = market.as_of("fx", day, required=False)
    rows = rows[rows["fixing"] == fixing]
    rates = zip(rows["per_usd"].tolist(), rows["date"].to_numpy(DAY), strict=True)
    return dict(zip(rows["currency"].tolist(), rates, strict=True)) | {"USD": (1.0, np.datetime64(day, "s"))}


def london_rates(market: Market, currency: str, days: Days) -> Floats:
    """Units of a currency for one dollar, at the fixing in force on each day; NaN before the first."""

    def build() -> tuple[Days, Floats]:
        rows = market.table("fx", required=False)
        rows = rows[(rows["currency"] == currency) & (rows["fixing"] == "london")].sort_values("date")
        return rows["date"].to_numpy("datetime64[D]"), np.append(np.nan, rows["per_usd"].to_numpy(np.float64))

    if currency == "USD":
        return np.ones(len(days))
    fixed, rates = market.prepared(("london", currency), build)
    return rates[fixed.searchsorted(days, side="right")]


def _implied_counts(market: Market, receipts: Lines, close: Floats, day: date) -> tuple[Floats, Floats]:
    """For BDRs with no `shares` row: as many as would be worth all the shares of the underlying line, with its IWF."""
    at, which = np.unique(market.register.positions(receipts["underlying_id"]), return_inverse=True)
    values = _valuation(market, Lines(market.described(day), at, {"factor": np.ones(len(at))}), day, "USD", "london")
    in_dollars = close * _rates(market, receipts.index, receipts["currency"], "USD", day, "london")[0]
    return (values["shares"] * values["close"] * values["fx"])[which] / in_dollars, values["iwf"][which]


def valuation(market: Market, lines: Lines, day: date, currency: str, fixing: str = "london") -> ArrayTable:
    """FMC and its parts, for lines with a membership `factor`. FMC is NaN if a part is missing."""
    return _valuation(market, lines, day, currency, fixing, implies=True)


def _valuation(
    market: Market, lines: Lines, day: date, currency: str, fixing: str, *, implies: bool = False
) -> ArrayTable:
    (close, traded, price_rows), (shares, iwf, share_rows) = (
        closes(market, lines.at, day),
        share_counts(market, lines.at, day),
    )
    priced = ~np.isnan(close)
    if implies and (uncounted := np.isnan(shares) & priced).any():
        uncounted &= (lines["type"] == "bdr") & (market.register.positions(lines["underlying_id"]) >= 0)
        if uncounted.any():
            shares[uncounted], iwf[uncounted] = _implied_counts(market, lines.where(uncounted), close[uncounted], day)
    fx, fixed = _rates(market, lines.index, np.where(priced, lines["currency"], currency), currency, day, fixing)
    fx[~priced], fixed[~priced] = np.nan, np.datetime64("NaT")
    float_shares = shares * iwf * lines["factor"]
    columns = {
        "close": close,
        "traded": traded,
        "shares": shares,
        "iwf": iwf,
        "factor": lines["factor"],
        "float_shares": float_shares,
        "fx": fx,
        "fixed": fixed,
        "fmc": close * float_shares * fx,
        "source": partial(_sources, market.prices, price_rows, market.table("shares"), share_rows),
    }
    return ArrayTable(lines.index, columns)


def _sources(prices: Prices, price_rows: Positions, shares: pd.DataFrame, share_rows: Positions) -> Citations:
    return both_cited(prices.cite(price_rows), cite_positions(shares, share_rows))
