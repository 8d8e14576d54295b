"""The daily close. Running it again does no harm, and it catches up the days that it missed."""

import logging
import traceback
from collections.abc import Callable
from dataclasses import replace
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.closes import index_state, parents
from indexapp.closes.calculation import Live, calculate
from indexapp.closes.daily import inputs_digest, live_index_ids
from indexapp.closes.differences import find_correction
from indexapp.closes.file_corrections import FileReview, Withheld
from indexapp.closes.gate import Gate, Report
from indexapp.closes.gating import carried_from, gate_of, stored_findings
from indexapp.closes.holds import end_hold, record_day, record_hold
from indexapp.closes.index_state import Stop
from indexapp.closes.models import Correction
from indexapp.closes.publisher import Publisher
from indexapp.closes.reissues import refresh_proformas
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.jobs import JobContext
from indexapp.core.locks import lock_until_commit
from indexapp.indices.catalogue import definition_of, index_name
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import gather_log, last_published_day
from indexapp.marketdata.snapshots import last_priced_day, market_of
from indexapp.marketdata.withdrawing import none_withdrawn
from indexapp.quality.checking import check_data
from indexapp.quality.models import CheckRun
from indexapp.rebalances.inputs import standing_run_ids
from indexapp.rebalances.models import Rebalance, Status
from methodologies import LevelError, MethodologyError
from methodologies.host import Engine, counted

_LATE_NEWS = "It reflects a rebalance or a corporate event that became known after it was written."
_OTHER_OPEN = "The calendar has changed since it was written, and another day opens next."
# A new day has files already only if it was retracted.
_AGAIN = "The day is published again, on new data."
_MOST_STARTS = 5

Progress = Callable[[float, str], None]
logger = logging.getLogger(__name__)


class _DataMoved(Exception):
    """The data changed under an index's close, which is undone and started again."""


class _ChecksFailed(Exception):
    """The data checks broke, so they are not tried again for each of the other indices."""

    def __init__(self, error: Exception) -> None:
        super().__init__(error)
        self.error = error


def run_close(job: JobContext) -> dict[str, str]:
    """Each index is closed in a transaction of its own, so that one that fails does not stop the others.

    An error that is not the data's fails the job once the others are done, and leaves the index due for another close.
    """
    index_ids, outcomes = live_index_ids(), {}
    unexpected: list[Exception] = []
    checks_failed: _ChecksFailed | None = None
    for place, index_id in enumerate(index_ids):

        def report(fraction: float, step: str, place: int = place, index_id: str = index_id) -> None:
            job.progress((place + fraction) / len(index_ids), f"{index_name(index_id)}: {step}")

        try:
            report(0, "waiting for the data checks")
            if checks_failed:
                raise checks_failed
            outcomes[index_id] = _close_on_latest_data(index_id, report)
        except MethodologyError as error:
            outcomes[index_id] = _record_failure(index_id, inputs_digest(index_id), str(error))
        except Exception as error:
            logger.exception("The daily close of %s failed.", index_id)
            job.log(traceback.format_exc())
            if isinstance(error, _ChecksFailed):
                checks_failed = error
            unexpected.append(checks_failed.error if checks_failed else error)
            what = "the data checks" if checks_failed else "it"
            reason = (
                f"An unexpected error stopped {what}, and the close will be tried again. Job {job.id} has the details."
            )
            outcomes[index_id] = _record_failure(index_id, "", reason)
        job.log(f"{index_name(index_id)}: {outcomes[index_id]}")
    parents.queue_comparison()
    if unexpected:
        raise unexpected[0]
    return outcomes


def _checked_imports() -> list[int]:
    try:
        import_ids: list[int] = check_data().import_ids
    except MethodologyError:
        raise
    except Exception as error:
        raise _ChecksFailed(error) from error
    return import_ids


def _close_on_latest_data(index_id: str, report: Progress) -> str:
    for _ in range(_MOST_STARTS):
        # Taken first, so that whatever arrives meanwhile leaves the index due.
        inputs = inputs_digest(index_id)
        try:
            return _close(index_id, inputs, _checked_imports(), report)
        except _DataMoved:
            logger.info("The data changed during the close of %s.", index_id)
    raise Refused(f"The data changed each of the {_MOST_STARTS} times that the {index_name(index_id)} was closed.")


