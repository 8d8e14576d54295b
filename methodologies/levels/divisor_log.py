"""Every event that touched the holdings, with what it did to market value and divisor."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.cells import DAY
from methodologies.levels.period import Period
from methodologies.levels.timeline import Floats, Ints
from methodologies.phrases import number
from methodologies.schedule.events import EventKind

_PRICE = "the previous close goes from {old} to {new}"
_SENTENCES = {
    "split": f"{{id}} splits: {_PRICE}.",
    "special_dividend": f"{{id}} pays a special dividend: {_PRICE}.",
    "rights": f"{{id}} offers rights: {_PRICE}.",
    "spin_off": "{id} is spun off, and joins at a price of zero with {new} index shares.",
    "spin_off_exit": "{id}, a spin-off, leaves at {old} after its first day of trading.",
    "spin_off_adjustment": f"{{id}} spins off a company that does not join, and keeps its weight: {_PRICE}.",
    "new_listing": "{id} takes the place of another listing of its company, and joins at {new}.",
    "old_listing": "{id} gives way to another listing of its company, and leaves at {old}.",
    "domicile_entry": "{id} moves its domicile into the index's countries, and joins at {new}.",
    "domicile_exit": "{id} moves its domicile out of the index's countries, and leaves at {old}.",
    "delisting": "{id} is delisted, and leaves at {old}.",
    "deletion": "{id} is deleted from the universe, and leaves at {old}.",
    "addition": "{id} is added to the universe, and joins at {new}.",
    "shares": "{id} has new shares or a new IWF: index shares go from {old} to {new}.",
    "factor": "{id} has a new membership factor: index shares go from {old} to {new}.",
    **{kind.value: f"The {kind.label} takes effect: constituents go from {{old}} to {{new}}." for kind in EventKind},
}
_FIGURES = ["value_before", "value_after", "divisor_before", "divisor_after", "old", "new"]


class Entry(NamedTuple):
    """n changes with one cause. `values` and `divisors` are currencies x (n + 1): before the first, then after each."""

    t: int
    cause: str
    columns: Ints
    old: Floats
    new: Floats
    values: Floats
    divisors: Floats


def sentence(cause: str, security_id: str, old: float, new: float) -> str:
    return _SENTENCES[cause].format(id=security_id, old=number(old), new=number(new))


def describe_change(row: Any) -> str:
    """A plain sentence for a row of a divisor log, as `itertuples` gives it."""
    return sentence(row.cause, row.security_id, row.old, row.new)


def log_frame(period: Period, currencies: Sequence[str], entries: Sequence[Entry]) -> pd.DataFrame:
    """By currency, then in the order of application."""
    counts = [len(entry.columns) for entry in entries] * len(currencies)
    each = [(c, entry) for c in range(len(currencies)) for entry in entries]
    figures = [
        np.array([e.values[c, :-1], e.values[c, 1:], e.divisors[c, :-1], e.divisors[c, 1:], e.old, e.new])
        for c, e in each
    ]
    columns = np.concatenate([np.empty(0, np.int64), *(entry.columns for _, entry in each)])
    return pd.DataFrame(
        {
            "date": period.days[[entry.t for _, entry in each]].repeat(counts).astype("datetime64[D]").astype(DAY),
            "currency": pd.Index([currencies[c] for c, _ in each], dtype="str").repeat(counts),
            "cause": pd.Index([entry.cause for _, entry in each], dtype="str").repeat(counts),
            # A whole rebalance has column -1.
            "security_id": period.arrays.ids.append(pd.Index([""]))[columns],
            **dict(zip(_FIGURES, np.hstack([np.empty((len(_FIGURES), 0)), *figures]), strict=True)),
        }
    )
