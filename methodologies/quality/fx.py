"""FX rates that are inverted, shifted, or move as few currencies ever do."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from methodologies.data.market import Market
from methodologies.phrases import listing, percent
from methodologies.quality.findings import Check, Finding, Severity, citations

# Natural logarithms. Among 40 floating currencies, a move of 5% in a day comes about four times a year.
_JUMP, _SPIKE, _LARGE_JUMP = math.log(1.05), math.log(1.1), math.log(1.8)
_LEAST_INVERSION = math.log(1.03)
_DEVIATIONS, _LEAST_DEVIATION = 6, 0.003
_LEFT_OVER = 0.25


def fx_jumps(market: Market) -> Iterator[Finding]:
    """Each fixing of each currency against its own rate before. A spike is one finding, until it is undone."""
    securities = market.table("securities", required=False)
    for (currency, fixing), rows in market.table("fx").sort_values("date").groupby(["currency", "fixing"]):
        rates = _Rates(rows, f"The {str(fixing).title()} rate of {currency}")
        for first, last, severity, text in rates.doubts():
            ids = tuple(securities["security_id"][securities["currency"] == currency].unique())
            span, cited = (rates.days[first], rates.days[last]), citations(rows.iloc[first - 1 : last + 1])
            figures: tuple[str | float, ...] = (
                str(fixing),
                *(round(float(move), 4) for move in rates.move[first : last + 1]),
            )
            yield Finding(Check.FX_JUMP, severity, "fx", str(currency), ids, *span, text, cited, figures)


class _Rates:
    """One currency's rates at one fixing, oldest first. The first has a move of 0."""

    def __init__(self, rows: pd.DataFrame, name: str) -> None:
        days = rows["date"].to_numpy("datetime64[D]")
        self.name, self.days, self.rate = name, days.tolist(), rows["per_usd"].to_numpy(np.float64)
        self.move = np.append(0.0, np.diff(np.log(self.rate)))
        spread = np.sqrt(np.append(1, np.maximum(np.busday_count(days[:-1], days[1:]), 1)))
        daily = np.abs(self.move) / spread
        # A fault must not raise the yardstick by which it is judged.
        usual = daily[1:][daily[1:] < _LEAST_INVERSION]
        self.deviation = spread * max(usual.mean() * math.sqrt(math.pi / 2) if len(usual) else 0, _LEAST_DEVIATION)

    def doubts(self) -> Iterator[tuple[int, int, Severity, str]]:
        """The places of the doubtful rate and of the one that undoes it, if any, with a severity and a sentence."""
        size, told = np.abs(self.move), 0
        rare = (size >= _LEAST_INVERSION) & (size >= _DEVIATIONS * self.deviation)
        for at in np.flatnonzero(rare | (size >= _LARGE_JUMP)).tolist():
            fault = self._fault(at)
            if at > told and (fault or size[at] >= _JUMP):
                told = self._undone_at(at)
                is_fault = fault or size[at] >= (_SPIKE if told > at else _LARGE_JUMP)
                yield at, told, Severity.WARNING if is_fault else Severity.NOTE, self._sentence(at, told) + fault

    def _undone_at(self, at: int) -> int:
        """`at` itself if the next two rates do not undo its move."""
        for back in range(at + 1, min(at + 3, len(self.move))):
            if abs(self.move[at : back + 1].sum()) < _LEFT_OVER * abs(self.move[at]):
                return back if abs(self.move[back]) > abs(self.move[at]) / 2 else at
        return at

    def _fault(self, at: int) -> str:
        move, slack = self.move[at], _DEVIATIONS * self.deviation[at]
        if abs(math.log(self.rate[at] * self.rate[at - 1])) < min(slack, _LEFT_OVER * abs(move)):
            return " One rate is about the inverse of the other; each must be what one US dollar buys."
        if (places := round(move / math.log(10))) and abs(move - places * math.log(10)) < slack:
            return f" That is a factor of about {10 ** abs(places):,}, as if the decimal point had moved."
        return ""

    def _sentence(self, at: int, back: int) -> str:
        change = f"{'rise' if self.move[at] > 0 else 'fall'} of {percent(abs(math.expm1(self.move[at])))}"
        if back == at:
            return f"{self.name} goes from {self._dated(at - 1)} to {self._dated(at)}: a {change}."
        return (
            f"{self.name} is {listing(map(self._dated, range(at, back)))}, between rates of {self.rate[at - 1]:,.6g} "
            f"and {self.rate[back]:,.6g}: a {change} that is undone at once."
        )

    def _dated(self, at: int) -> str:
        return f"{self.rate[at]:,.6g} on {self.days[at]}"
