"""Drafts that start by themselves once their data is in."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from indexapp.core.locks import lock_until_commit
from indexapp.indices.catalogue import definition_of
from indexapp.indices.schedule import events_between
from indexapp.marketdata.snapshots import price_span
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.published import last_published
from indexapp.rebalances.services.preparing import create

_LOOK_AHEAD = timedelta(100)


@transaction.atomic
def prepare_due_drafts() -> list[Rebalance]:
    """Each published index's next event, once prices reach its price date.

    Only the next, because the one after starts from its result. An event that anyone has attempted is left alone, so
    a withdrawn draft stays withdrawn.
    """
    lock_until_commit("automatic drafts")
    prices, drafts = price_span(), []
    for index_id, last in sorted(last_published().items()):
        definition = definition_of(index_id)
        for event in events_between(definition, last + timedelta(1), timezone.localdate() + _LOOK_AHEAD)[:1]:
            if (
                prices
                and event.price_date <= prices[1]
                and not Rebalance.objects.of_event(index_id, event.effective_date).exists()
            ):
                drafts.append(create(None, definition, event))
    return drafts
