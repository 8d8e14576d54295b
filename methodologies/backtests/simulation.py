"""One index's events, run in turn as they would have been live."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property

from methodologies.backtests.component_days import on_components_day
from methodologies.data.arrays import among
from methodologies.data.bounded_cache import BoundedCache
from methodologies.data.market import Market
from methodologies.definitions.base_date import base_day, opening_event
from methodologies.definitions.dependencies import components_of, rests_on
from methodologies.definitions.schema import Definition
from methodologies.definitions.timetable import events_between, on_calendar, removal_event
from methodologies.engine.rebalance import calculate, worksheet
from methodologies.engine.removals import days_to_check, required_removals, with_late_statuses
from methodologies.engine.result import Result
from methodologies.errors import DataError, ScheduleError
from methodologies.levels.basket import Basket
from methodologies.levels.candidates import joins_from
from methodologies.levels.current import HoldingsTracker
from methodologies.levels.market_arrays import arrays_of
from methodologies.levels.timeline import to_date
from methodologies.phrases import listing
from methodologies.rules.decisions import NO_DECISIONS, Decisions, Removal
from methodologies.rules.screens.removals import MsaBar, designated_removals
from methodologies.rules.upstream import Upstream
from methodologies.schedule.events import Event, EventKind

# Ten years of the components of every composite, on a market of 15,000 securities.
_MOST_SHARED_LINES = 1_200_000


class Simulation:
    """Takes one index through the events of a back-test, and keeps each result.

    `events` are the scheduled ones. The simulations in `upstream` must be run first.

    A period that covers the index's first value starts there if that is between reconstitutions, unless an index that
    rests on it needs a result sooner, by `needed_by`.
    """

    def __init__(
        self,
        definition: Definition,
        market: Market,
        first: date,
        last: date,
        decisions: Decisions = NO_DECISIONS,
        *,
        backward_assumption: bool = True,
        keep_verdicts: bool = True,
        needed_by: date | None = None,
        through: date | None = None,
    ) -> None:
        """`through` is the day of an event after `last` whose result another index needs."""
        definition = on_calendar(definition, market.closures)
        self.definition, self.market, self.last, self.decisions = definition, market, last, decisions
        self.backward_assumption, self._keep_verdicts = backward_assumption, keep_verdicts
        self.upstream: Mapping[str, Simulation] = {}
        self.results: list[Result] = []
        self.baskets: list[Basket] = []
        self._shared: list[Upstream] = []
        self._holdings = HoldingsTracker(definition, market)
        priced = to_date(arrays_of(market).last_priced)
        self._until = through or min(last, priced)
        opening = opening_event(definition, first, min(needed_by or last, self._until), market.closures)
        first = min(first, opening.effective_date) if opening else first
        events = events_between(definition, first, self._until, market.closures)
        starts = [i for i, event in enumerate(events) if event.kind is EventKind.RECONSTITUTION]
        if opening and opening.kind is EventKind.SPECIAL:
            events, starts = [opening, *(each for each in events if each.effective_date > opening.effective_date)], [0]
        if not starts:
            end = f"{last}" if last <= priced else f"{priced}, when prices end"
            raise ScheduleError(f"{definition.id} has no reconstitution to start from between {first} and {end}.")
        self.events = events[starts[0] :]
        self.base_day = base_day(definition, self.events[0].effective_date, self._until, market.closures)
        removed = {each.company_id for each in decisions.removals}
        if unknown := removed and sorted(removed.difference(market.table("securities")["company_id"].tolist())):
            raise DataError(f"These removed companies are not in securities: {listing(unknown, most=5)}.")
        rows = designated_removals(market)
        self._designated = [
            Removal(company_id=company, effective_date=day)
            for company, day in zip(rows["company_id"], rows["date"].dt.date, strict=True)
            if any(isinstance(rule, MsaBar) for rule in definition.version_on(day).rules)
        ]

    def run(self, after_each: Callable[[Event], None]) -> None:
        """Runs the scheduled events, and between them a removal whenever a constituent has to go."""
        scheduled = {event.effective_date: event for event in self.events}
        calendar, start = self.market.calendar(self.definition.calendar), self.events[0].effective_date
        removals = self._removals(date.min, date.max)
        # A removal dated on a holiday takes effect at the next close.
        due = [each.effective_date for each in removals if start < each.effective_date <= self._until]
        due += [day for day in days_to_check(self.definition, self.market) if start < day <= self._until]
        days = {calendar.after(day - timedelta(1)) for day in due}
        for day in sorted(day for day in {*scheduled, *days} if day <= self._until):
            if day in scheduled:
                self.run_event(scheduled[day])
                after_each(scheduled[day])
                continue
            event = removal_event(self.definition, day, day, self.market.closures)
            if self._holds(event, [r.company_id for r in removals if calendar.before(day) < r.effective_date <= day]):
                self.run_event(event)

    def _holds(self, event: Event, companies: list[str]) -> bool:
        held = self._holdings.going_into(self.baskets, event)
        required = required_removals(self.definition, self.market, event.reference_date, held.index)
        if set(required.index) - {each.security_id for each in self.decisions.keep_in}:
            return True
        lines = self.market.register.positions(held.index)
        return bool(among(self.market.described(event.reference_date).take("company_id", lines), companies).any())

    def _removals(self, first: date, last: date) -> list[Removal]:
        """Its own decisions; and between two days, the designations and the removals from its components."""
        due = [*(each for each in self._followed if first <= each.effective_date <= last), *self.decisions.removals]
        return list({(each.company_id, each.effective_date): each for each in due}.values())

    @cached_property
    def _followed(self) -> list[Removal]:
        theirs = (
            each
            for name in components_of(self.definition)
            for each in self.upstream[name]._removals(date.min, date.max)
            if name in components_of(self.definition, each.effective_date)
        )
        return [on_components_day(self.definition, self.market, each) for each in (*self._designated, *theirs)]

    def run_event(self, event: Event) -> None:
        definition, day = self.definition, event.effective_date
        current = self._holdings.going_into(self.baskets, event)
        # A designation that the reference date does not see was still a decision that a live pro-forma would have met.
        first = min(event.reference_date, self.market.calendar(definition.calendar).before(day)) + timedelta(1)
        decisions = self.decisions.model_copy(update={"removals": tuple(self._removals(first, day))})
        decisions = with_late_statuses(definition, self.market, event, decisions)
        previous = self.results[-1].carried if self.results else None
        sheet = worksheet(definition, self.market, event, current, decisions, previous)
        if not event.kind.adds:
            # The special rebalance that starts a history is in no schedule.
            sheet.last_reconstitution = next(each.event for each in reversed(self.results) if each.event.kind.adds)
        if self.backward_assumption and definition.backward_assumption:
            sheet.research_from = definition.backward_assumption.research_from or {}
            sheet.backfilled = definition.assumed_datasets(event.reference_date)
        eve = sheet.calendar.eve_of_next(day)
        upstream = {name: self.upstream[name].result_by(eve) for name in rests_on(definition, day)}
        result = calculate(definition, sheet, upstream, back_test=True)
        self.results.append(result if self._keep_verdicts else replace(result, steps=()))
        self.baskets.append(self._basket(result))

    def _basket(self, result: Result) -> Basket:
        basket = Basket.of(result)
        if basket.candidates is None:
            return basket
        others = (self.upstream[name] for name in joins_from(self.definition, result.event))
        removals = ((r.company_id, r.effective_date) for each in others for r in each._removals(date.min, date.max))
        return replace(basket, candidates=basket.candidates.without(removals, result.event))

    def run_for_others(self, after_each: Callable[[Event], None]) -> None:
        """As `run`, keeping only what `result_by` gives. The market remembers that for the next composite."""

        def results() -> tuple[Upstream, ...]:
            self._keep_verdicts = False
            self.run(after_each)
            return tuple(map(Upstream.slim, self.results))

        self._shared = list(
            self.market.prepared("upstream results", lambda: BoundedCache(_MOST_SHARED_LINES)).get(self._key, results)
        )
        if not self.results:
            for event in self.events:
                after_each(event)
        self.results, self.baskets = [], []

    @cached_property
    def _key(self) -> Hashable:
        """Everything but the market that can change a result."""
        rules, span = self.definition.model_dump_json(), (self.events[0].effective_date, self._until)
        upstream = tuple(each._key for each in self.upstream.values())
        return rules, span, self.decisions.model_dump_json(), self.backward_assumption, upstream

    def result_by(self, day: date) -> Upstream:
        self._shared += map(Upstream.slim, self.results[len(self._shared) :])
        return [each for each in self._shared if each.effective_date <= day][-1]
