"""Exchange rates into one index currency."""

import numpy as np

from methodologies.levels.errors import LevelError
from methodologies.levels.period import Period
from methodologies.levels.timeline import NEVER, Floats, Ints, to_date

LONGEST_CARRY = 7
"""Calendar days for which a fixing stands in a level: enough for any run of bank holidays."""
_NO_RATES = np.array([NEVER]), np.array([np.nan])


class Rates:
    """Units of `currency` for one of each security's own. A rate that is absent, or too old if `strict`, is NaN."""

    def __init__(self, period: Period, currency: str, *, strict: bool = True) -> None:
        self.currency, self.fixing = currency, period.treatment.fixing(currency)
        self._period, self._names = period, period.arrays.currency.names
        self._rates = np.ones((len(period.days), len(self._names)))
        self._carried = np.zeros(self._rates.shape, dtype=bool)
        for code, name in enumerate(self._names):
            if name != currency:
                (target, target_day), (own, own_day) = self._per_usd(currency), self._per_usd(name)
                age = period.days - np.minimum(target_day, own_day)
                self._rates[:, code] = np.where((age > LONGEST_CARRY) & strict, np.nan, target / own)
                self._carried[:, code] = age > 0

    def _per_usd(self, currency: str) -> tuple[Floats, Ints]:
        days = self._period.days
        if currency == "USD":
            return np.ones(len(days)), days
        fixed, rates = self._period.arrays.fixings.get((self.fixing, currency), _NO_RATES)
        at = fixed.searchsorted(days, side="right") - 1
        return rates[at], fixed[at]

    def over(self, columns: Ints, first: int, last: int) -> Floats:
        """Days x securities."""
        codes = self._period.arrays.currency.over(columns, self._period.days[first : last + 1])
        rates = self._rates[first : last + 1]
        return rates.take(codes[0], axis=1) if len(codes) == 1 else np.take_along_axis(rates, codes, axis=1)

    def on(self, columns: Ints, t: int, needed_on: int | None = None) -> Floats:
        """One day's rates, none of them NaN. `needed_on` is the day that fails without them, if not `t` itself."""
        rates: Floats = self.over(columns, t, t)[0]
        if np.isnan(rates).any():
            raise self.missing(int(columns[np.isnan(rates)][0]), t, needed_on or t)
        return rates

    def carried(self, columns: Ints, first: int, last: int) -> list[tuple[int, str]]:
        """The days on which an earlier fixing stood in, each with the currency that it converted."""
        carried = self._carried[first : last + 1]
        if not carried.any():
            return []
        codes = self._period.arrays.currency.over(columns, self._period.days[first : last + 1])
        return [
            (first + int(row), self._names[code])
            for row, code in np.argwhere(carried)
            if code in codes[row % len(codes)]
        ]

    def missing(self, column: int, t: int, needed_on: int) -> LevelError:
        period = self._period
        own = self._names[period.arrays.currency.each(np.array([column]), int(period.days[t]))[0]]
        fixed, name = min((self._per_usd(name)[1][t], name) for name in (own, self.currency))
        last = "" if fixed == NEVER else f" (the last is of {to_date(fixed)})"
        cause = f"no {self.fixing} rate for {name} on {period.day(t)}{last}, so {{}} has no value in {self.currency}"
        return period.error("fx", column, needed_on, cause)
