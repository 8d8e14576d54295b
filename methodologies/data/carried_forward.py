"""A valuation carried forward to a later day's shares, through the actions in between."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.actions import require_no_conflict
from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import among
from methodologies.data.citations import both_cited, cite_positions, cite_row
from methodologies.data.in_force import closes, share_counts
from methodologies.data.lines import Lines
from methodologies.data.market import Market
from methodologies.data.records import known_by
from methodologies.data.rows import Positions
from methodologies.data.valuation import exchange_rates
from methodologies.errors import DataError
from methodologies.phrases import number


class CarriedForward(NamedTuple):
    """`unpriced` has the lines with a spin-off that adjusts nothing, because the child has no close yet."""

    values: ArrayTable
    unpriced: "pd.Index[str]"


def carried_forward(market: Market, lines: Lines, values: ArrayTable, day: date, until: date) -> CarriedForward:
    """`values` is the lines' valuation on `day`. Shares and IWF become those of `until`, as far as announced by then.

    Closes stay those of `day`, adjusted for the splits, special dividends, rights and spin-offs up to `until`.
    """
    shares, iwf, rows = share_counts(market, lines.at, until)
    close, unpriced = values["close"].copy(), set()
    for action in _actions(market, lines, day, until).itertuples():
        at = lines.index.get_indexer(pd.Index([action.security_id]))[0]
        if np.isnan(adjusted := _adjusted(market, action, close[at], lines["currency"][at], day)):
            unpriced.add(at)
        elif adjusted <= 0:
            raise DataError(
                f"{cite_row(action)}: this takes all of {action.security_id}'s close of {number(close[at])} on {day}."
            )
        else:
            close[at] = adjusted
    # A receipt with no count of its own has one that is implied by the day's closes.
    counted = (rows >= 0) & ~lines["stands_in"]
    float_shares = shares * iwf * lines["factor"]
    carried = {"close": close, "shares": shares, "iwf": iwf, "float_shares": float_shares}
    carried["fmc"] = close * float_shares * values["fx"]
    price_rows = closes(market, lines.at, day).rows
    figures = values.assign(
        **{name: np.where(counted, column, values[name]) for name, column in carried.items()},
        source=lambda: both_cited(market.prices.cite(price_rows), cite_positions(market.table("shares"), rows)),
    )
    return CarriedForward(figures, lines.index[[at for at in sorted(unpriced) if not np.isnan(close[at])]])


def sized_as_successors(values: ArrayTable, old: Positions, new: ArrayTable) -> ArrayTable:
    """The lines at `old` with the FMC of the listings that succeed them, as so many of their own shares.

    A successor with no close yet gives only its IWF, and one with no shares yet gives nothing.
    """
    shares, iwf = values["shares"].copy(), values["iwf"].copy()
    worth = new["shares"] * new["close"] * new["fx"] / (values["close"] * values["fx"])[old]
    shares[old] = np.where(np.isnan(worth), shares[old], worth)
    iwf[old] = np.where(np.isnan(new["iwf"]), iwf[old], new["iwf"])
    float_shares, fmc = values["float_shares"].copy(), values["fmc"].copy()
    float_shares[old] = (shares * iwf * values["factor"])[old]
    fmc[old] = (values["close"] * float_shares * values["fx"])[old]
    return values.assign(shares=shares, iwf=iwf, float_shares=float_shares, fmc=fmc)


def _actions(market: Market, lines: Lines, after: date, until: date) -> pd.DataFrame:
    """In the order in which they apply. On one day a spin-off comes last."""

    def every() -> pd.DataFrame:
        actions = market.table("corporate_actions", required=False)
        rows = pd.concat([market.adjustments, actions[actions["type"] == "spin_off"]], ignore_index=True)
        return rows.sort_values("ex_date", kind="stable")

    rows = known_by(market.prepared("actions that adjust a close", every), until)
    rows = rows[rows["ex_date"].between(pd.Timestamp(after), pd.Timestamp(until), inclusive="right")]
    rows = rows[among(rows["security_id"], lines.index)]
    require_no_conflict(rows)
    return rows


def _adjusted(market: Market, action: Any, close: float, currency: str, day: date) -> float:
    match action.type:
        case "split":
            return float(close / action.ratio)
        case "special_dividend":
            return float(close - action.amount)
        case "rights":
            # Whether they are taken up is decided as it is for the share count.
            return float((close + (action.share_factor - 1) * action.price) / action.share_factor)
    child = market.register.positions([action.new_security_id])
    price = closes(market, child, day).close[0] if child[0] >= 0 else np.nan
    if np.isnan(price):
        return np.nan
    own = pd.Series(market.described(day).take("currency", child), [action.new_security_id])
    return float(close - action.ratio * price * exchange_rates(market, own, currency, day)["rate"].iloc[0])
