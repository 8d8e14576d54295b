"""An index against its parent, in one return type and currency."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

import methodologies
from indexapp.core.names import universe_name
from indexapp.indices.track import Track

RETURN_TITLES = {"tr": "Total return", "pr": "Price return", "ntr": "Net total return"}
FEWEST_RETURNS = 20


@dataclass(frozen=True)
class Comparison:
    """Charts start at `since`. Tracking error and the figures by period use the whole history."""

    track: Track
    return_type: str
    since: pd.Timestamp

    @property
    def title(self) -> str:
        return RETURN_TITLES[self.return_type]

    @property
    def parent_name(self) -> str:
        return self.parent_name_in(self.return_type)

    def parent_name_in(self, return_type: str) -> str:
        sources = set(self.track.parent.dropna(subset=return_type)[f"{return_type}_source"])
        return f"{universe_name(self.track.definition.parent)} ({' and '.join(sorted(sources)) or 'no levels'})"

    @cached_property
    def _pairs(self) -> dict[str, tuple["pd.Series[float]", "pd.Series[float]"]]:
        return {}

    def pair(self, return_type: str) -> tuple["pd.Series[float]", "pd.Series[float]"]:
        """The index's levels, and the parent's on those days, over the whole history."""
        if return_type not in self._pairs:
            index = self.track.levels.set_index("date")[return_type].dropna()
            parent = self.track.parent.set_index("date")[return_type].reindex(index.index).dropna().astype("float64")
            self._pairs[return_type] = index, parent
        return self._pairs[return_type]

    def _shown(self, values: "pd.Series[float]") -> "pd.Series[float]":
        return values[values.index >= self.since] if len(values) else values

    @cached_property
    def index(self) -> "pd.Series[float]":
        return self._shown(self.pair(self.return_type)[0])

    @cached_property
    def parent(self) -> "pd.Series[float]":
        """Rebased to the index on their first common day."""
        parent = self._shown(self.pair(self.return_type)[1])
        return parent * (float(self.index[parent.index[0]]) / float(parent.iloc[0])) if len(parent) else parent

    @cached_property
    def _rolling(self) -> "pd.Series[float]":
        return methodologies.rolling_tracking_error(*self.pair("tr"))

    @property
    def rolling_tracking_error(self) -> "pd.Series[float]":
        return self._shown(self._rolling)

    @cached_property
    def tracking_error_so_far(self) -> "pd.Series[float]":
        """For the days that have less than 12 months behind them: over all the days there are."""
        index, parent = self.pair("tr")
        gaps = index[parent.index].pct_change() - parent.pct_change()
        if len(self._rolling):
            gaps = gaps[gaps.index < self._rolling.index[0]]
        return self._shown((gaps.expanding(FEWEST_RETURNS).std() * math.sqrt(252)).dropna())

    @property
    def drawdowns(self) -> tuple["pd.Series[float]", "pd.Series[float]"]:
        return methodologies.drawdown(self.index), methodologies.drawdown(self.parent)

    def _reaches_backtest(self, start: pd.Timestamp) -> bool:
        return self.track.live_from is None or start.date() < self.track.live_from

    @cached_property
    def years(self) -> pd.DataFrame:
        """The parent's return is over the same days as the index's, or blank."""
        index, parent = self.pair(self.return_type)
        years = methodologies.calendar_year_returns(index)
        years = years[years["end"] >= self.since] if len(years) else years
        parents = parent.reindex(years["end"]).to_numpy() / parent.reindex(years["start"]).to_numpy() - 1
        return years.assign(parent=parents, backtested=[self._reaches_backtest(start) for start in years["start"]])

    def periods(self) -> list[dict[str, Any]]:
        """Return and risk over 1, 3, 5 and 10 years, as far as the history goes, and since the start."""
        index, parent = self.pair(self.return_type)
        if len(index) < 3:
            return []
        starts = {
            f"{span} year{'s' * (span != 1)}": start
            for span, start in methodologies.risk_and_return(index)["start"].items()
        }
        total, parent_total = self.pair("tr")
        rows = []
        for label, start in {**starts, f"Since {index.index[0]:%Y-%m-%d}": index.index[0]}.items():
            span = int(label.split()[0]) if label in starts else (index.index[-1] - start).days / 365.25
            whole, tracked = (start in each.index and index.index[-1] in each.index for each in (parent, parent_total))
            rows.append(
                {
                    "label": label,
                    "backtested": self._reaches_backtest(start),
                    "index": return_and_risk(index[start:], span),
                    "parent": return_and_risk(parent[start:], span) if whole else None,
                    "tracking_error": methodologies.tracking_error(total[start:], parent_total[start:])
                    if tracked
                    else None,
                }
            )
        return rows

    def latest(self) -> dict[str, Any]:
        index, years = self.pair(self.return_type)[0], self.years
        tracking = self._rolling if len(self._rolling) else self.tracking_error_so_far
        return {
            "level": index.iloc[-1],
            "date": index.index[-1],
            "day": index.iloc[-1] / index.iloc[-2] - 1 if len(index) > 1 else None,
            "year": years.iloc[-1].to_dict() if len(years) else None,
            "tracking_error": tracking.iloc[-1] if len(tracking) else None,
            "tracked_until": tracking.index[-1] if len(tracking) and tracking.index[-1] < index.index[-1] else None,
            "full_year": bool(len(self._rolling)),
        }


def return_and_risk(levels: "pd.Series[float]", years: float) -> dict[str, float]:
    """A span under a year is not annualised."""
    growth = (levels.iloc[-1] / levels.iloc[0]) ** (1 / max(years, 1)) - 1
    return {"return": growth, "risk": levels.pct_change().std() * math.sqrt(252)}
