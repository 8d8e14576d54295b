"""The state that rules read and add to during one rebalance."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from methodologies.data.market import Market
from methodologies.data.valuation import valuation
from methodologies.errors import CalculationError
from methodologies.schedule.calendars import Calendar
from methodologies.schedule.events import Event


@dataclass(frozen=True)
class Notice:
    """Something that the committee should know. A `warning` may mean that the result is wrong."""

    level: Literal["warning", "note"]
    text: str
    security_ids: tuple[str, ...] = ()


@dataclass
class Worksheet:
    """Every frame and series is indexed like `lines`, which the universe rule fills and sorts by security id.

    `lines` has the columns of the securities dataset, the membership `factor`, `listed` (on the parent's list),
    `in_parent` (listed and not delisted) and `current`.
    """

    market: Market
    event: Event
    calendar: Calendar
    currency: str
    launch_date: date | None
    current: frozenset[str]
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    measures: dict[str, "pd.Series[Any]"] = field(default_factory=dict)
    measure_titles: dict[str, str] = field(default_factory=dict)
    excluded_by: "pd.Series[str]" = field(default_factory=lambda: pd.Series(dtype="str"))
    weights: "pd.Series[float] | None" = None
    notices: list[Notice] = field(default_factory=list)
    _valuations: dict[tuple[date, str], pd.DataFrame] = field(default_factory=dict)

    def start(self, lines: pd.DataFrame) -> None:
        self.lines = lines
        self.excluded_by = pd.Series("", index=lines.index, dtype="str")

    @cached_property
    def securities(self) -> pd.DataFrame:
        """The whole market's securities on the reference date."""
        return self.market.securities(self.event.reference_date)

    @cached_property
    def parent(self) -> pd.DataFrame:
        return self.lines[self.lines["in_parent"]]

    @property
    def remaining(self) -> pd.DataFrame:
        """The lines that no rule has excluded so far."""
        return self.lines[self.excluded_by == ""]

    def measure(self, name: str) -> "pd.Series[Any]":
        if name not in self.measures:
            raise CalculationError(f"No rule of this {self.event.kind.label} calculates the measure {name}.")
        return self.measures[name]

    def valuation(self, day: date, currency: str | None = None) -> pd.DataFrame:
        """The parent's FMC and its parts, in the index's currency unless another is named."""
        key = (day, currency or self.currency)
        if key not in self._valuations:
            self._valuations[key] = valuation(self.market, self.parent, *key)
        return self._valuations[key]

    def by_company(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows with one for each `company_id`, spread over the parent's lines; blank for a company with none."""
        return rows.set_index("company_id").reindex(self.parent["company_id"]).set_axis(self.parent.index)

    def notify(self, level: Literal["warning", "note"], text: str, ids: "pd.Index[str] | None" = None) -> None:
        notice = Notice(level, text, () if ids is None else tuple(ids))
        if notice not in self.notices:
            self.notices.append(notice)
