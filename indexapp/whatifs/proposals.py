"""What a what-if would become, and why it may not."""

import re
from collections.abc import Sequence
from datetime import date

from django.db.models import Max

from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.names import universe_name
from indexapp.indices.catalogue import all_definitions, current_catalogue, definition_of, index_ids
from indexapp.indices.installation import installation
from indexapp.indices.models import DailyClose
from indexapp.indices.schedule import event_on
from indexapp.marketdata.snapshots import loaded_universes
from indexapp.rebalances.models import OPEN, STANDING, Rebalance, Status
from indexapp.whatifs.drafts import as_it_stood
from indexapp.whatifs.edits import SETTINGS, Conflict, edits_between, merged
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.origins import BaseComparison
from indexapp.whatifs.wording import Wording
from methodologies import (
    Definition,
    DefinitionError,
    ScheduleError,
    catalogue_ids,
    in_order,
    parent_universes,
    rests_on,
    upstream_event,
)
from methodologies.host import (
    Methodology,
    Treatment,
    Version,
    component_calendars,
    ever_rests_on,
    listing,
    upstream_definitions,
)

_LONGEST_ID = 60
_OF_THE_BASE = ("former_names", "tickers", "launch_date", "currency_launch_dates", "first_value_date")
_INSTEAD = "Propose it as a new index instead."


def as_new_index(draft: Definition, base: Definition, index_id: str, name: str, summary: str) -> Definition:
    """What only identifies the base, such as its tickers and launch date, is left behind."""
    name = " ".join(name.split())
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", index_id) or len(index_id) > _LONGEST_ID:
        raise InvalidInput(f"An id is lower-case words joined by hyphens, with at most {_LONGEST_ID} characters.")
    if not name:
        raise InvalidInput("A new index needs a name.")
    last = draft.versions[-1].model_copy(update={"summary": summary})
    fields = {"id": index_id, "name": name, "versions": (*draft.versions[:-1], last)}
    inherited = [each for each in _OF_THE_BASE if getattr(draft, each) == getattr(base, each)]
    own = {each: Definition.model_fields[each].get_default() for each in inherited}
    if draft.family == base.family:
        own |= {"family": "own", "family_title": "Own indices"}
    if draft.methodology == base.methodology:
        source = f"after the {base.methodology.title}, {base.methodology.edition}"
        own["methodology"] = Methodology(title=f"{name} Methodology", edition=source)
    return draft.model_copy(update=fields | own)


def renamed(draft: Definition, index_id: str, name: str) -> Definition:
    """A new index under another name, which its methodology takes too."""
    name = " ".join(name.split())
    methodology = draft.methodology.model_copy(update={"title": f"{name} Methodology"})
    return draft.model_copy(update={"id": index_id, "name": name, "methodology": methodology})


def as_version(
    draft: Definition, base: Definition, effective: date, summary: str, origin: Definition | None = None
) -> Definition:
    """The base with the draft's edits to `origin` made from that date on, and no other change.

    They are made on the version in force on that date and on each later one, which keeps its date and its own changes.
    With no `origin` there are no edits to tell apart: the draft stands whole, in place of any later version.
    """
    if differing := [name.replace("_", " ") for name in SETTINGS if getattr(draft, name) != getattr(base, name)]:
        raise Refused(
            f"A version cannot change the {listing(differing)}: that would hold for the whole history. {_INSTEAD}"
        )
    replaced = replaced_dates(base, effective)
    ours = {record.effective for record in installation().records.get(base.id, [])}
    if fixed := [day for day in replaced if day not in ours]:
        raise Refused(f"The {base.name} has a version dated {fixed[-1]}. A new one must be dated later.")
    in_force, later = base.version_on(effective), [each for each in base.versions if each.effective in replaced]
    first, following = draft.versions[-1], []
    if origin is not None:
        first = _edited(base, in_force, origin, draft)
        following = [_edited(base, each, origin, draft) for each in later if each is not in_force]
        if in_force.effective == effective and not summary.startswith(f"{in_force.summary} "):
            summary = f"{in_force.summary} {summary}"
    if not edits_between(as_it_stood(base, in_force), as_it_stood(base, first)):
        raise Refused(f"On {effective} the what-if would give the same rules and schedule as the {base.name} has.")
    earlier = [each for each in base.versions if each.effective not in replaced]
    dated = first.model_copy(update={"effective": effective, "summary": summary})
    return base.model_copy(update={"versions": (*earlier, dated, *following)})


def _edited(base: Definition, version: Version, origin: Definition, draft: Definition) -> Version:
    """One of the base's versions, with the draft's edits."""
    when = f"the rules of {version.effective}" if version.effective else "the first rules"
    way_on = f"Date it on or after {base.versions[-1].effective}, when the rules that it started from apply."

    def keep_own(conflict: Conflict) -> bool:
        # A list or a whole rule would bring another version's part of it along.
        if isinstance(conflict.own, list | dict):
            place = Wording(origin, as_it_stood(base, version), draft).place(conflict.path)
            raise Refused(f"The what-if's edit to “{place}” builds on a change that {when} do not have. {way_on}")
        return True

    try:
        found = merged(origin, draft, as_it_stood(base, version), keep_own).versions[-1]
    except DefinitionError as error:
        raise Refused(f"The what-if's edits and {when} do not make a whole index. {error} {way_on}") from None
    return version.model_copy(update={"rules": found.rules, "schedule": found.schedule})


