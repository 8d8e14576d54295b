"""What the reader of a level should know: stale prices and rates, and missing tax rates."""

from collections import Counter, defaultdict

import numpy as np

from methodologies.levels.book import Book
from methodologies.levels.calculator import Calculator, Stretch
from methodologies.levels.exchanges import open_days
from methodologies.levels.timeline import Flags, Floats, locate, to_date
from methodologies.phrases import counted, listing


class Watch:
    """Sees each stretch of a calculation once, and gathers its warnings."""

    def __init__(self, calculator: Calculator) -> None:
        self._calculator, self._period = calculator, calculator.period
        self._open: dict[int, Flags] = {}
        self._unpriced: Counter[int] = Counter()
        self._carried: dict[str, set[int]] = defaultdict(set)
        self._remarks: dict[str, str] = {}

    def see(self, stretch: Stretch) -> Floats:
        """Returns each day's unpriced weight."""
        self._see_tax(stretch)
        self._see_spin_offs(stretch)
        return self.see_closes(stretch.opened, stretch.first, stretch.closes.missing, stretch.values)

    def see_closes(self, book: Book, first: int, missing: Flags, values: Floats) -> Floats:
        """The share of each day's value that had no close although its exchange was open."""
        last = first + len(values) - 1
        for rates in self._calculator.rates:
            for t, name in rates.carried(book["column"], first, last):
                self._carried[f"{rates.fixing} rate from {name} to {rates.currency}"].add(t)
        if not missing.any():
            return np.zeros(len(values))
        rows, at = np.nonzero(missing)
        exchanges = self._period.arrays.exchange.each(book["column"][at], self._period.days[first + rows])
        due = np.zeros(len(rows), dtype=bool)
        for code in np.unique(exchanges).tolist():
            due |= (exchanges == code) & self._sessions(code)[first + rows]
        rows, at = rows[due], at[due]
        if not len(rows):
            return np.zeros(len(values))
        self._unpriced.update(book["column"][at].tolist())
        weights: Floats = np.bincount(rows, values[rows, at], len(values)) / values.cumsum(axis=1)[:, -1]
        return weights

    def _sessions(self, code: int) -> Flags:
        if code not in self._open:
            period = self._period
            name = period.arrays.exchange.names[code]
            self._open[code], known = open_days(name, period.days, period.treatment.calendar, period.market.closures)
            if not known:
                self._remarks[name] = f"There is no calendar of {name} for some days; those weekdays count as open."
        return self._open[code]

    def _see_tax(self, stretch: Stretch) -> None:
        arrays = self._period.arrays
        for payment in stretch.income.payment[np.isnan(stretch.income.net)].tolist():
            country = arrays.domicile.names[arrays.dividends.country[payment]]
            if country not in self._remarks:
                name, day = arrays.ids[arrays.dividends.columns[payment]], to_date(arrays.dividends.days[payment])
                self._remarks[country] = (
                    f"withholding has no rate for {country} on {day}, when {name} pays a dividend; "
                    "the net total return is blank from then on."
                )

    def _see_spin_offs(self, stretch: Stretch) -> None:
        for action in self._period.actions.get(stretch.first, ()):
            if action.kind == "spin_off":
                at, held = locate(stretch.opened["column"], np.array([action.column, action.child]))
                if held.all() and (missing := stretch.closes.missing[0, at]).sum() == 1:
                    name = self._period.arrays.ids[action.child if missing[1] else action.column]
                    self._remarks[action.source] = (
                        f"{action.source}: {name} has no close on the day of the spin-off, {to_date(action.day)}, "
                        f"so the level is too {'low' if missing[1] else 'high'} until it trades."
                    )

    def warnings(self) -> list[str]:
        warnings = list(self._remarks.values())
        if self._unpriced:
            ids = self._period.arrays.ids
            worst = (f"{ids[column]} ({counted(days, 'day')})" for column, days in self._unpriced.most_common())
            warnings.append(f"The last close stands on trading days with no close for {listing(worst, most=5)}.")
        for rate, days in self._carried.items():
            dates = listing((str(self._period.day(t)) for t in sorted(days)), most=3)
            warnings.append(f"fx has no {rate} on {dates}; the last one stands.")
        return warnings
