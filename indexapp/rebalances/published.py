"""How far each index's schedule has been published."""

from datetime import date

from django.db.models import Max

from indexapp.indices.catalogue import index_ids
from indexapp.rebalances.models import STANDING, Rebalance
from methodologies import EventKind


def last_published() -> dict[str, date]:
    """The scheduled date of each index's latest published event. A withheld index has no schedule, so is left out."""
    standing = Rebalance.objects.filter(status__in=STANDING, index_id__in=index_ids())
    return dict(standing.exclude(kind=EventKind.REMOVAL.value).values_list("index_id").annotate(Max("scheduled_date")))
