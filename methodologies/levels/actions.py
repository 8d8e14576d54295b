"""Corporate actions in the order in which the level calculation meets them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.citations import cite, cite_row
from methodologies.data.market import Market
from methodologies.data.schemas import ACTION_TYPES, RATIO_ACTIONS, is_same_ratio
from methodologies.levels.attributes import Attribute
from methodologies.levels.timeline import Timeline, day_numbers


class Action(NamedTuple):
    """Any action but an ordinary dividend. `child` is -1 if unknown; `conflict` describes a row that contradicts it."""

    day: int
    column: int
    kind: str
    amount: float
    ratio: float
    price: float
    child: int
    child_id: str
    in_the_money: bool
    source: str
    conflict: str = ""


def capital_actions(market: Market, ids: "pd.Index[str]") -> list[Action]:
    """By ex-date, then security, with a split first."""
    rows = market.table("corporate_actions", required=False)
    rows = rows[rows["type"] != "dividend"]
    taken_up = market.adjustments[(market.adjustments["type"] == "rights") & (market.adjustments["share_factor"] != 1)]
    keys = set(zip(taken_up["security_id"], taken_up["ex_date"], strict=True))
    fields = (
        day_numbers(rows["ex_date"]).tolist(),
        ids.get_indexer(pd.Index(rows["security_id"])).tolist(),
        *(rows[name].tolist() for name in ("type", "amount", "ratio", "price")),
        ids.get_indexer(pd.Index(rows["new_security_id"])).tolist(),
        rows["new_security_id"].fillna("").tolist(),
        [key in keys for key in zip(rows["security_id"], rows["ex_date"], strict=True)],
        cite(rows).tolist(),
    )
    together: dict[tuple[int, int], list[Action]] = {}
    for action in (Action(*values) for values in zip(*fields, strict=True)):
        if action.column >= 0:
            together.setdefault((action.day, action.column), []).append(action)
    return [
        action._replace(conflict=_conflict(action, group))
        for _, group in sorted(together.items())
        for action in sorted(group, key=_order)
    ]


def _order(action: Action) -> tuple[int, int, float]:
    return ACTION_TYPES.index(action.kind), action.child, action.ratio if action.kind == "split" else action.amount


def _conflict(action: Action, same_day: list[Action]) -> str:
    for other in same_day:
        kinds = {action.kind, other.kind}
        repeated = len(kinds) == 1 and action.kind != "special_dividend" and action.child_id == other.child_id
        repeated = repeated and (action.kind != "split" or is_same_ratio(action.ratio, other.ratio))
        if other is not action and (repeated or ("delisting" in kinds and not kinds.isdisjoint(RATIO_ACTIONS))):
            return f"the {other.kind} in {other.source}"
    return ""


class Dividends:
    """Ordinary dividends by ex-date, then security. `net` is NaN where the domicile has no withholding rate."""

    def __init__(self, market: Market, ids: "pd.Index[str]", domicile: Attribute) -> None:
        rows = market.table("corporate_actions", required=False)
        rows = rows[rows["type"] == "dividend"]
        columns, days = ids.get_indexer(pd.Index(rows["security_id"])), day_numbers(rows["ex_date"])
        amounts = rows["amount"].to_numpy(np.float64)
        order = np.lexsort((amounts, columns, days))
        self._rows, self._order = rows, order[columns[order] >= 0]
        self.columns, self.days, self.amount = columns[self._order], days[self._order], amounts[self._order]
        payment = np.unique(self.days * len(ids) + self.columns, return_inverse=True)[1]
        self.day_total = np.bincount(payment, self.amount)[payment]
        self.country = domicile.each(self.columns, self.days)
        tax = market.table("withholding", required=False)
        countries = pd.Index(domicile.names).get_indexer(pd.Index(tax["country"]))
        rates = Timeline(countries, day_numbers(tax["date"]), pct=tax["rate_pct"])
        self.net = self.amount * (1 - rates["pct"][rates.find(self.country, self.days)] / 100)

    def source(self, position: int) -> str:
        return cite_row(self._rows.iloc[self._order[position]])
