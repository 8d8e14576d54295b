"""A removal's price against the company's last close, and what the difference does to the level."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from indexapp.core.frames import unpack
from indexapp.indices.models import Holdings
from indexapp.rebalances.models import Rebalance
from methodologies.host import percent

FAR_FROM_CLOSE = 0.25
# Well below a hundredth, which is what pounds typed for pence would give.
NOMINAL_SHARE_OF_CLOSE = 0.001
_COLUMNS = ["security_id", "company_id", "name", "currency", "close"]


def price_text(price: float) -> str:
    """Every digit, and no exponent: halted stocks leave at prices such as 0.00001."""
    return np.format_float_positional(price, trim="-")


@dataclass(frozen=True)
class LastClose:
    """One line of an index. `close` is in its own currency, and `weight` is a fraction."""

    security_id: str
    name: str
    currency: str
    day: date
    close: float
    weight: float

    def is_far(self, price: float) -> bool:
        return not abs(price - self.close) <= FAR_FROM_CLOSE * self.close

    def is_doubtful(self, price: float) -> bool:
        """Far from the close, and not the nominal price at which a halted stock leaves."""
        return self.is_far(price) and not (price == 0 or price <= NOMINAL_SHARE_OF_CLOSE * self.close)

    def compared(self, price: float) -> str:
        asked = f"{self.currency} {price_text(price)}"
        if not self.close > 0:
            return f"{asked} cannot be compared, as {self.name} has no close on {self.day}."
        ratio = price / self.close
        if ratio >= 2:
            gap = f"{ratio:,.1f} times"
        else:
            gap = f"{percent(abs(ratio - 1))} {'above' if ratio > 1 else 'below'}" if ratio != 1 else "equal to"
        close = f"{self.currency} {price_text(round(self.close, 6))}"
        move = self.weight * (ratio - 1)
        effect = f"{'raises' if move > 0 else 'lowers'} the level by about {percent(abs(move), 2)}"
        return (
            f"{asked} is {gap} the last close of {self.name}, {close} on {self.day}. "
            f"At a weight of {percent(self.weight, 2)}, that {effect if move else 'leaves the level as it is'}."
        )


def last_closes(index_id: str, company_id: str, day: date) -> list[LastClose]:
    """The company's lines as last published before that day, adjusted for the next open. Empty if it was not held."""
    before = Holdings.objects.filter(index_id=index_id, at="open", date__lt=day).order_by("date", "revision").last()
    return _of(unpack(before.content, [*_COLUMNS, "weight"]), company_id, before.date) if before else []


def closes_behind(rebalance: Rebalance, company_id: str) -> list[LastClose]:
    """From a removal's own result, unless a later close has been published while it waited."""
    published = last_closes(rebalance.index_id, company_id, rebalance.effective_date)
    if rebalance.run is None or (published and published[0].day > rebalance.price_date):
        return published
    lines = unpack(rebalance.run.lines, [*_COLUMNS, "current_weight", "change"])
    deleted = lines[lines["change"] == "deletion"].rename(columns={"current_weight": "weight"})
    own = _of(deleted, company_id, rebalance.price_date)
    return own if all(each.close > 0 for each in own) else published or own


def _of(lines: pd.DataFrame, company_id: str, day: date) -> list[LastClose]:
    return [
        LastClose(each["security_id"], each["name"], each["currency"], day, each["close"], each["weight"])
        for each in lines[lines["company_id"] == company_id].to_dict("records")
    ]
