"""When options settle, and the interest rate to that moment."""

from collections import defaultdict
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.citations import cite_row
from methodologies.errors import DataError
from methodologies.volatility.definition import VolatilityDefinition

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


def settlements(definition: VolatilityDefinition, rows: pd.DataFrame) -> tuple[Ints, list[datetime]]:
    """Each row's position among the distinct settlement times, and those times, rising, in the index's zone.

    Two spellings of one moment are one expiry.
    """
    codes, spellings = pd.factorize(rows["expiry"])
    moments = []
    for code, text in enumerate(spellings):
        try:
            moments.append(_settlement(definition, text))
        except (ValueError, OverflowError):
            where = cite_row(rows[codes == code].iloc[0])
            raise DataError(f"{where}: expiry is {text!r}; there is no such date or time.") from None
    distinct = sorted(set(moments))
    position = {moment: at for at, moment in enumerate(distinct)}
    return np.array([position[moment] for moment in moments], dtype=np.intp)[codes], distinct


def _settlement(definition: VolatilityDefinition, text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    return moment.astimezone(definition.zone) if moment.tzinfo else definition.settlement_on(moment.date())


class Rate(NamedTuple):
    day: date
    pct: float
    settles: datetime
    source: str


class RateBook:
    def __init__(self, definition: VolatilityDefinition, rates: pd.DataFrame) -> None:
        codes, moments = settlements(definition, rates)
        self._by_expiry: dict[date, list[Rate]] = defaultdict(list)
        self._found: dict[tuple[date, datetime], Rate] = {}
        for code, day, pct, row in zip(
            codes, rates["date"].dt.date, rates["rate_pct"], rates.itertuples(), strict=True
        ):
            self._by_expiry[moments[code].date()].append(Rate(day, pct, moments[code], cite_row(row)))

    def rate(self, day: date, settles: datetime) -> Rate:
        """The latest rate by `day` for that expiry date. Of several on one date, that for the very time wins."""
        if (day, settles) not in self._found:
            self._found[day, settles] = self._find(day, settles)
        return self._found[day, settles]

    def _find(self, day: date, settles: datetime) -> Rate:
        known = [rate for rate in self._by_expiry[settles.date()] if rate.day <= day]
        if not known:
            raise DataError(f"rates has no interest rate for the expiry {settles.date()} dated on or before {day}.")
        newest = max(rate.day for rate in known)
        latest = [rate for rate in known if rate.day == newest]
        first, *others = [rate for rate in latest if rate.settles == settles] or latest
        for other in others:
            if other.pct != first.pct:
                raise DataError(f"{other.source}: differs from {first.source}, which has the same date and expiry.")
        return first
