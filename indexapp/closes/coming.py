"""The corporate actions that an index's constituents have coming, in words."""

from datetime import date, timedelta
from typing import Any

import pandas as pd

from methodologies import Market
from methodologies.host import number

DAYS_AHEAD = 14
# Dividends are many and routine, so only the largest constituents' are kept.
_MOST_DIVIDENDS = 12


def coming_actions(market: Market, weights: "pd.Series[float]", day: date, today: date) -> list[dict[str, Any]]:
    """Those that go ex after the close of `day`, as known today."""
    until = day + timedelta(DAYS_AHEAD)
    actions = market.remember(("actions ahead", day, today), lambda: market.actions(day, until, known_on=today))
    own = actions[actions["security_id"].isin(weights.index)]
    own = own.assign(weight=own["security_id"].map(weights)).sort_values("weight", ascending=False, kind="stable")
    routine = own["type"] == "dividend"
    securities = market.securities(day)
    return [
        {
            "date": str(row["ex_date"].date()),
            "security_id": row["security_id"],
            "name": securities["name"][row["security_id"]],
            "type": row["type"],
            "terms": _terms(row, securities),
        }
        for row in pd.concat([own[~routine], own[routine].head(_MOST_DIVIDENDS)]).to_dict("records")
    ]


def _terms(row: dict[Any, Any], securities: pd.DataFrame) -> str:
    currency = securities["currency"][row["security_id"]]
    amount, ratio, price = (number(row[name]) for name in ("amount", "ratio", "price"))
    child = securities["name"].get(row["new_security_id"], row["new_security_id"])
    return {
        "dividend": f"Dividend of {currency} {amount}",
        "special_dividend": f"Special dividend of {currency} {amount}",
        "split": f"Split of {ratio} for 1",
        "rights": f"Rights issue of {ratio} new for each share, at {currency} {price}",
        "spin_off": f"Spin-off of {child}, {ratio} for each share",
        "delisting": "Delisting" if pd.isna(row["price"]) else f"Delisting at {currency} {price}",
    }[row["type"]]
