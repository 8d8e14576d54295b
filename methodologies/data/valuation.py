"""Closes, share counts and exchange rates on one day."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.actions import require_no_conflict
from methodologies.data.arrays import among
from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.data.records import cite, cite_row, known_by
from methodologies.errors import DataError
from methodologies.phrases import listing, number


def closes(market: Market, ids: "pd.Index[str]", day: date) -> pd.DataFrame:
    """`close`, `traded` (its date) and `source`, by id; blank with no close by `day`.

    A close from before a split, special dividend or rights issue is adjusted for it, so that it matches the shares.
    """
    rows, since = _standing(market, "prices", ids, day)
    if since is not None and not (impossible := since[since["after"] <= 0]).empty:
        first = impossible.iloc[0]
        raise DataError(
            f"{cite_row(first)}: the special dividend of {number(first['amount'])} on {first['security_id']} is not "
            f"below its previous close of {number(first['before'])}."
        )
    return rows


def share_counts(market: Market, ids: "pd.Index[str]", day: date) -> pd.DataFrame:
    """`shares`, `iwf` and `source`, by id: the last row, carried through later splits and in-the-money rights."""
    return _standing(market, "shares", ids, day)[0]


def _standing(
    market: Market, dataset: str, ids: "pd.Index[str]", day: date
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Some securities' part of the whole market's figures, with the adjustments in them. Only these can stop it."""
    build = _every_close if dataset == "prices" else _every_share_count
    rows, since = market.remember(("standing", dataset, day), lambda: build(market, day))
    used = among(since["security_id"], ids)
    if used.any():
        require_no_conflict(since[used])
    found = rows.reindex(ids)
    if found["source"].hasnans:
        found["source"] = found["source"].fillna("")
    return found, since[used] if used.any() else None


def _every_close(market: Market, day: date) -> tuple[pd.DataFrame, pd.DataFrame]:
    ids = market.prices.ids
    rows = market.prices.last_rows(ids, day)
    since = _adjustments_since(market, rows["date"], day)
    close = since.groupby("security_id")["after"].last().reindex(ids).fillna(rows["close"])
    return pd.DataFrame({"close": close, "traded": rows["date"], "source": cite(rows)}), since


def _every_share_count(market: Market, day: date) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = market.as_of("shares", day).set_index("security_id")
    since = _adjustments_since(market, rows["date"], day)
    shares = rows["shares"] * since.groupby("security_id")["share_factor"].prod().reindex(rows.index, fill_value=1.0)
    return pd.DataFrame({"shares": shares, "iwf": rows["iwf"], "source": cite(rows)}), since


def _adjustments_since(market: Market, dates: "pd.Series[Any]", day: date) -> pd.DataFrame:
    rows = known_by(market.adjustments, day)
    since = dates.reindex(rows["security_id"]).to_numpy()
    return rows[(rows["ex_date"].to_numpy() > since) & (rows["ex_date"] <= pd.Timestamp(day))]


def exchange_rates(
    market: Market, currencies: "pd.Series[str]", target: str, day: date, fixing: str = "london"
) -> pd.DataFrame:
    """`rate`, in units of `target` for one of each currency, and `fixed`, the date of the older rate behind it."""
    rates, fixed = _rates(market, currencies.index, currencies.tolist(), target, day, fixing)
    return pd.DataFrame({"rate": rates, "fixed": fixed}, index=currencies.index)


def _rates(
    market: Market, ids: "pd.Index[str]", names: list[str], target: str, day: date, fixing: str
) -> tuple[NDArray[np.float64], NDArray[np.datetime64]]:
    found = {target: (1.0, np.datetime64(day, "s"))}
    if foreign := set(names) - {target}:
        per_usd = market.remember(("per_usd", day, fixing), lambda: _per_usd(market, day, fixing))
        if missing := sorted({target, *foreign} - per_usd.keys()):
            needy = ids[[name != target and (name in missing or target in missing) for name in names]]
            raise DataError(
                f"fx has no {fixing} rate for {listing(missing, 'or')} on or before {day}; "
                f"one is needed to value {listing(needy, most=3)} in {target}."
            )
        units, dated = per_usd[target]
        found |= {name: (units / per_usd[name][0], np.minimum(dated, per_usd[name][1])) for name in foreign}
    return np.array([found[name][0] for name in names], np.float64), np.array([found[name][1] for name in names], DAY)


def _per_usd(market: Market, day: date, fixing: str) -> dict[str, tuple[float, np.datetime64]]:
    rows = market.as_of("fx", day, required=False)
    rows = rows[rows["fixing"] == fixing]
    rates = zip(rows["per_usd"].tolist(), rows["date"].to_numpy(DAY), strict=True)
    return dict(zip(rows["currency"].tolist(), rates, strict=True)) | {"USD": (1.0, np.datetime64(day, "s"))}


def _implied_counts(market: Market, receipts: pd.DataFrame, close: "pd.Series[float]", day: date) -> pd.DataFrame:
    """For BDRs with no `shares` row: as many as would be worth all the shares of the underlying line, with its IWF."""
    securities = market.securities(day)
    receipts = receipts[receipts["underlying_id"].isin(securities.index)]
    behind = securities.loc[receipts["underlying_id"].unique(), ["currency"]].assign(factor=1.0)
    values = valuation(market, behind, day, "USD").loc[receipts["underlying_id"]].set_axis(receipts.index)
    in_dollars = close[receipts.index] * exchange_rates(market, receipts["currency"], "USD", day)["rate"]
    return pd.DataFrame(
        {"shares": values["shares"] * values["close"] * values["fx"] / in_dollars, "iwf": values["iwf"]}
    )


def valuation(market: Market, lines: pd.DataFrame, day: date, currency: str, fixing: str = "london") -> pd.DataFrame:
    """FMC and its parts, for lines with a `currency` and a membership `factor`. FMC is NaN if a part is missing."""
    ids = lines.index
    price, count = closes(market, ids, day), share_counts(market, ids, day)
    if (uncounted := count["shares"].isna() & price["close"].notna()).any() and "type" in lines:
        receipts = lines[uncounted & (lines["type"] == "bdr")]
        count = count.fillna(_implied_counts(market, receipts, price["close"], day)) if len(receipts) else count
    close, shares, iwf = price["close"].to_numpy(), count["shares"].to_numpy(), count["iwf"].to_numpy()
    factor, priced = lines["factor"].to_numpy(np.float64), ~np.isnan(close)
    fx, fixed = np.full(len(ids), np.nan), np.full(len(ids), "NaT", DAY)
    names = lines["currency"].to_numpy()[priced].tolist()
    fx[priced], fixed[priced] = _rates(market, ids[priced], names, currency, day, fixing)
    float_shares = shares * iwf * factor
    sources = zip(price["source"].tolist(), count["source"].tolist(), strict=True)
    columns = {
        "close": close,
        "traded": price["traded"].to_numpy(),
        "shares": shares,
        "iwf": iwf,
        "factor": factor,
        "float_shares": float_shares,
        "fx": fx,
        "fixed": fixed,
        "fmc": close * float_shares * fx,
        "source": ["; ".join(filter(None, pair)) for pair in sources],
    }
    return pd.DataFrame(columns, ids)
