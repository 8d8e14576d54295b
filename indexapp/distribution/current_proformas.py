"""The pro-formas that the portal leads with."""

from datetime import date
from typing import Any

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, When

from indexapp.distribution.layouts.constituents import count_in_csv
from indexapp.distribution.models import FileKind, PublishedFile, PublishedFileQuerySet
from indexapp.distribution.removal_lists import leavers_of
from indexapp.rebalances.models import STANDING, Rebalance, Status
from methodologies import EventKind

_Event = tuple[str, date, bool]
"""An index, an effective date and whether it is a removal: a day's removals are one event, after any rebalance."""


def current_proformas(
    standing: QuerySet[Rebalance], files: PublishedFileQuerySet
) -> dict[str, list[tuple[Rebalance, list[PublishedFile]]]]:
    """By index and in order, those of its last effective date and any that are still to come, with their files.

    Each rebalance has the `constituents`, `additions` and `deletions` that go with those files.
    """
    events = _events(standing)
    current = files.filter(rebalance__in=[each for same in events.values() for each in same]).latest_revisions()
    # These may list other constituents than the result did.
    revised = Q(format="csv") & (Q(revision__gt=1) | Q(kind=FileKind.REMOVAL))
    issued: dict[_Event, list[Any]] = {}
    for file in current.annotate(listed=Case(When(revised, then="content"))).order_by("pk"):
        issued.setdefault((file.index_id, file.date, file.kind == FileKind.REMOVAL), []).append(file)
    found: dict[str, list[tuple[Rebalance, list[PublishedFile]]]] = {}
    for event, same in sorted(events.items()):
        rebalance, own = same[0], issued.get(event, [])
        if listed := next((file.listed for file in own if file.listed), None):
            rebalance.constituents = count_in_csv(bytes(listed))
        if len(same) > 1:
            rebalance.deletions = len(leavers_of(same))
        found.setdefault(rebalance.index_id, []).append((rebalance, own))
    return found


def _events(standing: QuerySet[Rebalance]) -> dict[_Event, list[Any]]:
    own = Rebalance.objects.filter(index_id=OuterRef("index_id"), status__in=STANDING)
    last_day = Subquery(own.order_by("-effective_date").values("effective_date")[:1])
    shown = standing.filter(Q(status=Status.PUBLISHED) | Q(effective_date=last_day)).defer("judgements")
    # Only these figures, because a large index's whole summary is a megabyte.
    counts = {name: F(f"run__summary__{name}") for name in ("constituents", "additions", "deletions")}
    events: dict[_Event, list[Any]] = {}
    for each in shown.annotate(**counts):
        events.setdefault((each.index_id, each.effective_date, each.kind == EventKind.REMOVAL), []).append(each)
    return events
