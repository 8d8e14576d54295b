"""Calculating a past run again from what it recorded."""

import pandas as pd
from django.db import transaction

import methodologies
from indexapp.core import audit
from indexapp.core.jobs import JobContext
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import Run
from indexapp.replay.models import Replay
from methodologies import MethodologyError
from methodologies.evidence.checking import differences
from methodologies.evidence.extract import WatchedMarket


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
        result = inputs.case(market).calculate(market)
    except MethodologyError as error:
        asked.differences = [f"The rules give no result. {error}"]
    else:
        asked.result_hash, asked.differences = result.hash, differences(recorded_lines(run), run.result_hash, result)
    if asked.differences and run.engine_version != methodologies.__version__:
        asked.differences.append(f"Engine {run.engine_version} made the run; this is {methodologies.__version__}.")
    asked.finding = Replay.Finding.DIFFERS if asked.differences else Replay.Finding.CONFIRMED
    said = f"it differs. {asked.differences[0]}" if asked.differences else f"{run.result_hash[:12]} is confirmed."
    details = {"run": run.pk, "result_hash": asked.result_hash, "engine": methodologies.__version__}
    with transaction.atomic():
        asked.save()
        audit.record(job.user, f"replay.{asked.finding}", run.rebalance, f"Replayed run {run.pk}: {said}", **details)
    return asked
