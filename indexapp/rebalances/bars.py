"""How long a removed company stays out, and which of the index's other rebalances hold it meanwhile."""

from datetime import date

from django.db.models import QuerySet

from indexapp.core.errors import Refused
from indexapp.core.frames import unpack
from indexapp.indices.catalogue import definition_of
from indexapp.indices.schedule import msa_bar_ends
from indexapp.rebalances.models import OPEN, STANDING, Rebalance, Removal, Status
from methodologies import Definition, EventKind


def _has_bar(definition: Definition, day: date) -> bool:
    return any(rule.kind == "msa_bar" for rule in definition.version_on(day).rules)


def promised_bar(index_id: str, day: date) -> date | None:
    """When a company removed on that day can return. None unless every version until then has the bar."""
    definition = definition_of(index_id)
    ends = msa_bar_ends(definition, day)
    changes = [each.effective for each in definition.versions if each.effective and day < each.effective < ends]
    return ends if all(_has_bar(definition, each) for each in (day, *changes)) else None


def free_from(removal: Removal) -> date:
    """The bar's end or, under a version without one, the first selection whose reference date follows the removal."""
    definition = definition_of(removal.index_id)
    selections = Rebalance.objects.filter(
        index_id=removal.index_id,
        status__in=[*OPEN, *STANDING],
        kind__in=[kind.value for kind in EventKind if kind.adds],
        reference_date__gt=removal.effective_date,
    )
    unbarred = [day for day in selections.values_list("effective_date", flat=True) if not _has_bar(definition, day)]
    return min([msa_bar_ends(definition, removal.effective_date), *unbarred])


def lists_company(rebalance: Rebalance, company_id: str) -> bool:
    if rebalance.run is None:
        return False
    lines = unpack(rebalance.run.lines, ["company_id", "status"])
    return bool(((lines["company_id"] == company_id) & (lines["status"] == "in")).any())


def _adds_company(rebalance: Rebalance, company_id: str) -> bool:
    """Whether the company is new to the index: all of its lines that the rebalance touches are additions."""
    assert rebalance.run is not None
    lines = unpack(rebalance.run.lines, ["company_id", "change"])
    return set(lines["change"][lines["company_id"] == company_id]) - {""} == {"addition"}


def holding_barred(removal: Removal) -> QuerySet[Rebalance]:
    """The rebalances, not yet in effect, whose pro-forma holds the company on a date when it is barred."""
    pending = Rebalance.objects.filter(
        index_id=removal.index_id,
        status__in=[*OPEN, Status.PUBLISHED],
        effective_date__gte=removal.effective_date,
        effective_date__lt=free_from(removal),
    ).exclude(kind=EventKind.REMOVAL.value)
    holding = [each.pk for each in pending.with_run() if each.run is None or lists_company(each, removal.company_id)]
    return Rebalance.objects.filter(pk__in=holding).order_by("pk")


def why_overtaken(index_id: str, company_id: str, day: date, name: str = "") -> str:
    """A later rebalance that is in effect cannot be replaced, and its basket would bring the company back."""
    name = name or company_id
    since = Rebalance.objects.filter(index_id=index_id, status=Status.EFFECTIVE, effective_date__gte=day)
    for rebalance in since.exclude(kind=EventKind.REMOVAL.value).with_run().order_by("-effective_date"):
        if rebalance.effective_date == day:
            if _adds_company(rebalance, company_id):
                return (
                    f"{name} joined the {rebalance.index_name} after the close of {day}. Date its removal after that."
                )
        elif lists_company(rebalance, company_id):
            return (
                f"The {rebalance} is in effect and holds {name}, so it would undo a removal on {day}. "
                f"Propose one dated after {rebalance.effective_date} instead."
            )
    return ""


def require_not_overtaken(index_id: str, company_id: str, day: date, name: str = "") -> None:
    if overtaken := why_overtaken(index_id, company_id, day, name):
        raise Refused(overtaken)
