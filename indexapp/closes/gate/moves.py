"""Each constituent's part in a day's move."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from methodologies import History

_LISTED = 5


def day_moves(history: History, opened: pd.DataFrame | None, day: date) -> pd.DataFrame:
    """By security: `weight` and `price` at the open, `close`, its own `move`, that of its `fx` rate, and `contribution`
    and `total_contribution` to the index's price and total return. The first day has no open, and so no moves.
    """
    closed = history.holdings(day)
    start = closed if opened is None else opened.reindex(closed.index)
    weight, fx = start["weight"].to_numpy(), closed["fx"].to_numpy() / start["fx"].to_numpy()
    # A spin-off's child opens with no value, and its first one counts for its parent.
    move, total = (np.nan_to_num(closed[name].to_numpy()) for name in ("price_return", "total_return"))
    columns = {
        "weight": weight,
        "price": start["close"].to_numpy(),
        "close": closed["close"].to_numpy(),
        "move": move,
        "fx": fx - 1,
        "contribution": weight * ((1 + move) * fx - 1),
        "total_contribution": weight * ((1 + total) * fx - 1),
    }
    return pd.DataFrame(columns, closed.index)


def largest(moves: pd.DataFrame, by: str, names: "pd.Series[str]") -> list[dict[str, Any]]:
    """The few that are furthest from zero, in either direction."""
    sizes = np.abs(moves[by].to_numpy())
    places = [at for at in np.argsort(-sizes, kind="stable")[:_LISTED].tolist() if sizes[at] > 1e-12]
    figures = {name: moves[name].to_numpy() for name in ("weight", "move", "contribution")}
    return [
        {"security_id": (each := moves.index[at]), "name": names[each]}
        | {name: float(values[at]) for name, values in figures.items()}
        for at in places
    ]
