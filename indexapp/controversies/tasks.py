from typing import Any

from django.dispatch import receiver

from indexapp.controversies.models import Ruling
from indexapp.rebalances.models import Rebalance, Status
from indexapp.rebalances.services import deciding
from indexapp.rebalances.services.removals import require_not_overtaken, take_out_of_proformas
from indexapp.rebalances.signals import calculated, published


@receiver(calculated)
def submit_removal(rebalance: Rebalance, **_: Any) -> None:
    """Proposing a removal was its submission, so it goes to the approver as soon as it has a result."""
    ruling = Ruling.objects.filter(rebalance=rebalance).first()
    if ruling and rebalance.status == Status.DRAFT and ruling.proposed_by.is_analyst and ruling.proposed_by.is_active:
        deciding.submit(ruling.proposed_by, rebalance)


@receiver(published)
def bar_from_proformas(rebalance: Rebalance, **_: Any) -> None:
    for removal in rebalance.removals.all():
        # A removal can be published from its rebalance's page too, without passing through the case.
        require_not_overtaken(removal.index_id, removal.company_id, removal.effective_date)
        take_out_of_proformas(removal, rebalance.prepared_by)
