from typing import Any

from django.dispatch import receiver

from indexapp.controversies.models import Ruling
from indexapp.rebalances.models import Rebalance, Status
from indexapp.rebalances.services import deciding
from indexapp.rebalances.services.removals import take_out_of_proformas
from indexapp.rebalances.signals import calculated, published


@receiver(calculated)
def submit_removal(rebalance: Rebalance, **_: Any) -> None:
    """Proposing a removal was its submission, so it goes to the approver as soon as it has a result."""
    ruling = Ruling.objects.filter(rebalance=rebalance).first()
    if ruling is None or rebalance.status != Status.DRAFT or rebalance.run is None:
        return
    # Its proposer may have left since; whoever asked for the calculation then submits it.
    analysts = [each for each in (ruling.proposed_by, rebalance.run.by) if each and each.is_analyst and each.is_active]
    if analysts:
        deciding.submit(analysts[0], rebalance)


@receiver(published)
def bar_from_proformas(rebalance: Rebalance, **_: Any) -> None:
    """A corrected price leaves the bar as it was."""
    for removal in rebalance.removals.current() if rebalance.corrects_id is None else ():
        take_out_of_proformas(removal, rebalance.prepared_by, rebalance.company_names)
