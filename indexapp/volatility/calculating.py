"""Calculating and publishing the snapshots that new quotes and rates touch."""

from collections import defaultdict
from datetime import date
from typing import Any

import pandas as pd
from django.db import transaction
from django.db.models import Min, Q, QuerySet

from indexapp.core import audit
from indexapp.core.frames import unpack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.models import Queue
from indexapp.core.turns import take_turn
from indexapp.marketdata.models import BLOCKS, ImportFile
from indexapp.marketdata.models.imports import Withdrawal
from indexapp.volatility.corrections import differs, raise_correction
from indexapp.volatility.daily_file import write_daily_files
from indexapp.volatility.inputs import quotes_on, rates_until
from indexapp.volatility.models import VixCorrection, VixFeed, VixValue
from methodologies import DataError, LastValid, VolatilityDefinition, vix_series
from methodologies.phrases import counted

CALCULATE_JOB = "volatility.calculate"
Snapshots = dict[pd.Timestamp, set[int]]


@transaction.atomic
def queue_calculation(*, urgent: bool) -> Job:
    """Joins a job that has not started yet, which it locks so that the job sees this transaction's quotes."""
    # A whole market brings years of snapshots, which must not hold up a rebalance.
    queue = Queue.DEFAULT if urgent else Queue.CLOSE
    queued = Job.objects.filter(kind=CALCULATE_JOB, status=Job.Status.QUEUED, queue=queue)
    waiting = queued.select_for_update(skip_locked=True).first()
    return waiting or enqueue(CALCULATE_JOB, "Calculate the volatility indices", queue=queue)


@transaction.atomic
def calculate(definition: VolatilityDefinition, job: JobContext) -> str:
    """Returns what stopped it, if anything. A day that cannot be calculated is tried again at the next import."""
    take_turn(f"index {definition.id}")
    feed = VixFeed.objects.get_or_create(index_id=definition.id)[0]
    last_file = ImportFile.objects.order_by("pk").values_list("pk", flat=True).last() or 0
    last_withdrawal = Withdrawal.objects.order_by("pk").values_list("pk", flat=True).last() or 0
    arrived = Q(pk__gt=feed.last_file_id, pk__lte=last_file)
    withdrawn = Q(data_import__withdrawal__gt=feed.last_withdrawal_id, data_import__withdrawal__lte=last_withdrawal)
    due, errors, added, changed = _due(definition, ImportFile.objects.filter(arrived | withdrawn)), [], [], []
    rates = None
    for place, (day, snapshots) in enumerate(sorted(due.items())):
        job.progress(place / len(due), f"Snapshots of {day}")
        try:
            rates = rates_until(last_file) if rates is None else rates
            values = _values(definition, day, snapshots, rates, last_file)
        except DataError as error:
            errors.append(str(error))
            continue
        published = {
            each.time: each for each in VixValue.objects.filter(index_id=definition.id, time__in=snapshots).standing()
        }
        added += VixValue.objects.bulk_create(value for value in values if value.time not in published)
        changed += [(published[value.time], value) for value in values if value.time in published]
    raise_correction(
        definition, [(old, new) for old, new in changed if differs(old, new)], {new.time for _, new in changed}
    )
    feed.error = "\n".join(list(dict.fromkeys(errors))[:5])
    if not errors:
        feed.last_file_id, feed.last_withdrawal_id = last_file, last_withdrawal
    feed.save()
    if added:
        audit.record(None, "vix.published", feed, f"Published {counted(len(added), 'value')} of {definition.id}.")
        write_daily_files(definition, {value.date for value in added}, "A later snapshot of that day has arrived.")
    return feed.error


def _due(definition: VolatilityDefinition, news: QuerySet[ImportFile]) -> dict[date, Snapshots]:
    """By UTC day, the snapshots that new or withdrawn files touch, each with every file that has its quotes."""
    due: dict[date, Snapshots] = defaultdict(lambda: defaultdict(set))
    blocks = BLOCKS["option_quotes"]._default_manager.filter(file__in=news.filter(dataset="option_quotes"))
    for day, file_id, content in blocks.values_list("start", "file_id", "content").iterator(50):
        for time in unpack(content, ["time"])["time"].unique():
            due[day][time].add(file_id)
    values = VixValue.objects.filter(index_id=definition.id)
    touched = values.filter(time__in=[time for snapshots in due.values() for time in snapshots])
    if first := news.filter(dataset="rates").aggregate(day=Min("first_date"))["day"]:
        touched |= values.filter(date__gte=first)
    for moment, file_ids in touched.values_list("time", "quote_file_ids"):
        due[moment.date()][pd.Timestamp(moment)].update(file_ids)
    # Quotes that were corrected before, and not restated, are in no value's list of files.
    for stored in VixCorrection.objects.filter(index_id=definition.id).values_list("values", flat=True):
        for each in stored:
            if (time := pd.Timestamp(each["time"])) in due.get(time.date(), ()):
                due[time.date()][time].update(each["quote_file_ids"])
    return due


def _values(
    definition: VolatilityDefinition, day: date, snapshots: Snapshots, rates: pd.DataFrame, last_file: int
) -> list[VixValue]:
    quotes = quotes_on(day, set().union(*snapshots.values()))
    quotes = quotes[quotes["time"].isin(list(snapshots))]
    if quotes.empty:
        # All their quotes are withdrawn. What was published stands, as there is nothing to put in its place.
        return []
    valid = VixValue.objects.filter(index_id=definition.id, status="calculated")
    before = valid.filter(time__lt=min(snapshots)).order_by("time", "revision").last()
    between = valid.filter(time__range=(min(snapshots), max(snapshots))).exclude(time__in=snapshots).standing()
    last_valid = LastValid(before.time, before.vix) if before and before.vix else None
    series = vix_series(definition, quotes, rates, last_valid=last_valid)
    values = []
    for row in series.to_dict("records"):
        fields: dict[str, Any] = {
            name: None if pd.isna(row[name]) else row[name] for name in ("vix", "calculated_at", "status", "reason")
        }
        # A late snapshot falls among published ones, and the last valid value may be one of those.
        for other in between if row["status"] != "calculated" else ():
            if other.time < row["time"] and (fields["calculated_at"] is None or other.time > fields["calculated_at"]):
                fields |= {
                    "vix": other.vix,
                    "calculated_at": other.time,
                    "status": row["status"].replace("unavailable", "republished"),
                }
        time = row["time"].tz_convert("UTC")
        known = {"quote_file_ids": sorted(snapshots[time]), "last_file_id": last_file}
        values.append(
            VixValue(index_id=definition.id, time=time.to_pydatetime(), date=row["time"].date(), **fields, **known)
        )
    return values
