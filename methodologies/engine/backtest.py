"""An index's scheduled events, run in turn as they would have been live."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import events_between
from methodologies.engine.rebalance import rebalance
from methodologies.engine.result import Result
from methodologies.errors import ScheduleError
from methodologies.levels.basket import Basket
from methodologies.levels.calculate import calculate_levels
from methodologies.levels.current import current_holdings
from methodologies.levels.history import History
from methodologies.levels.tape import tape_of
from methodologies.levels.timeline import to_date
from methodologies.schedule.events import Event, EventKind

Progress = Callable[[int, int, Event], None]


@dataclass(frozen=True)
class Backtest:
    """`turnover` has `effective_date, kind, turnover`: one-way, at the effective close, and NaN for the first event."""

    history: History
    results: tuple[Result, ...]
    baskets: tuple[Basket, ...]
    turnover: pd.DataFrame


class Replay:
    """One index, advanced an event at a time, so that several indices can be advanced together in date order."""

    def __init__(self, definition: Definition, market: Market, first: date, last: date) -> None:
        self.definition, self.market, self.last = definition, market, last
        self.results: list[Result] = []
        self.baskets: list[Basket] = []
        priced = to_date(tape_of(market).last_priced)
        events = events_between(definition, first, min(last, priced))
        starts = [i for i, event in enumerate(events) if event.kind is EventKind.RECONSTITUTION]
        if not starts:
            end = f"{last}" if last <= priced else f"{priced}, when prices end"
            raise ScheduleError(f"{definition.id} has no reconstitution to start from between {first} and {end}.")
        self.events = events[starts[0] :]

    def run(self, event: Event) -> Result:
        current = current_holdings(self.definition, self.market, self.baskets, event)
        result = rebalance(self.definition, self.market, event, current.index)
        self.results.append(result)
        self.baskets.append(Basket.of(result))
        return result

    def finish(self, currencies: Sequence[str] | None = None) -> Backtest:
        history = calculate_levels(self.definition, self.market, self.baskets, self.last, currencies=currencies)
        events = [basket.event for basket in self.baskets]
        turnover = {
            "effective_date": pd.Series([event.effective_date for event in events], dtype=DAY),
            "kind": [event.kind.value for event in events],
            "turnover": [float("nan"), *(history.turnover(event.effective_date) for event in events[1:])],
        }
        return Backtest(history, tuple(self.results), tuple(self.baskets), pd.DataFrame(turnover))


def backtest(
    definition: Definition,
    market: Market,
    first: date,
    last: date,
    *,
    progress: Progress | None = None,
    currencies: Sequence[str] | None = None,
) -> Backtest:
    """From the first reconstitution on or after `first`. `progress(done, total, event)` is called after each event."""
    replay = Replay(definition, market, first, last)
    for done, event in enumerate(replay.events, start=1):
        replay.run(event)
        if progress:
            progress(done, len(replay.events), event)
    return replay.finish(currencies)
