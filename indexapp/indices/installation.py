"""The release's catalogue joined with the committee's own definitions and closures, as every process sees it."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from json import loads

from django.db import connection
from django.http import HttpRequest, HttpResponseBase

from indexapp.indices.models import StoredDefinition
from indexapp.marketdata.closures import stored_closures
from methodologies import Catalogue, Closures, Definition, DefinitionError, catalogue_ids, installed_catalogue
from methodologies.host import NO_CLOSURES, Version, ever_rests_on, parse_definition, shipped_definition

_seen: ContextVar[list["Installation"] | None] = ContextVar("installation_seen", default=None)
_STAMP = """
SELECT count(*), max(adopted_at), (
    SELECT max(record.at) FROM marketdata_importfile file JOIN marketdata_import record ON record.id = data_import_id
    WHERE file.dataset = 'closures'
) FROM indices_storeddefinition
"""


@dataclass(frozen=True)
class Installation:
    """What this installation knows: its indices, where their definitions came from, and its closures of exchanges.

    Each mapping is by index id.
    """

    ids: list[str] = field(default_factory=list)
    changed: dict[str, Definition] = field(default_factory=dict)
    """The committee's own indices, and those of the release that have a version of the committee's."""
    records: dict[str, list[StoredDefinition]] = field(default_factory=dict)
    held_back: dict[str, list[Version]] = field(default_factory=dict)
    """The release's versions that would have overridden one of the committee's."""
    withheld: dict[str, str] = field(default_factory=dict)
    """Why an index cannot be used since an upgrade."""
    closures: Closures = NO_CLOSURES

    @cached_property
    def catalogue(self) -> Catalogue:
        """What the engine is handed: the release, its extensions and all that the committee has approved."""
        return installed_catalogue().with_definitions(self.changed.values()).without(self.withheld)

    def is_own(self, index_id: str) -> bool:
        return index_id in self.records and self.records[index_id][0].effective is None

    def record_of(self, index_id: str, version: Version) -> StoredDefinition | None:
        """The approval that brought the version; None if it came with the release."""
        records = reversed(self.records.get(index_id, []))
        return next((record for record in records if record.effective in (version.effective, None)), None)


def installation() -> Installation:
    """What this installation knows now. One small query tells whether any process has changed that since."""
    if seen := _seen.get():
        return seen[0]
    with connection.cursor() as cursor:
        cursor.execute(_STAMP)
        found = _assembled(cursor.fetchone())
    if seen is not None:
        seen.append(found)
    return found


def one_look_middleware(respond: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """A request that only reads looks once. One that writes looks each time, since it may have waited for a lock."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        token = _seen.set([] if request.method in ("GET", "HEAD") else None)
        try:
            return respond(request)
        finally:
            _seen.reset(token)

    return middleware


@lru_cache(maxsize=1)
def _assembled(stamp: tuple[object, ...]) -> Installation:
    found, shipped = Installation(closures=stored_closures() if stamp[-1] else NO_CLOSURES), catalogue_ids()
    for record in StoredDefinition.objects.order_by("pk"):
        found.records.setdefault(record.index_id, []).append(record)
    for index_id, records in found.records.items():
        try:
            from_release = index_id in shipped and not found.is_own(index_id)
            start = shipped_definition(index_id) if from_release else _parsed(records[0])
            found.changed[index_id], held_back = _joined(start, records)
            found.held_back[index_id] = held_back if from_release else []
        except DefinitionError as error:
            found.withheld[index_id] = f"This release cannot read the committee's definition of {index_id}. {error}"
    taken = {index_id for index_id in shipped if found.is_own(index_id)}
    needed = {other for definition in found.changed.values() for other in ever_rests_on(definition)}
    if taken or found.withheld or needed.difference(shipped, found.changed):
        _withhold_dependants(found, shipped, taken)
    found.ids.extend(each for each in dict.fromkeys([*shipped, *found.records]) if each not in found.withheld)
    return found


def _withhold_dependants(found: Installation, shipped: list[str], taken: set[str]) -> None:
    """An index cannot be used without those that it rests on, nor with another that has the id of one of them."""
    usable = {each: shipped_definition(each) for each in shipped if each not in found.withheld} | found.changed
    for index_id, definition in usable.items():
        if not found.is_own(index_id) and (clash := taken.intersection(ever_rests_on(definition))):
            found.withheld[index_id] = (
                f"{index_id} rests on the release's {min(clash)}, but that id is an index of the committee's own."
            )
    while True:
        usable = {index_id: each for index_id, each in usable.items() if index_id not in found.withheld}
        lacking = {name: other for name, each in usable.items() for other in ever_rests_on(each) if other not in usable}
        if not lacking:
            return
        for index_id, other in lacking.items():
            cause = found.withheld.get(other, "Neither this release nor an installed extension has it.")
            found.withheld[index_id] = f"{index_id} rests on {other}, which cannot be used. {cause}"


def _parsed(record: StoredDefinition) -> Definition:
    return parse_definition(loads(record.definition), str(record), installed_catalogue())


def _joined(start: Definition, records: Sequence[StoredDefinition]) -> tuple[Definition, list[Version]]:
    """From the committee's first dated version on, only its versions count. Each replaces any from its date on."""
    dated: dict[date, Version] = {}
    for record in records:
        if record.effective:
            dated = {day: version for day, version in dated.items() if day < record.effective}
            dated[record.effective] = _parsed(record).version_on(record.effective)
    if not dated:
        return start, []
    earlier = [version for version in start.versions if not version.effective or version.effective < min(dated)]
    versions = (*earlier, *dated.values())
    return start.model_copy(update={"versions": versions}), list(start.versions[len(earlier) :])
