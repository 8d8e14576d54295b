"""Back-tests: asking for one, running it, and running it again when its data or rules no longer stand."""

import hashlib
import json
from dataclasses import asdict
from datetime import date
from typing import Any

import pandas as pd
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.utils import timezone

import methodologies
from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.blobs import sent_as_bytes
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.frames import pack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Queue
from indexapp.indices import backtest_rules, extracts
from indexapp.indices.backtest_data import DataChanges, data_changes, first_choices
from indexapp.indices.backtest_holdings import holdings_job as holdings_job
from indexapp.indices.backtest_holdings import keep_holdings
from indexapp.indices.catalogue import FLAGSHIP, all_definitions, definition_of
from indexapp.indices.models import Backtest, BacktestResult
from indexapp.marketdata.snapshots import (
    current_imports,
    last_priced_day,
    loaded_datasets,
    loaded_universes,
    market_of,
    price_span,
)
from methodologies import Definition, Event, EventKind, Market, MethodologyError
from methodologies.host import Engine, definition_hash, in_currencies, opening_event, upstream_definitions

BACKTEST_JOB = "indices.backtest"
NEXT_JOB = "indices.next_backtest"
RERUN_JOB = "indices.rerun_backtests"
_NO_PRICES = "A back-test needs prices, and none are imported."


@transaction.atomic
def request_backtest(
    user: User | None,
    index_id: str,
    first: date | None = None,
    last: date | None = None,
    backward_assumption: bool = True,
) -> Backtest:
    """With no dates, it runs from as early as the data allows to today. With no user, the system asks."""
    if user is not None:
        require_role(user, Role.ANALYST, action="run a back-test")
    definition, last = definition_of(index_id), last or timezone.localdate()
    if first is not None and first >= last:
        raise InvalidInput(f"The back-test starts on {first}, which is not before its end, {last}.")
    if price_span() is None:
        raise Refused(_NO_PRICES)
    job = enqueue(BACKTEST_JOB, f"Back-test the {definition.name}", user=user, queue=Queue.BACKGROUND)
    backtest = Backtest.objects.create(
        index_id=index_id, first=first, last=last, backward_assumption=backward_assumption, requested_by=user, job=job
    )
    summary = f"Asked for a back-test of {index_id} from {first or 'the start of the data'} to {last}."
    audit.record(user, "backtest.requested", backtest, summary)
    return backtest


def backtest_what_can_run() -> None:
    """Give each index whose datasets and parent are loaded a history, in the background."""
    datasets, universes = loaded_datasets(), loaded_universes()
    _queue_in_turn(
        [
            definition.id
            for definition in sorted(all_definitions(), key=lambda each: each.id != FLAGSHIP)
            if {"prices", *definition.versions[-1].datasets()} <= datasets
            and universes.issuperset(methodologies.parent_universes(definition))
        ]
    )


@transaction.atomic
def _queue_in_turn(index_ids: list[str]) -> None:
    """Only one waits at a time, so that what a person asks for meanwhile does not queue behind them all."""
    if index_ids:
        request_backtest(None, index_ids[0])
    if rest := index_ids[1:]:
        enqueue(NEXT_JOB, f"Queue the next back-test ({len(rest)} left)", queue=Queue.BACKGROUND, index_ids=rest)


def queue_next(job: JobContext) -> None:
    _queue_in_turn(job.arguments["index_ids"])


def resting_on(import_id: int) -> list[Backtest]:
    """The back-tests on index pages whose figures could rest on a withdrawn import, until their reruns replace them."""
    found = map(data_changes, first_choices())
    return [changes.backtest for changes in found if import_id in {each.pk for each in changes.withdrawn}]


def _state_of_data() -> str:
    return hashlib.sha256(repr((current_imports(), Engine.installed())).encode()).hexdigest()


def _due_for_rerun() -> list[DataChanges]:
    """Withdrawn data first. A rerun that failed is tried again only on other data, or by another engine."""
    changed = [changes for changes in map(data_changes, first_choices()) if changes]
    state = _state_of_data() if changed else ""
    due = [
        each
        for each in changed
        if not each.rerun or (each.rerun.status == Job.Status.FAILED and each.rerun.data != state)
    ]
    return sorted(due, key=lambda each: (not each.withdrawn, each.backtest.index_id != FLAGSHIP))


@transaction.atomic
def queue_reruns() -> None:
    """If one on an index page needs it, or any has corrected rules to assess. Joins a job that has not started."""
    waiting = Job.objects.filter(kind=RERUN_JOB, status=Job.Status.QUEUED).select_for_update(skip_locked=True)
    if not waiting.first() and (_due_for_rerun() or backtest_rules.unassessed()):
        enqueue(RERUN_JOB, "Run back-tests again on changed data", queue=Queue.BACKGROUND)


