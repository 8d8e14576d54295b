"""The daily close. Running it again does no harm, and it catches up the days that it missed."""

import logging
import traceback
from collections.abc import Callable
from datetime import date

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

import methodologies
from indexapp.closes import parents
from indexapp.closes.calculation import Live, calculate
from indexapp.closes.checks import first_hold
from indexapp.closes.corrections import find_correction
from indexapp.closes.daily import inputs_digest, live_index_ids
from indexapp.closes.publisher import Publisher
from indexapp.closes.reissues import refresh_proformas
from indexapp.core import audit
from indexapp.core.frames import pack
from indexapp.core.jobs import JobContext
from indexapp.core.turns import take_turn
from indexapp.indices import extracts
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import DailyClose, LiveIndex
from indexapp.indices.published import gather_log
from indexapp.marketdata.snapshots import current_imports, price_span
from indexapp.rebalances.inputs import standing_run_ids
from indexapp.rebalances.models import Rebalance, Status
from methodologies import MethodologyError
from methodologies.phrases import counted

_LATE_NEWS = "It reflects a rebalance or a corporate event that became known after it was written."

Progress = Callable[[float, str], None]
logger = logging.getLogger(__name__)


def run_close(job: JobContext) -> dict[str, str]:
    """Each index is closed in a transaction of its own, so that one that fails does not stop the others."""
    index_ids, outcomes = live_index_ids(), {}
    for place, index_id in enumerate(index_ids):

        def report(fraction: float, step: str, place: int = place, index_id: str = index_id) -> None:
            job.progress((place + fraction) / len(index_ids), f"{index_id}: {step}")

        inputs = inputs_digest(index_id)
        try:
            outcomes[index_id] = _close(index_id, inputs, report)
        except MethodologyError as error:
            outcomes[index_id] = _record_failure(index_id, inputs, str(error))
        except Exception as error:
            logger.exception("The daily close of %s failed.", index_id)
            job.log(traceback.format_exc())
            reason = (
                f"An unexpected error ({type(error).__name__}) stopped it. The log of job {job.id} has the details."
            )
            outcomes[index_id] = _record_failure(index_id, inputs, reason)
        job.log(f"{index_id}: {outcomes[index_id]}")
    parents.queue_comparison()
    return outcomes


@transaction.atomic
def _close(index_id: str, inputs: str, report: Progress) -> str:
    take_turn(f"index {index_id}")
    today, prices = timezone.localdate(), price_span()
    assert prices is not None
    priced_until = min(today, prices[1])
    report(0, "calculating")
    live = calculate(definition_of(index_id), current_imports(), standing_run_ids(index_id), priced_until)
    state = LiveIndex.objects.get_or_create(index_id=index_id)[0]
    stop = (live.error.day, str(live.error), False) if live.error else (None, "", False)
    days: list[date] = []
    if live.history is not None:
        last = DailyClose.objects.filter(index_id=index_id).aggregate(last=Max("date"))["last"]
        if last:
            find_correction(live)
        if hold := first_hold(live, last):
            stop = (hold.day, hold.reason, True)
            live = calculate(live.definition, live.import_ids, live.run_ids, date.fromordinal(hold.day.toordinal() - 1))
        if live.history is not None:
            days = [day for day in live.history.days if last is None or day > last]
            tomorrow = _publish(live, last, days, report)
            stop = (tomorrow.day, str(tomorrow), False) if tomorrow and not stop[1] else stop
            _describe(state, live, max([*days, last or date.min]))
            gather_log(index_id, live.definition.currencies)
    try:
        refresh_proformas(live, priced_until, today)
    except MethodologyError as error:
        state.warnings = [f"A pending pro-forma cannot be brought up to date. {error}", *state.warnings]
    _record_state(state, inputs, *stop)
    published = f"published {counted(len(days), 'day')}" if days else "nothing new"
    return f"{published}; stopped on {stop[0]}: {stop[1]}" if stop[1] else published


def _publish(live: Live, last: date | None, days: list[date], report: Progress) -> methodologies.LevelError | None:
    assert live.history is not None
    publisher, index_id, tomorrow = Publisher(live), live.definition.id, None
    if last in live.history.days:
        tomorrow = publisher.publish_outlook(last, _LATE_NEWS)
    for place, day in enumerate(days):
        report(place / len(days), f"publishing {day}")
        publisher.publish_close(day, "")
        tomorrow = publisher.publish_outlook(day, "")
    if days:
        span = f"{days[0]} to {days[-1]}" if len(days) > 1 else str(days[0])
        summary = f"Published the levels and files of {index_id} for {span}."
        audit.record(None, "close.published", LiveIndex(index_id=index_id), summary, imports=live.import_ids[-1])
    due = Rebalance.objects.filter(
        run__in=live.run_ids, status=Status.PUBLISHED, effective_date__lte=live.history.days[-1]
    )
    for rebalance in due.order_by("effective_date"):
        Rebalance.objects.filter(pk=rebalance.pk).update(status=Status.EFFECTIVE)
        audit.record(
            None, "rebalance.effective", rebalance, f"Took effect after the close of {rebalance.effective_date}."
        )
    return tomorrow


def _describe(state: LiveIndex, live: Live, last_day: date) -> None:
    assert live.history is not None
    history, days = live.history, live.history.days
    if days[-1] < last_day:
        # Late bad data has cut the calculation short of what is published; the earlier analytics stay.
        return
    state.last_day, state.warnings = last_day, history.warnings
    state.required_removals = _required_removals(live, last_day)
    state.events = extracts.events(history, live.baskets)
    state.composition = pack(extracts.composition(history, live.market))
    if state.parent is None:
        parents.compare(state, live.market)


def _required_removals(live: Live, day: date) -> list[dict[str, str]]:
    assert live.history is not None
    try:
        held = live.history.holdings(day, "open")
    except methodologies.LevelError:
        held = live.history.holdings(day)
    reasons = methodologies.required_removals(live.definition, live.market, day, held.index)["reason"]
    names = live.market.securities(day)["name"]
    return [{"security_id": each, "name": names[each], "reason": reasons[each]} for each in reasons.index]


def _record_state(state: LiveIndex, inputs: str, day: date | None, reason: str, can_release: bool) -> None:
    if reason and (day, reason) != (state.stopped_on, state.stop_reason):
        when = f" from {day}" if day else ""
        audit.record(None, "close.held_back", state, f"Held back {state.index_id}{when}. {reason}")
    state.stopped_on, state.stop_reason, state.can_release = day, reason, can_release
    state.checked_at, state.checked_inputs = timezone.now(), inputs
    state.save()


@transaction.atomic
def _record_failure(index_id: str, inputs: str, reason: str) -> str:
    _record_state(LiveIndex.objects.get_or_create(index_id=index_id)[0], inputs, None, reason, False)
    return f"stopped: {reason}"
