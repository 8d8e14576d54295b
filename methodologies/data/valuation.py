"""Closes, share counts and exchange rates on one day."""

from datetime import date
from typing import Any

import pandas as pd

from methodologies.data.market import Market
from methodologies.data.records import cite, cite_row, known_by
from methodologies.errors import DataError
from methodologies.phrases import listing, number


def closes(market: Market, ids: "pd.Index[str]", day: date) -> pd.DataFrame:
    """`close`, `traded` (its date) and `source`, by id; blank with no close by `day`.

    A close from before a split, special dividend or rights issue is adjusted for it, so that it matches the shares.
    """
    rows = market.prices.last_rows(ids, day)
    since = _adjustments_since(market, rows["date"], day)
    impossible = since[since["after"] <= 0]
    if not impossible.empty:
        first = impossible.iloc[0]
        raise DataError(
            f"{cite_row(first)}: the special dividend of {number(first['amount'])} on {first['security_id']} is not "
            f"below its previous close of {number(first['before'])}."
        )
    close = since.groupby("security_id")["after"].last().reindex(ids).fillna(rows["close"])
    return pd.DataFrame({"close": close, "traded": rows["date"], "source": cite(rows)})


def share_counts(market: Market, ids: "pd.Index[str]", day: date) -> pd.DataFrame:
    """`shares`, `iwf` and `source`, by id: the last row, carried through later splits and in-the-money rights."""
    rows = market.as_of("shares", day).set_index("security_id").reindex(ids)
    factor = _adjustments_since(market, rows["date"], day).groupby("security_id")["share_factor"].prod()
    shares = rows["shares"] * factor.reindex(ids, fill_value=1.0)
    return pd.DataFrame({"shares": shares, "iwf": rows["iwf"], "source": cite(rows)})


def _adjustments_since(market: Market, dates: "pd.Series[Any]", day: date) -> pd.DataFrame:
    rows = known_by(market.adjustments, day)
    since = dates.reindex(rows["security_id"]).to_numpy()
    return rows[(rows["ex_date"].to_numpy() > since) & (rows["ex_date"] <= pd.Timestamp(day))]


def exchange_rates(
    market: Market, currencies: "pd.Series[str]", target: str, day: date, fixing: str = "london"
) -> pd.DataFrame:
    """`rate`, in units of `target` for one of each currency, and `fixed`, the date of the older rate behind it."""
    foreign = currencies != target
    result = pd.DataFrame({"rate": 1.0, "fixed": pd.Timestamp(day)}, index=currencies.index)
    if not foreign.any():
        return result
    rows = market.as_of("fx", day, required=False)
    rows = rows[rows["fixing"] == fixing].set_index("currency")
    per_usd, fixed = {**rows["per_usd"].to_dict(), "USD": 1.0}, {**rows["date"].to_dict(), "USD": pd.Timestamp(day)}
    if missing := sorted({target, *currencies[foreign]} - per_usd.keys()):
        needy = currencies.index[foreign & (currencies.isin(missing) | (target in missing))]
        raise DataError(
            f"fx has no {fixing} rate for {listing(missing, 'or')} on or before {day}; "
            f"one is needed to value {listing(needy, most=3)} in {target}."
        )
    result.loc[foreign, "rate"] = per_usd[target] / currencies[foreign].map(per_usd)
    result.loc[foreign, "fixed"] = currencies[foreign].map(fixed).clip(upper=fixed[target])
    return result


def valuation(market: Market, lines: pd.DataFrame, day: date, currency: str, fixing: str = "london") -> pd.DataFrame:
    """FMC and its parts, for lines with a `currency` and a membership `factor`. FMC is NaN if a part is missing."""
    price, count = closes(market, lines.index, day), share_counts(market, lines.index, day)
    priced = lines["currency"][price["close"].notna()]
    fx = exchange_rates(market, priced, currency, day, fixing).reindex(lines.index)
    float_shares = count["shares"] * count["iwf"] * lines["factor"]
    return pd.DataFrame(
        {
            "close": price["close"],
            "traded": price["traded"],
            "shares": count["shares"],
            "iwf": count["iwf"],
            "factor": lines["factor"],
            "float_shares": float_shares,
            "fx": fx["rate"],
            "fixed": fx["fixed"],
            "fmc": price["close"] * float_shares * fx["rate"],
            "source": (price["source"] + "; " + count["source"]).str.strip("; "),
        }
    )