@transaction.atomic
def _close(index_id: str, inputs: str, import_ids: list[int], report: Progress) -> str:
    lock_until_commit(f"index {index_id}")
    today = timezone.localdate()
    priced_until = last_priced_day(market_of(import_ids), today) or date.min
    has_prices = priced_until > date.min
    report(0, "calculating")
    live = calculate(definition_of(index_id), import_ids, standing_run_ids(index_id), priced_until)
    state, last = LiveIndex.objects.get_or_create(index_id=index_id)[0], last_published_day(index_id)
    state.rated_currencies = live.rated
    if state.caught_up_to is None and last is None and has_prices:
        state.caught_up_to = priced_until

    def gate_from(day: date, caught_up_to: date | None = None) -> Gate:
        findings = stored_findings(day)
        if CheckRun.objects.get().import_ids != import_ids:
            raise _DataMoved
        return gate_of(live, findings, caught_up_to)

    correction = find_correction(live, gate_from) if last else None
    withheld = FileReview(live, state, last, priced_until, today, correction).settle()
    is_compared = withheld.is_complete and (last is None or bool(live.history and live.history.days[-1] >= last))
    days: list[date] = []
    stop: Stop | Report | None = Stop(live.error.day, str(live.error)) if live.error else None
    if correction and correction.retracted_from:
        stop = stop or Stop(correction.retracted_from, _baseless(correction))
    elif live.history is not None:
        gate = replace(
            gate_from(last or live.history.days[0], state.caught_up_to), carried=carried_from(index_id, last)
        )
        days, held = _publish(gate, last, withheld, report)
        stop = held if isinstance(held, Report) else stop or held
        last = max([*days, last], default=None, key=lambda day: day or date.min)
    if last and live.history is not None:
        if live.history.days[-1] > last:
            live = calculate(live.definition, import_ids, live.run_ids, last)
        index_state.describe(state, live, last)
        gather_log(index_id, live.definition.currencies)
    if has_prices:
        state.waiting_reissues = refresh_proformas(live, priced_until, today, withheld.rebalance_ids)
    if isinstance(stop, Report):
        record_hold(live, stop)
        stop = Stop(stop.day, stop.reason, can_release=True)
    else:
        end_hold(index_id)
    state.import_ids, state.run_ids = import_ids, live.run_ids
    if is_compared:
        state.engine_corrections = list(Engine.installed().corrections)
    index_state.record(state, inputs, stop)
    if not none_withdrawn(import_ids):
        raise _DataMoved
    published = f"published {counted(len(days), 'day')}" if days else "nothing new"
    return f"{published}; stopped on {stop.day}: {stop.reason}" if stop else published


def _baseless(correction: Correction) -> str:
    return (
        f"The published levels from that day on have no data to rest on. {correction.case.cause} "
        f"Import the right data, or decide on correction {correction.case_id}."
    )


def _publish(
    gate: Gate, last: date | None, withheld: Withheld, report: Progress
) -> tuple[list[date], Stop | Report | None]:
    """The new days up to the first that is held, and what stops the next."""
    live = gate.live
    assert live.history is not None
    publisher, index_id = Publisher(live), live.definition.id
    new = [day for day in live.history.days if last is None or day > last]
    days: list[date] = []
    # While a correction of the last close waits, revising its next open would send out what nobody has signed.
    revisable = last if last in live.history.days else None
    waits = bool(gate.carried and (gate.carried.is_open or gate.carried_doubt()))
    revises = revisable if not withheld.outlook else None
    why = _OTHER_OPEN if revises and publisher.names_another_open(revises) else _LATE_NEWS
    stop = _publish_outlook(gate, publisher, revises, why) if revises and not waits else None
    for place, day in enumerate(new):
        if withheld.stop and day >= (withheld.stop.day or day):
            stop = replace(withheld.stop, day=day)
            break
        report(place / len(new), f"publishing {day}")
        checked = gate.assess(day)
        if checked.failures:
            stop = checked
            break
        if revises and waits and not days:
            publisher.publish_outlook(revises, why)
        record_day(index_id, checked)
        publisher.publish_close(day, _AGAIN)
        days.append(day)
        stop = _publish_outlook(gate, publisher, day, _AGAIN)
    if days:
        span = f"{days[0]} to {days[-1]}" if len(days) > 1 else str(days[0])
        summary = f"Published the levels and files of the {live.definition.name} for {span}."
        audit.record(None, "close.published", LiveIndex(index_id=index_id), summary, imports=live.import_ids[-1])
    if reached := days[-1] if days else revisable:
        _mark_effective(live, reached)
    return days, stop


def _publish_outlook(gate: Gate, publisher: Publisher, day: date, why: str) -> Stop | Report | None:
    """The next open and the coming events, unless the data for that open is impossible or doubtful."""
    try:
        opening = gate.next_open(day)
    except LevelError as error:
        return Stop(error.day, str(error))
    if opening.failures:
        return opening
    impossible = publisher.publish_outlook(day, why)
    return Stop(impossible.day, str(impossible)) if impossible else None


def _mark_effective(live: Live, reached: date) -> None:
    due = Rebalance.objects.filter(run__in=live.run_ids, status=Status.PUBLISHED, effective_date__lte=reached)
    for rebalance in due.order_by("effective_date"):
        Rebalance.objects.filter(pk=rebalance.pk).update(status=Status.EFFECTIVE)
        audit.record(
            None, "rebalance.effective", rebalance, f"Took effect after the close of {rebalance.effective_date}."
        )


@transaction.atomic
def _record_failure(index_id: str, inputs: str, reason: str) -> str:
    end_hold(index_id)
    index_state.record(LiveIndex.objects.get_or_create(index_id=index_id)[0], inputs, Stop(None, reason))
    return f"stopped: {reason}"
