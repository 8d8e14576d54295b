"""The parents' levels, for comparison. A parent can be far larger than its index, so no client file waits for it."""

from datetime import date

from django.db import transaction

from indexapp.core.frames import pack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Queue
from indexapp.indices import extracts
from indexapp.indices.catalogue import definition_of, index_ids, index_name
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import published_currencies
from indexapp.marketdata.snapshots import current_imports, market_of
from methodologies import Market
from methodologies.host import in_currencies

PARENTS_JOB = "closes.parents"


def compare(state: LiveIndex, market: Market) -> None:
    """Over the days that the index has published. The caller saves."""
    assert state.last_day is not None
    first = date.fromisoformat(state.events[0]["effective_date"])
    definition = in_currencies(definition_of(state.index_id), published_currencies(state.index_id))
    levels, state.parent_warnings = extracts.parent(definition, market, first, state.last_day)
    state.parent = pack(levels)


@transaction.atomic
def queue_comparison() -> None:
    waiting = Job.objects.filter(kind=PARENTS_JOB, status=Job.Status.QUEUED).select_for_update(skip_locked=True)
    if not waiting.first():
        enqueue(PARENTS_JOB, "Calculate the parents' levels", queue=Queue.BACKGROUND)


@transaction.atomic
def compare_all(job: JobContext) -> None:
    # The data is read after the wait, so that an older run can never overwrite a newer one.
    lock_until_commit("parents")
    market = market_of(current_imports())
    states = list(LiveIndex.objects.filter(index_id__in=index_ids()).exclude(last_day=None).defer("composition"))
    for place, state in enumerate(states):
        job.progress(place / len(states), index_name(state.index_id))
        compare(state, market)
    # Written last, so that a close never waits for a row that this has locked.
    for state in states:
        state.save(update_fields=["parent", "parent_warnings"])