@transaction.atomic
def rerun_next() -> None:
    """One at a time, like the first back-tests."""
    lock_until_commit("back-test reruns")
    for result in backtest_rules.unassessed():
        backtest_rules.assess(result)
    for changes in _due_for_rerun()[:1]:
        old = changes.backtest
        title = f"Back-test the {definition_of(old.index_id).name} again"
        job = enqueue(BACKTEST_JOB, title, queue=Queue.BACKGROUND, replaces=old.pk, data=_state_of_data())
        rerun = Backtest.objects.create(
            index_id=old.index_id, first=old.first, last=old.last, backward_assumption=old.backward_assumption, job=job
        )
        causes = " ".join(map(str, (changes.withdrawn or changes.causes)[:3]))
        audit.record(None, "backtest.requested", rerun, f"Asked for back-test {old.pk} to run again. {causes}")
    queue_reruns()


def run_backtest(job: JobContext) -> Backtest:
    request = Backtest.objects.get(job_id=job.id)
    if BacktestResult.objects.filter(backtest=request).exists():
        return request
    job.progress(0, "Reading the data")
    if price_span() is None:
        raise Refused(_NO_PRICES)
    definition, import_ids = definition_of(request.index_id), current_imports()
    market = market_of(import_ids)
    last, assumed = request.last, request.backward_assumption
    priced = last_priced_day(market, timezone.localdate())
    if priced and market.prices.dates[-1].item() > priced:
        # A close that is dated in the future would carry the back-test past the real prices.
        last = min(last, priced)

    def report(done: int, total: int, event: Event) -> None:
        job.progress(0.85 * done / total, f"{event.kind.label.capitalize()} of {event.effective_date}")

    first, remarks = (request.first, []) if request.first else earliest_start(definition, market, last, assumed)
    run = methodologies.backtest(
        definition, market, first, last, progress=report, backward_assumption=assumed, keep_verdicts=False
    )
    job.progress(0.9, "Levels and analytics")
    history, days = run.history, run.history.days
    calculated = in_currencies(definition, set(history.levels["currency"]))
    parent, parent_warnings = extracts.parent(calculated, market, days[0], days[-1])
    engine = Engine.installed()
    result = BacktestResult(
        backtest=request,
        first_day=days[0],
        last_day=days[-1],
        engine_version=engine.version,
        engine_digest=engine.digest,
        engine_corrections=list(engine.corrections),
        definition=definition.model_dump_json(exclude_none=True),
        import_ids=import_ids,
        events=_events(run),
        notes={
            "warnings": [*remarks, *history.warnings, *parent_warnings],
            "base": run.base_note,
            "extensions": dict(engine.extensions),
            "rests_on": {each.id: definition_hash(each) for each in upstream_definitions(definition)},
            "assumed_data": run.assumed_data,
            "coverage": json.loads(run.coverage.astype({"effective_date": "str"}).to_json(orient="records")),
        },
        baskets=pack(pd.concat([basket.lines.assign(event=n) for n, basket in enumerate(run.baskets)]).reset_index()),
        levels=pack(history.levels),
        divisor_log=pack(extracts.divisor_log(history)),
        parent=pack(parent),
        composition=pack(extracts.composition(history, market)),
    )
    with transaction.atomic():
        with sent_as_bytes():
            result.save()
        keep_holdings(request, history, market, days[-1], "close")
        audit.record(
            job.user, "backtest.finished", request, f"Back-tested {definition.id} from {days[0]} to {days[-1]}."
        )
    # The data may have changed while it ran.
    queue_reruns()
    return request


def earliest_start(definition: Definition, market: Market, until: date, assumed: bool) -> tuple[date, list[str]]:
    """The first reconstitution, or the index's first day, that the data can run; and why the one before cannot."""
    first, last = (market.prices.dates[at].item() for at in (0, -1))
    events = methodologies.events_between(definition, first, min(last, until), market.closures)
    starts = [event.effective_date for event in events if event.kind is EventKind.RECONSTITUTION]
    if (opening := opening_event(definition, first, min(last, until), market.closures)) and opening not in events:
        starts = [opening.effective_date, *(day for day in starts if day > opening.effective_date)]
    remarks: list[str] = []
    for day in starts[:-1]:
        try:
            methodologies.backtest(definition, market, day, day, backward_assumption=assumed)
        except MethodologyError as error:
            remarks = [f"The data does not reach the reconstitution of {day}. {error}"]
        else:
            return day, remarks
    return (starts[-1] if starts else first), remarks


def _events(run: methodologies.Backtest) -> list[dict[str, Any]]:
    events = extracts.events(run.history, run.baskets)
    for event, result, basket in zip(events, run.results, run.baskets, strict=True):
        selected, current = result.line_table["status"] == "in", result.line_table["current"]
        event |= {
            "event": json.loads(json.dumps(asdict(result.event), cls=DjangoJSONEncoder)),
            "removal_prices": dict(basket.removal_prices),
            "additions": int((selected & ~current).sum()),
            "deletions": int((current & ~selected).sum()),
            "warnings": [notice.text for notice in result.notices if notice.level == "warning"],
            "result_hash": result.hash,
        }
        if basket.candidates:
            event["candidates"] = basket.candidates.record()
    return events
