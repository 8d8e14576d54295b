"""What an approved removal does to the index's other rebalances."""

from indexapp.accounts.models import User
from indexapp.indices.catalogue import definition_of
from indexapp.rebalances.bars import holding_barred as holding_barred
from indexapp.rebalances.bars import lists_company as lists_company
from indexapp.rebalances.bars import promised_bar as promised_bar
from indexapp.rebalances.bars import require_not_overtaken as require_not_overtaken
from indexapp.rebalances.models import OPEN, CommitteeException, Rebalance, Removal
from indexapp.rebalances.services.preparing import create, reopen


def take_out_of_proformas(removal: Removal, proposer: User | None, name: str = "") -> None:
    """An open rebalance is calculated again. A published one cannot change, so its replacement is started."""
    cause = f"the committee removed {name or removal.company_id}".removesuffix(".")
    for rebalance in holding_barred(removal):
        if rebalance.status in OPEN:
            reopen(rebalance, cause)
        elif not rebalance.rivals().exists():
            reason = f"It replaces rebalance {rebalance.pk}, because {cause}."
            replacement = create(proposer, definition_of(rebalance.index_id), rebalance.event, reason)
            Rebalance.objects.filter(pk=replacement.pk).update(scheduled_date=rebalance.scheduled_date)
            copy_exceptions(rebalance, replacement)


def copy_exceptions(rebalance: Rebalance, replacement: Rebalance) -> None:
    for exception in rebalance.exceptions.filter(state=CommitteeException.State.SAVED):
        exception.pk, exception.rebalance = None, replacement
        exception.save()
        replacement.preparers.add(exception.by)
