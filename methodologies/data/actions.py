"""What corporate actions do to a previous close and to a share count."""

import numpy as np
import pandas as pd

from methodologies.data.citations import cite_row
from methodologies.data.prices import Prices
from methodologies.data.schemas import ACTION_TYPES, conflicting_actions
from methodologies.errors import DataError


def adjustments(actions: pd.DataFrame, prices: Prices) -> pd.DataFrame:
    """The splits, special dividends and rights, in the order in which they apply, with three more columns.

    `before` and `after` are the previous close on either side of the action (NaN with no earlier close), and
    `share_factor` multiplies the share count. On one ex-date a split comes first, because amounts are per share after
    it. Rights at or above the previous close change nothing.
    """
    rows = actions[actions["type"].isin(["split", "special_dividend", "rights"])]
    rows = rows.assign(order=rows["type"].map(ACTION_TYPES.index))
    rows = rows.sort_values(["security_id", "ex_date", "order", "amount", "ratio"], ignore_index=True)
    rows = rows.drop(columns="order")
    previous = prices.last_rows(pd.Index(rows["security_id"]), rows["ex_date"].to_numpy("datetime64[D]") - 1)
    before, after, factor = np.empty((3, len(rows)))
    adjusted: dict[tuple[str, pd.Timestamp], float] = {}
    terms = zip(rows["security_id"], rows["type"], rows["amount"], rows["ratio"], rows["price"], strict=True)
    for i, ((security, kind, amount, ratio, price), traded, close) in enumerate(
        zip(terms, previous["date"], previous["close"], strict=True)
    ):
        # Several actions can fall between two closes; each starts from what the one before left.
        before[i] = adjusted.get((security, traded), close)
        after[i], factor[i] = _applied(kind, before[i], amount, ratio, price)
        adjusted[security, traded] = after[i]
    return rows.assign(before=before, after=after, share_factor=factor)


def require_no_conflict(actions: pd.DataFrame) -> None:
    """Refuses the actions that a calculation is about to use, if one stands twice for its security and date."""
    if len(actions) > 1 and not (twice := actions[conflicting_actions(actions)]).empty:
        ordered = twice.sort_values(["security_id", "ex_date", "type", "new_security_id", "row"])
        first, second = ordered.iloc[0], ordered.iloc[1]
        raise DataError(
            f"{cite_row(first)}: the {first['type']} of {first['security_id']} on {first['ex_date'].date()} "
            f"conflicts with the {second['type']} in {cite_row(second)}."
        )


def _applied(kind: str, close: float, amount: float, ratio: float, price: float) -> tuple[float, float]:
    if kind == "split":
        return close / ratio, ratio
    if kind == "special_dividend":
        return close - amount, 1.0
    if price < close:
        return (close + ratio * price) / (1 + ratio), 1 + ratio
    return close, 1.0
