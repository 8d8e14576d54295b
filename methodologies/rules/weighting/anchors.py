"""The index's own average at the rebalance from which a yearly fall is counted.

That rebalance leaves it in `carried`, and each later one passes it on, so runs, back-tests and replays all have it.
"""

from datetime import date
from decimal import Context, Decimal
from typing import NamedTuple

import pandas as pd

from methodologies.rules.worksheet import Worksheet

_DAYS_A_MONTH = 365.25 / 12


class Anchor(NamedTuple):
    day: date
    average: float

    def fallen(self, yearly_pct: float, day: date) -> float:
        """Time counts in whole months, so that a rebalance on the 364th day takes a whole year's fall."""
        months, exact = round((day - self.day).days / _DAYS_A_MONTH), Context(prec=28)
        # The C library's power differs between processors.
        return self.average * float(exact.power(Decimal(1 - yearly_pct / 100), exact.divide(months, 12)))


def _place(sheet: Worksheet, measure: str, day: date | None) -> tuple[str, list[str]]:
    # The row names the index, because a composite hands its own `previous` to its components.
    name = f"{measure} at {day or 'the start'}"
    return f"index {sheet.timetable.name}", [f"{name}: day", f"{name}: average"]


def recalled(sheet: Worksheet, measure: str, day: date | None) -> Anchor | None:
    """`day` is the anchor that the definition gives, or None for the first rebalance."""
    row, columns = _place(sheet, measure, day)
    ordinal, average = sheet.previous.reindex(index=[row], columns=columns).to_numpy(float)[0].tolist()
    return None if pd.isna(average) else Anchor(date.fromordinal(int(ordinal)), average)


def with_anchor(frame: pd.DataFrame, sheet: Worksheet, measure: str, day: date | None, anchor: Anchor) -> pd.DataFrame:
    """`frame` is the sheet's `previous` or `carried`."""
    row, columns = _place(sheet, measure, day)
    own = pd.DataFrame([[float(anchor.day.toordinal()), anchor.average]], pd.Index([row], dtype="str"), columns)
    return frame.drop(columns=columns, errors="ignore").join(own, how="outer").rename_axis("company_id")
