"""The state that rules read and add to during one rebalance."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import places_in
from methodologies.data.lines import Lines
from methodologies.data.market import Market
from methodologies.data.panel import Flags, Floats, Panel
from methodologies.data.research import Research
from methodologies.data.rows import Positions
from methodologies.data.stand_ins import sized_by_company
from methodologies.data.valuation import valuation
from methodologies.errors import CalculationError
from methodologies.rules.decisions import NO_DECISIONS, Decisions, Removal
from methodologies.rules.measured import Measured
from methodologies.rules.upstream import Upstream
from methodologies.schedule.calendars import Calendar
from methodologies.schedule.events import Event, EventKind
from methodologies.schedule.timetable import Timetable

if TYPE_CHECKING:
    from methodologies.levels.history import History

_NO_COMPANIES = pd.DataFrame(index=pd.Index([], dtype="str", name="company_id"))
_LINE_FIGURES = ("close", "fx", "shares", "iwf", "factor", "fmc", "float_shares")


@dataclass(frozen=True)
class Notice:
    """Something that the committee should know. A `warning` may mean that the result is wrong."""

    level: Literal["warning", "note"]
    text: str
    security_ids: tuple[str, ...] = ()


def no_companies() -> pd.DataFrame:
    return _NO_COMPANIES.copy(deep=False)


@dataclass
class Worksheet:
    """Every frame and series is indexed like `lines`, which the universe rule fills and sorts by security id.

    `lines` has the columns of the securities dataset, the membership `factor`, `listed` (on the parent's list),
    `in_parent` (listed and not delisted) and `current`. A line that `stands_in` for its company's counts as listed.
    `rows`, `parent_rows` and `remaining_rows` are `lines`, `parent` and `remaining` as arrays, which cost far less.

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
    held: ArrayTable
    parents: tuple[str, ...] = ()
    follows_float: bool = True
    sydney_fixing: tuple[str, ...] = ()
    decisions: Decisions = NO_DECISIONS
    upstream: Mapping[str, Upstream] = field(default_factory=dict)
    previous: pd.DataFrame = field(default_factory=no_companies)
    carried: pd.DataFrame = field(default_factory=no_companies)
    backfilled: tuple[str, ...] = ()
    research_from: Mapping[str, date] = field(default_factory=dict)
    """For the backward data assumption, when research began in each category of involvement."""
    assumed: dict[str, set[str]] = field(default_factory=dict)
    list_on: Literal["reference_date", "open_after_effective"] = "reference_date"
    current_by: Literal["line", "company"] = "line"
    universe_levels: "Callable[..., History] | None" = None
    """`methodologies.universe_levels`, which the engine hands over because levels are built on rules."""
    rows: Lines = field(init=False)
    remaining_rows: Lines = field(init=False)
    left: Flags = field(init=False)
    """Whether no rule has excluded the line so far."""
    admitted: Flags = field(init=False)
    """Whether the line is of a type and market that the rules so far admit."""
    under_status: Flags = field(init=False)
    """Whether a rule has found the line under exceptional trading status."""
    exclusions: NDArray[np.object_] = field(init=False)
    """The id of the first rule that excluded each line; empty with none."""
    measures: Measured = field(default_factory=Measured)
    measure_titles: dict[str, str] = field(default_factory=dict)
    weights: "pd.Series[float] | None" = None
    kept: pd.DataFrame | None = None
    carried_values: ArrayTable | None = None
    """The parent's valuation carried to the effective date, where a rule makes the weights hold on that."""
    settled: dict[str, float] = field(default_factory=dict)
    """By rule id, a limit as the rule relaxed it, for its `breaches` to check."""
    optimised_over: dict[str, "pd.Index[str]"] = field(default_factory=dict)
    """By rule id, the securities that an optimiser chose among, with those that it gave no weight."""
    panels: dict[str, Panel] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    judgements: list[dict[str, Any]] = field(default_factory=list)
    is_back_test: bool = False
    follows_deletions: bool = True
    spin_offs: str = "first_day"
    old_listings: dict[str, str] = field(default_factory=dict)
    """By a new listing, the held line that takes its place in the lists for this event."""
    _valuations: dict[tuple[date, str], ArrayTable] = field(default_factory=dict)

    def start(self, rows: Lines) -> None:
        self.rows, self.admitted = rows, np.ones(len(rows), dtype=bool)
        self.under_status = ~self.admitted
        self._set_exclusions(np.full(len(rows), "", dtype=object), np.ones(len(rows), dtype=bool))

    def exclude(self, failed: Flags, rule_id: str) -> None:
        exclusions = self.exclusions.copy()
        exclusions[failed & self.left] = rule_id
        self._set_exclusions(exclusions, self.left & ~failed)

    def readmit(self, kept: Flags) -> None:
        self._set_exclusions(np.where(kept, "", self.exclusions), self.left | kept)

    def _set_exclusions(self, exclusions: NDArray[np.object_], left: Flags) -> None:
        left.flags.writeable = False
        self.exclusions, self.left, self.remaining_rows = exclusions, left, self.rows.where(left)

    @property
    def excluded_by(self) -> "pd.Series[str]":
        return pd.Series(self.exclusions, self.rows.index, dtype="str")

    @property
    def lines(self) -> pd.DataFrame:
        return self.rows.frame

    @property
    def holdings(self) -> pd.DataFrame:
        return self.held.frame

    @cached_property
    def securities(self) -> pd.DataFrame:
        """The whole market's securities on the reference date."""
        return self.market.securities(self.event.reference_date)

    @cached_property
    def parent_rows(self) -> Lines:
        return self.rows.where(self.rows["in_parent"])

    @property
    def parent(self) -> pd.DataFrame:
        return self.parent_rows.frame

    @property
    def in_universe(self) -> Flags:
        """The parent's lines over which scores are standardised: those admitted, and under no exceptional status."""
        within: Flags = (self.admitted & ~self.under_status)[self.rows["in_parent"]]
        return within

    @cached_property
    def incumbent(self) -> Flags:
        """The lines that buffers favour: those held or, by company, every line of a company that is held."""
        current = self.rows["current"]
        if self.current_by == "line":
            return current
        return self.rows.of_companies(self.rows.companies[current])

    @property
    def remaining(self) -> pd.DataFrame:
        """The lines that no rule has excluded so far."""
        return self.remaining_rows.frame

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
        day, known_on = self._list_days
        members = self.market.members(universe, day, known_on=known_on)
        return members.rename(index=self.old_listings) if self.old_listings else members

    def member_rows(self, universe: str) -> Positions:
        """The same list, as positions in `memberships`."""
        return self.market.memberships.in_force(universe, *self._list_days)

    @property
    def _list_days(self) -> tuple[date, date]:
        if self.list_on == "reference_date":
            return self.event.reference_date, self.event.reference_date
        return self.calendar.after(self.event.effective_date), self.event.effective_date

    def records(self, research: Research, day: date) -> pd.DataFrame:
        """The records in force, with those that the backward data assumption supplies."""
        if research.dataset not in self.backfilled:
            return research.as_known(self.market, day)
        starts = tuple(self.research_from.items()) if research.dataset == "involvement" else ()
        key = ("assumed", research, day, starts)
        rows, assumed = self.market.remember(key, lambda: research.backfilled(self.market, day, starts))
        if assumed:
            self.assumed.setdefault(research.dataset, set()).update(assumed)
        return rows

    def measure(self, name: str) -> "pd.Series[Any]":
        if name not in self.measures:
            raise CalculationError(f"No rule of this {self.event.kind.label} calculates the measure {name}.")
        return self.measures[name]

    def values(self, day: date, currency: str | None = None) -> ArrayTable:
        """The parent's FMC and its parts, in the index's currency unless another is named."""
        key = (day, currency or self.currency)
        if key not in self._valuations:
            self._valuations[key] = sized_by_company(self.parent_rows, self.valued(self.parent_rows, *key))
        return self._valuations[key]

    def valuation(self, day: date, currency: str | None = None) -> pd.DataFrame:
        return self.values(day, currency).frame

    def carry_values(self, values: ArrayTable) -> None:
        """States the result's closes, shares and index shares as they will be on the effective date."""
        self.carried_values = values
        vars(self).pop("line_values", None)

    @cached_property
    def line_values(self) -> dict[str, Floats]:
        """For all lines, the figures of the price date: the parent's, and those of holdings that remain outside it."""
        values, outside = self.values(self.event.price_date), self.left & ~self.rows["in_parent"]
        values = values if self.carried_values is None else self.carried_values
        figures = {name: self.spread(values[name]) for name in _LINE_FIGURES}
        if outside.any():
            held = self.rows.where(outside).assign(factor=np.ones(outside.sum()))
            values = self.valued(held, self.event.price_date, self.currency)
            for name, column in figures.items():
                column[outside] = values[name]
        return figures

    def valued(self, lines: Lines, day: date, currency: str) -> ArrayTable:
        return valuation(self.market, lines, day, currency, "sydney" if currency in self.sydney_fixing else "london")

    def spread(self, values: Floats) -> Floats:
        """The parent's figures over all lines, with NaN for the others."""
        if self.parent_rows is self.rows and np.ndim(values):
            return np.array(values, np.float64)
        spread = np.full(len(self.rows), np.nan)
        spread[self.rows["in_parent"]] = values
        return spread

    def by_company(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Each `company_id`'s first row, spread over the parent's lines; blank for a company with none."""
        at = places_in(self.parent_rows.column("company_id"), rows["company_id"])
        columns = {name: rows[name].array.take(at, allow_fill=True) for name in rows.columns.drop("company_id")}
        return pd.DataFrame(columns, self.parent_rows.index, copy=False)

    def notify(self, level: Literal["warning", "note"], text: str, ids: "pd.Index[str] | None" = None) -> None:
        notice = Notice(level, text, () if ids is None else tuple(ids.tolist()))
        if notice not in self.notices:
            self.notices.append(notice)
