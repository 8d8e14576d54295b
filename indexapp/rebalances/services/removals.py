"""What an approved removal does to the index's other rebalances."""

from django.db.models import QuerySet

from indexapp.accounts.models import User
from indexapp.core.frames import unpack
from indexapp.indices.catalogue import definition_of
from indexapp.rebalances.models import OPEN, CommitteeException, Rebalance, Removal, Status
from indexapp.rebalances.services.preparing import create, reopen
from methodologies import EventKind, msa_bar_ends


def lists_company(rebalance: Rebalance, company_id: str) -> bool:
    if rebalance.run is None:
        return False
    lines = unpack(rebalance.run.lines, ["company_id", "status"])
    return bool(((lines["company_id"] == company_id) & (lines["status"] == "in")).any())


def holding_barred(removal: Removal) -> QuerySet[Rebalance]:
    """The rebalances, not yet in effect, whose pro-forma holds the company on a date when it is barred."""
    bar_ends = msa_bar_ends(definition_of(removal.index_id), removal.effective_date)
    pending = Rebalance.objects.filter(
        index_id=removal.index_id,
        status__in=[*OPEN, Status.PUBLISHED],
        effective_date__gte=removal.effective_date,
        effective_date__lt=bar_ends,
    ).exclude(kind=EventKind.REMOVAL.value)
    holding = [each.pk for each in pending.with_run() if each.run is None or lists_company(each, removal.company_id)]
    return Rebalance.objects.filter(pk__in=holding).order_by("pk")


def take_out_of_proformas(removal: Removal, proposer: User | None) -> None:
    """An open rebalance is calculated again. A published one cannot change, so its replacement is started."""
    cause = f"the committee removed {removal.company_id}"
    for rebalance in holding_barred(removal):
        if rebalance.status in OPEN:
            reopen(rebalance, cause)
        elif not rebalance.rivals().exists():
            reason = f"It replaces rebalance {rebalance.pk}, because {cause}."
            replacement = create(proposer, definition_of(rebalance.index_id), rebalance.event, reason)
            Rebalance.objects.filter(pk=replacement.pk).update(scheduled_date=rebalance.scheduled_date)
            for exception in rebalance.exceptions.filter(state=CommitteeException.State.SAVED):
                exception.pk, exception.rebalance = None, replacement
                exception.save()
                replacement.preparers.add(exception.by)
