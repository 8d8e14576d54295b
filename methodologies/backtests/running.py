"""Back-tests of one index, or of several that share what they rest on."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import count

import pandas as pd

from methodologies.backtests.coverage import coverage_table
from methodologies.backtests.simulation import Simulation
from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.definitions.catalogue import Catalogue, catalogue_of
from methodologies.definitions.dependencies import ever_rests_on, rested_on, upstream_definitions
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import timetable_of
from methodologies.engine.result import Result
from methodologies.errors import DefinitionError
from methodologies.levels.basket import Basket
from methodologies.levels.calculate import calculate_levels
from methodologies.levels.history import History
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.timeline import to_date
from methodologies.phrases import number
from methodologies.rules.decisions import NO_DECISIONS, Decisions
from methodologies.schedule.events import Event, EventKind

Progress = Callable[[int, int, Event], None]


@dataclass(frozen=True)
class Backtest:
    """What a back-test found: the levels, each event's result and basket, and the turnover.

    `turnover` has `effective_date, kind, turnover`: one-way, at the effective close, and NaN for the first event.
    """

    history: History
    results: tuple[Result, ...]
    baskets: tuple[Basket, ...]
    turnover: pd.DataFrame
    _simulation: Simulation = field(repr=False)

    @property
    def assumed_data(self) -> tuple[str, ...]:
        """The datasets for which any result used the backward data assumption."""
        return tuple(sorted({name for result in self.results for name in result.assumed_data}))

    @property
    def base_note(self) -> str:
        """Says where the levels have the base value, if the history does not cover the base date; else blank."""
        if self._simulation.base_day:
            return ""
        definition = self._simulation.definition
        return (
            f"This history does not cover the base date, {definition.base_date}, so it has the base value of "
            f"{number(definition.base_value)} on its first day, {self.history.days[0]}."
        )

    @cached_property
    def coverage(self) -> pd.DataFrame:
        """A row for each full rebalance and research dataset: `effective_date, dataset, parent_count`, and the lines
        covered as known then (`known_count, known_weight`) and after the backward data assumption (`assumed_count,
        assumed_weight`; blank where it does not apply). Weights are fractions of the parent.
        """
        return coverage_table(self.results, self._simulation.market, assumption=self._simulation.backward_assumption)


def backtest(
    definition: Definition,
    market: Market,
    first: date,
    last: date,
    *,
    progress: Progress | None = None,
    currencies: Sequence[str] | None = None,
    decisions: Decisions = NO_DECISIONS,
    backward_assumption: bool = True,
    keep_verdicts: bool = True,
    catalogue: Catalogue | None = None,
) -> Backtest:
    """Runs an index through a past period, event by event, and gives its results and levels.

    It starts at the first reconstitution on or after `first`. `progress(done, total, event)` follows each scheduled
    event. The indices that it rests on come from `catalogue`, or else from the definition's own.

    A period that covers the base date has the base value there, and starts there if that is between reconstitutions.

    The exceptions in `decisions` apply at every event whose universe admits the security. Without
    `keep_verdicts` the results have no steps, and so no reasons or explanations, which saves memory on a large market.
    """
    return backtest_many(
        [definition],
        market,
        first,
        last,
        progress=progress,
        currencies=currencies,
        decisions={definition.id: decisions},
        backward_assumption=backward_assumption,
        keep_verdicts=keep_verdicts,
        catalogue=catalogue,
    )[definition.id]


def backtest_many(
    definitions: Iterable[Definition],
    market: Market,
    first: date,
    last: date,
    *,
    progress: Progress | None = None,
    currencies: Sequence[str] | None = None,
    decisions: Mapping[str, Decisions] | None = None,
    backward_assumption: bool = True,
    keep_verdicts: bool = True,
    catalogue: Catalogue | None = None,
) -> dict[str, Backtest]:
    """Back-tests several indices together, so that an index which others rest on is run only once.

    The arguments are those of `backtest`, except that `decisions` is by index id, as the answer is. An index that is
    given takes the place of the catalogue's, also for those that rest on it.
    """
    given = _linked_together(list(definitions), catalogue)
    planned: dict[tuple[str, date, date | None], Simulation] = {}

    def plan(
        definition: Definition, start: date, needed_by: date | None = None, through: date | None = None
    ) -> Simulation:
        own = (decisions or {}).get(definition.id, NO_DECISIONS)
        simulation = Simulation(
            definition,
            market,
            start,
            last,
            own,
            backward_assumption=backward_assumption,
            keep_verdicts=keep_verdicts,
            needed_by=needed_by,
            through=through,
        )
        key = (definition.id, simulation.events[0].effective_date, through)
        if key not in planned:
            others = (rested_on(definition, name) for name in ever_rests_on(definition))
            calendar = market.calendar(definition.calendar)
            begin, end = (calendar.eve_of_next(simulation.events[at].effective_date) for at in (0, -1))
            simulation.upstream = {
                other.id: plan(
                    other, _last_reconstitution(other, market, begin), begin, _beyond(other, market, last, end)
                )
                for other in others
            }
            planned[key] = simulation
        return planned[key]

    wanted = {name: plan(definition, first) for name, definition in given.items()}
    done, total = count(1), sum(len(simulation.events) for simulation in planned.values())

    def report(event: Event) -> None:
        if progress:
            progress(next(done), total, event)

    for simulation in planned.values():
        if simulation in wanted.values():
            simulation.run(report)
        else:
            simulation.run_for_others(report)
    return {name: _finished(simulation, currencies) for name, simulation in wanted.items()}


def _linked_together(definitions: list[Definition], catalogue: Catalogue | None) -> dict[str, Definition]:
    """By id, each with a catalogue in which it finds the others."""
    together = [(catalogue or catalogue_of(each)).with_definitions(definitions).link(each) for each in definitions]
    seen: dict[str, Definition] = {}
    for definition in together:
        for each in (definition, *upstream_definitions(definition)):
            if seen.setdefault(each.id, each) != each:
                raise DefinitionError(f"Two different definitions have the id {each.id}.")
    return {each.id: each for each in together}


def _last_reconstitution(definition: Definition, market: Market, day: date) -> date:
    timetable = timetable_of(definition, market.closures)
    while (event := timetable.latest(day, full=True)).kind is not EventKind.RECONSTITUTION:
        day = timetable.calendar.before(event.effective_date)
    return event.effective_date


def _beyond(definition: Definition, market: Market, last: date, needed_by: date) -> date | None:
    """Its event after the back-test's end, if a dependent index's holiday has brought that one's own before the end."""
    day = timetable_of(definition, market.closures).latest(needed_by).effective_date
    return day if day > min(last, to_date(arrays_of(market).last_priced)) else None


def _finished(simulation: Simulation, currencies: Sequence[str] | None) -> Backtest:
    history = calculate_levels(
        simulation.definition,
        simulation.market,
        simulation.baskets,
        simulation.last,
        currencies=currencies,
        base_on=simulation.base_day,
    )
    events = [basket.event for basket in simulation.baskets]
    turnover = {
        "effective_date": pd.Series([event.effective_date for event in events], dtype=DAY),
        "kind": [event.kind.value for event in events],
        "turnover": [float("nan"), *(history.turnover(event.effective_date) for event in events[1:])],
    }
    return Backtest(history, tuple(simulation.results), tuple(simulation.baskets), pd.DataFrame(turnover), simulation)
