"""Which companies are on their way out of an index, so that none is removed twice."""

from collections.abc import Collection, Iterable

from django.db.models import Q

from indexapp.core.errors import Refused
from indexapp.core.frames import unpack
from indexapp.core.locks import lock_until_commit
from indexapp.indices.models import Holdings, LiveIndex
from indexapp.rebalances.models import OPEN, Rebalance, Status
from methodologies import EventKind


def take_removal_turn(index_ids: Iterable[str]) -> None:
    """Take it before looking for another removal, so that two which start at the same moment see each other."""
    for index_id in sorted(set(index_ids)):
        lock_until_commit(f"removals from {index_id}")


def deleted_companies(rebalance: Rebalance) -> set[str]:
    if rebalance.run is None:
        return set()
    lines = unpack(rebalance.run.lines, ["company_id", "change"])
    return set(lines["company_id"][lines["change"] == "deletion"])


def removals_under_way(index_ids: Collection[str]) -> dict[tuple[str, str], Rebalance]:
    """By index and company, the removal that is to delete it and has not taken effect.

    A removal may also delete others, by exception or because the methodology requires it. A company's own comes first.
    """
    pending = Rebalance.objects.filter(
        index_id__in=index_ids, kind=EventKind.REMOVAL.value, status__in=[*OPEN, Status.FAILED, Status.PUBLISHED]
    )
    removals = list(pending.filter(Q(corrects=None) | Q(status=Status.PUBLISHED)).with_run().order_by("-pk"))
    others = {(each.index_id, company): each for each in removals for company in deleted_companies(each)}
    return others | {(each.index_id, company): each for each in removals for company in each.company_ids}


def leaving_already(name: str, removal: Rebalance) -> str:
    way_on = "" if removal.status == Status.PUBLISHED else " Decide on that one, or withdraw it, first."
    return (
        f"{name} is already being removed from the {removal.index_name} on {removal.effective_date}, "
        f"by rebalance {removal.pk}, whose status is {removal.status}.{way_on}"
    )


def require_not_leaving(rebalance: Rebalance, company_id: str, name: str) -> None:
    """Before a removal is made to delete one more company."""
    take_removal_turn([rebalance.index_id])
    other = removals_under_way([rebalance.index_id]).get((rebalance.index_id, company_id))
    if other is not None and other != rebalance:
        raise Refused(leaving_already(name, other))


def required_companies(live: LiveIndex) -> dict[str, list[dict[str, str]]]:
    """Its `required_removals`, by company. The close that found them published the holdings that are read here."""
    assert live.last_day is not None
    holdings = Holdings.objects.filter(index_id=live.index_id, date=live.last_day).order_by("revision")
    companies: dict[str, str] = {}
    for content in holdings.values_list("content", flat=True):
        lines = unpack(content, ["security_id", "company_id"])
        companies |= dict(zip(lines["security_id"], lines["company_id"], strict=True))
    found: dict[str, list[dict[str, str]]] = {}
    for each in live.required_removals:
        found.setdefault(companies[each["security_id"]], []).append(each)
    return found