def require_current_proposal(whatif: WhatIf) -> None:
    """Refuses a proposal that something since has overtaken."""
    assert whatif.proposed is not None
    if whatif.effective:
        against_base, summary = BaseComparison(whatif), whatif.proposed.version_on(whatif.effective).summary
        changed = f"The {against_base.base.name} has changed since this was proposed."
        if against_base.base_changes:
            raise Refused(f"{changed} {against_base.what_changed()} An analyst must bring it up to date.")
        now = as_version(against_base.own, against_base.base, whatif.effective, summary, against_base.origin)
        if now != whatif.proposed:
            raise Refused(
                f"{changed} The proposal would no longer make just the what-if's own edits. "
                "Reject it, so that it can be proposed anew."
            )
    require_adoptable(whatif.proposed, whatif.effective)


def replaced_dates(base: Definition, effective: date) -> list[date]:
    """Of the versions from that date on."""
    return [each.effective for each in base.versions if each.effective and each.effective >= effective]


def require_adoptable(proposed: Definition, effective: date | None) -> None:
    """Checked when it is proposed, and again at each approval."""
    require_known_components(proposed)
    others = [each for each in all_definitions() if each.id != proposed.id]
    if effective is None:
        _require_new(proposed, others)
    else:
        _require_history_kept(proposed, effective)
        _require_open_events_kept(proposed, effective)
        _require_published_dependants_kept(proposed, effective)


def require_known_components(definition: Definition) -> None:
    """Each index that it rests on must be one that the instance runs, and none of them may rest on it."""
    upstream = in_order(ever_rests_on(definition), with_upstream=True, catalogue=current_catalogue())
    if definition.id in upstream:
        raise Refused(f"The {definition.name} would rest on itself.")


def require_same_upstream(imported: Definition, filename: str) -> None:
    """A file may carry the indices that it rests on. It would run on this instance's, so those must be the same."""
    for carried in upstream_definitions(imported):
        if carried.id not in index_ids():
            raise InvalidInput(
                f"{filename} rests on the {carried.name} ({carried.id}), which is not an index here. "
                "Import that index and have it adopted first."
            )
        if carried != definition_of(carried.id):
            raise InvalidInput(
                f"{filename} carries other rules for the {carried.name} than it has here. "
                "To rest on the rules that it has here, delete the file's upstream section."
            )


def open_rebalances(index_id: str, effective: date) -> list[Rebalance]:
    """The unpublished ones to which a version of that date applies."""
    found = Rebalance.objects.filter(index_id=index_id, effective_date__gte=effective)
    return list(found.filter(status__in=[*OPEN, Status.FAILED]).order_by("pk"))


def redirected_rebalances(
    proposed: Definition, effective: date, statuses: Sequence[str] = (*OPEN, Status.FAILED)
) -> list[Rebalance]:
    """Other indices' rebalances, by default the unpublished ones, that would rest on another event of this index."""
    base, closures = definition_of(proposed.id), installation().closures
    readers = {each.id: each for each in all_definitions() if base.id in ever_rests_on(each)}
    later = Rebalance.objects.filter(index_id__in=readers, status__in=statuses, effective_date__gte=effective)
    return [
        rebalance
        for rebalance in later.exclude(kind="removal").order_by("effective_date", "pk")
        if base.id in rests_on(reader := readers[rebalance.index_id], rebalance.effective_date)
        and len({upstream_event(each, rebalance.event, reader, closures) for each in (base, proposed)}) > 1
    ]


def published_until(index_id: str) -> date | None:
    """The last day with a published level or rebalance."""
    rebalances = Rebalance.objects.filter(index_id=index_id, status__in=STANDING).aggregate(day=Max("effective_date"))
    closes = DailyClose.objects.filter(index_id=index_id).aggregate(day=Max("date"))
    return max(filter(None, (rebalances["day"], closes["day"])), default=None)


def _require_new(proposed: Definition, others: list[Definition]) -> None:
    if proposed.id in {*catalogue_ids(), *current_catalogue().series_ids(), *installation().records}:
        raise Refused(f"There is already an index with the id {proposed.id}.")
    if proposed.name.casefold() in {each.name.casefold() for each in others}:
        raise Refused(f"There is already an index named {proposed.name}.")
    if missing := sorted(set(parent_universes(proposed)) - loaded_universes()):
        raise Refused(f"No list of {listing(map(universe_name, missing))} is loaded. Import its memberships first.")


def _require_history_kept(proposed: Definition, effective: date) -> None:
    base = definition_of(proposed.id)
    if (until := published_until(base.id)) and effective <= until:
        raise Refused(f"The {base.name} is published up to {until}. That stands, so a version must be dated later.")
    # Levels follow the deletions of every list that any version draws on, back to the first day.
    if Treatment.of(proposed) != Treatment.of(base) or component_calendars(proposed) != component_calendars(base):
        raise Refused(f"A version cannot change the universe: past levels follow its deletions. {_INSTEAD}")


def _require_open_events_kept(proposed: Definition, effective: date) -> None:
    """A rebalance keeps the dates and the list of rules with which it was started."""
    base = definition_of(proposed.id)
    for rebalance in open_rebalances(base.id, effective):
        was, now = (_scheduled(each, rebalance.scheduled_date) for each in (base, proposed))
        if was != now and rebalance.kind not in ("special", "removal"):
            raise Refused(
                f"Rebalance {rebalance.pk}, the {rebalance}, would have other dates or run other rules under this "
                "version. Withdraw it first, or date the version later."
            )


def _scheduled(definition: Definition, day: date) -> object:
    try:
        return event_on(definition, day)
    except ScheduleError:
        return None


def _require_published_dependants_kept(proposed: Definition, effective: date) -> None:
    for rebalance in redirected_rebalances(proposed, effective, STANDING)[-1:]:
        raise Refused(
            f"The {rebalance} is published, and this version would change which event of the {proposed.name} it "
            f"rests on. Date the version after {rebalance.effective_date}."
        )
