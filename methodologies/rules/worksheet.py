"""The state that rules read and add to during one rebalance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from methodologies.data.market import Market
from methodologies.data.panel import Panel
from methodologies.data.research import Research
from methodologies.data.stand_ins import sized_by_company
from methodologies.data.valuation import valuation
from methodologies.errors import CalculationError
from methodologies.rules.decisions import NO_DECISIONS, Decisions, Removal
from methodologies.rules.upstream import Upstream
from methodologies.schedule.calendars import Calendar
from methodologies.schedule.events import Event, EventKind
from methodologies.schedule.timetable import Timetable


@dataclass(frozen=True)
class Notice:
    """Something that the committee should know. A `warning` may mean that the result is wrong."""

    level: Literal["warning", "note"]
    text: str
    security_ids: tuple[str, ...] = ()


def no_companies() -> pd.DataFrame:
    return pd.DataFrame(index=pd.Index([], dtype="str", name="company_id"))


@dataclass
class Worksheet:
    """Every frame and series is indexed like `lines`, which the universe rule fills and sorts by security id.

    `lines` has the columns of the securities dataset, the membership `factor`, `listed` (on the parent's list),
    `in_parent` (listed and not delisted) and `current`. A line that `stands_in` for its company's counts as listed.

    `holdings` is what is known of the current constituents, by security id. `previous` is what the last reconstitution
    left for this one, and `carried` what this one leaves, both by company id. `backfilled` names the datasets under
    the backward data assumption, and `assumed` the companies that it has served. `kept` has the `index_shares` and
    `awf` of an event that only removes.
    """

    market: Market
    event: Event
    calendar: Calendar
    currency: str
    launch_date: date | None
    current: frozenset[str]
    timetable: Timetable
    holdings: pd.DataFrame = field(default_factory=pd.DataFrame)
    parents: tuple[str, ...] = ()
    follows_float: bool = True
    sydney_fixing: tuple[str, ...] = ()
    decisions: Decisions = NO_DECISIONS
    upstream: Mapping[str, Upstream] = field(default_factory=dict)
    previous: pd.DataFrame = field(default_factory=no_companies)
    carried: pd.DataFrame = field(default_factory=no_companies)
    backfilled: tuple[str, ...] = ()
    assumed: dict[str, set[str]] = field(default_factory=dict)
    list_on: Literal["reference_date", "open_after_effective"] = "reference_date"
    current_by: Literal["line", "company"] = "line"
    lines: pd.DataFrame = field(default_factory=pd.DataFrame)
    measures: dict[str, "pd.Series[Any]"] = field(default_factory=dict)
    measure_titles: dict[str, str] = field(default_factory=dict)
    excluded_by: "pd.Series[str]" = field(default_factory=lambda: pd.Series(dtype="str"))
    weights: "pd.Series[float] | None" = None
    kept: pd.DataFrame | None = None
    settled: dict[str, float] = field(default_factory=dict)
    """By rule id, a limit as the rule relaxed it, for its `breaches` to check."""
    panels: dict[str, Panel] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    judgements: list[dict[str, Any]] = field(default_factory=list)
    is_back_test: bool = False
    _valuations: dict[tuple[date, str], pd.DataFrame] = field(default_factory=dict)
    _remaining: tuple[pd.DataFrame, Any, pd.DataFrame] | None = None
    _records: dict[tuple[Research, date], pd.DataFrame] = field(default_factory=dict)

    def start(self, lines: pd.DataFrame) -> None:
        self.lines = lines if "stands_in" in lines else lines.assign(stands_in=False)
        self.excluded_by = pd.Series("", index=lines.index, dtype="str")

    @cached_property
    def securities(self) -> pd.DataFrame:
        """The whole market's securities on the reference date."""
        return self.market.securities(self.event.reference_date)

    @cached_property
    def parent(self) -> pd.DataFrame:
        return self.lines[self.lines["in_parent"]]

    @cached_property
    def incumbent(self) -> "pd.Series[bool]":
        """The lines that buffers favour: those held or, by company, every line of a company that is held."""
        current, companies = self.lines["current"], self.lines["company_id"]
        return current if self.current_by == "line" else companies.isin(companies[current])

    @property
    def remaining(self) -> pd.DataFrame:
        """The lines that no rule has excluded so far."""
        left = (self.excluded_by == "").to_numpy()
        if self._remaining is None or self._remaining[0] is not self.lines or (self._remaining[1] != left).any():
            self._remaining = (self.lines, left, self.lines[left])
        return self._remaining[2]

    @cached_property
    def last_reconstitution(self) -> Event:
        """This event if it can add securities; otherwise the last scheduled one that could."""
        return self.event if self.event.kind.adds else self.timetable.latest(self.event.effective_date, full=True)

    @property
    def removals_of_the_day(self) -> list[Removal]:
        """Those of the effective date, and of any holidays just before it."""
        day = self.event.effective_date
        return self.decisions.removed_between(self.calendar.before(day) + timedelta(1), day)

    @property
    def pending_removals(self) -> list[Removal]:
        """The removals that the constituents of the reference date do not yet reflect."""
        if self.event.kind is EventKind.REMOVAL:
            return self.removals_of_the_day
        return self.decisions.removed_between(self.event.reference_date, self.event.effective_date)

    def members(self, universe: str) -> pd.DataFrame:
        """A universe's list on the day for which the universe rule reads the parent's."""
        if self.list_on == "reference_date":
            return self.market.members(universe, self.event.reference_date)
        day = self.event.effective_date
        return self.market.members(universe, self.calendar.after(day), known_on=day)

    def records(self, research: Research, day: date) -> pd.DataFrame:
        """The records in force, with those that the backward data assumption supplies."""
        if (research, day) not in self._records:
            rows = research.as_known(self.market, day)
            if research.dataset in self.backfilled and len(later := research.first_assessed_after(self.market, day)):
                rows = pd.concat([rows[~rows["company_id"].isin(later["company_id"])], later])
                self.assumed.setdefault(research.dataset, set()).update(later["company_id"])
            self._records[research, day] = rows
        return self._records[research, day]

    def measure(self, name: str) -> "pd.Series[Any]":
        if name not in self.measures:
            raise CalculationError(f"No rule of this {self.event.kind.label} calculates the measure {name}.")
        return self.measures[name]

    def valuation(self, day: date, currency: str | None = None) -> pd.DataFrame:
        """The parent's FMC and its parts, in the index's currency unless another is named."""
        key = (day, currency or self.currency)
        if key not in self._valuations:
            self._valuations[key] = sized_by_company(self.parent, self._valued(self.parent, *key))
        return self._valuations[key]

    @cached_property
    def line_values(self) -> pd.DataFrame:
        """The valuation on the price date of the parent, and of any holdings that remain from outside it."""
        values = self.valuation(self.event.price_date)
        if self.remaining["in_parent"].all():
            return values
        outside = self.remaining[~self.remaining["in_parent"]]
        return pd.concat([values, self._valued(outside.assign(factor=1.0), self.event.price_date, self.currency)])

    def _valued(self, lines: pd.DataFrame, day: date, currency: str) -> pd.DataFrame:
        return valuation(self.market, lines, day, currency, "sydney" if currency in self.sydney_fixing else "london")

    def by_company(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Rows with one for each `company_id`, spread over the parent's lines; blank for a company with none."""
        return rows.set_index("company_id").reindex(self.parent["company_id"]).set_axis(self.parent.index)

    def notify(self, level: Literal["warning", "note"], text: str, ids: "pd.Index[str] | None" = None) -> None:
        notice = Notice(level, text, () if ids is None else tuple(ids))
        if notice not in self.notices:
            self.notices.append(notice)
