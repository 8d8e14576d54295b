"""Indices that rest on the results of others."""

from collections.abc import Iterable
from datetime import date

from methodologies.definitions.catalogue import Catalogue, catalogue_of, installed_catalogue
from methodologies.definitions.schema import Definition, Version
from methodologies.definitions.timetable import events_in, special_event, timetable_of
from methodologies.errors import DefinitionError
from methodologies.rules.components import ComponentUniverse
from methodologies.schedule.calendars import business_days
from methodologies.schedule.closures import NO_CLOSURES, Closures
from methodologies.schedule.events import Event, EventKind


def rests_on(definition: Definition, effective_date: date) -> tuple[str, ...]:
    """The catalogue ids whose results the rules of that date read directly. A removal reads none."""
    return _declared([definition.version_on(effective_date)])


def ever_rests_on(definition: Definition) -> tuple[str, ...]:
    return _declared(definition.versions)


def _declared(versions: Iterable[Version]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for version in versions for rule in version.rules for name in rule.rests_on()))


def rested_on(definition: Definition, index_id: str) -> Definition:
    """The definition of an index that this one rests on, from this one's catalogue."""
    return catalogue_of(definition).definition(index_id)


def upstream_definitions(definition: Definition) -> list[Definition]:
    """Every index that this one rests on in any version, directly or through others, each after its own upstream."""
    ids = in_order(ever_rests_on(definition), with_upstream=True, catalogue=catalogue_of(definition))
    return [rested_on(definition, name) for name in ids]


def in_order(ids: Iterable[str], *, with_upstream: bool = False, catalogue: Catalogue | None = None) -> list[str]:
    """Sorts ids so that each follows all that it rests on in any version. `with_upstream` adds those not given."""
    given, known = dict.fromkeys(ids), catalogue or installed_catalogue()
    ordered: dict[str, None] = {}

    def visit(name: str, path: tuple[str, ...]) -> None:
        if name in path:
            raise DefinitionError(f"{name} rests on itself: {' rests on '.join([*path, name])}.")
        if name not in ordered:
            for other in ever_rests_on(known.definition(name)):
                visit(other, (*path, name))
            ordered[name] = None

    for name in given:
        visit(name, ())
    return [name for name in ordered if with_upstream or name in given]


def components_of(definition: Definition, day: date | None = None) -> tuple[str, ...]:
    """The ids of the indices whose constituents a composite holds, ever or on a day. Empty for any other index."""
    versions = definition.versions if day is None else (definition.version_on(day),)
    rules = (rule for version in versions for rule in version.rules)
    return tuple(dict.fromkeys(name for rule in rules if isinstance(rule, ComponentUniverse) for name in rule.indices))


def parent_universes(definition: Definition) -> tuple[str, ...]:
    """The lists in `memberships` that make up the parent: its own, or a composite's components' parents."""
    components = (rested_on(definition, name) for name in components_of(definition))
    return tuple(dict.fromkeys(name for each in components for name in parent_universes(each))) or (definition.parent,)


def upstream_event(
    upstream: Definition, event: Event, dependent: Definition | None = None, closures: Closures = NO_CLOSURES
) -> Event:
    """The event of `upstream` that goes with a dependent index's: its last scheduled one by that effective date.

    Its own holidays can make that a day or two earlier, and those of `dependent` a day or two later. A special
    rebalance goes with a special rebalance, unless it is in the schedule of `dependent`: that one follows the indices
    that have it too, and leaves the others as they are.
    """
    timetable = timetable_of(upstream, closures)
    day = event.effective_date
    eve = business_days(dependent.calendar, closures).eve_of_next(day) if dependent else day
    scheduled, on_or_before = timetable.latest(eve), timetable.calendar.on_or_before
    effective = on_or_before(event.effective_date)
    year = event.effective_date.year
    if dependent and event.kind is EventKind.SPECIAL and event in events_in(dependent, year, closures):
        return scheduled
    if event.kind is EventKind.SPECIAL and not (scheduled.kind.adds and scheduled.effective_date >= effective):
        return special_event(upstream, on_or_before(event.reference_date), effective, closures)
    return scheduled
