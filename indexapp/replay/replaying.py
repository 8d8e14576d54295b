"""Calculating a past run again from what it recorded."""

import pandas as pd
from django.db import transaction

from indexapp.core import audit
from indexapp.core.jobs import JobContext
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import Run
from indexapp.replay.models import Replay
from methodologies import ExtensionError, MethodologyError
from methodologies.host import Engine, Verification, WatchedMarket, verify
from methodologies.host import ReplayFinding as Finding

_TOLD = ("id", "title", "sentence", "source")


def recorded_lines(run: Run) -> pd.DataFrame:
    return run.line_table().set_index("security_id")


def replay(job: JobContext) -> Replay:
    asked = Replay.objects.get(job_id=job.id)
    if asked.finding:
        return asked
    run = asked.run
    job.progress(0.1, "Reading the data as the run saw it")
    try:
        inputs = Inputs.of_run(run)
        # The worker may still remember the answers that it gave the run itself, and those would prove nothing.
        market = WatchedMarket(market_of(inputs.import_ids))
        found = verify(inputs.case(market), market, run.as_record())
    except ExtensionError:
        # Nothing was calculated, so nothing differs: the job fails with the cause.
        raise
    except MethodologyError as error:
        found = Verification(Finding.DIFFERS, None, [f"The rules give no result. {error}"])
    asked.finding, asked.differences = found.finding.value, found.differences
    asked.account = " ".join([found.account, *run.engine.extension_changes()]).strip()
    asked.result_hash = _hash(run, found)
    asked.corrections = [{name: getattr(each, name) for name in _TOLD} for each in found.corrections]
    engine = Engine.installed()
    if asked.differences and str(run.engine) != str(engine):
        asked.differences.append(f"Engine {run.engine} made the run; this is {engine}.")
    details = {"run": run.pk, "result_hash": asked.result_hash, "engine": engine.version, "source": engine.digest}
    summary = f"Replayed run {run.pk}: {_said(run, found)}"
    with transaction.atomic():
        asked.save()
        audit.record(job.user, f"replay.{asked.finding}", run.rebalance, summary, **details)
    return asked


def _hash(run: Run, found: Verification) -> str:
    """A confirmed run has its own, whatever digits beyond the precision would make of it."""
    if found.finding is Finding.CONFIRMED:
        return run.result_hash
    return found.result.hash if found.result else ""


def _said(run: Run, found: Verification) -> str:
    if found.finding is Finding.CONFIRMED:
        return f"{run.result_hash[:12]} is confirmed."
    if found.corrections:
        return f"corrected rules explain a difference: {'; '.join(each.title for each in found.corrections)}."
    return f"it differs. {found.differences[0]}"
