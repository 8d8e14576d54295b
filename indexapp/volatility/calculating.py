"""Calculating and publishing the snapshots that new quotes, new rates, closures and corrected rules touch."""

from collections import defaultdict
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd
from django.db import transaction
from django.db.models import Min, Q, QuerySet

from indexapp.core import audit
from indexapp.core.frames import unpack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Queue
from indexapp.corrections import causes
from indexapp.marketdata.closures import stored_closures
from indexapp.marketdata.models import BLOCKS, CLOSURES, INTRADAY, Import, ImportFile
from indexapp.marketdata.models.imports import Withdrawal
from indexapp.marketdata.withdrawing import none_withdrawn
from indexapp.volatility.corrections import differs, raise_correction
from indexapp.volatility.daily_file import write_daily_files
from indexapp.volatility.inputs import changes_of, quotes_on, rates_until
from indexapp.volatility.models import RETRACTED, VixCorrection, VixFeed, VixValue
from methodologies import Closures, DataError, LastValid, VolatilityDefinition, business_days, vix_series
from methodologies.host import Engine, counted, reach

CALCULATE_JOB = "volatility.calculate"
CLOCK_TOLERANCE = timedelta(minutes=5)
# A closure can move an expiry, and the next term is quoted for no longer than this.
_LONGEST_TERM = timedelta(80)
Snapshots = dict[pd.Timestamp, set[int]]


@transaction.atomic
def queue_calculation(*, urgent: bool) -> Job:
    """Joins a job that has not started yet, which it locks so that the job sees this transaction's quotes."""
    # A whole market brings years of snapshots, which must not hold up a rebalance.
    queue = Queue.DEFAULT if urgent else Queue.CLOSE
    queued = Job.objects.filter(kind=CALCULATE_JOB, status=Job.Status.QUEUED, queue=queue)
    waiting = queued.select_for_update(skip_locked=True).first()
    return waiting or enqueue(CALCULATE_JOB, "Calculate the volatility indices", queue=queue)


def awaits_corrected_rules(definition: VolatilityDefinition) -> bool:
    """No import announces an upgrade."""
    feed = VixFeed.objects.filter(index_id=definition.id).first()
    return bool(feed and reach.of_vix(definition, feed.engine_corrections))


@transaction.atomic
def calculate(definition: VolatilityDefinition, job: JobContext) -> str:
    """Returns what stopped it, if anything. A day that cannot be calculated is tried again at the next import."""
    lock_until_commit(f"index {definition.id}")
    feed = VixFeed.objects.get_or_create(index_id=definition.id)[0]
    last_file = ImportFile.objects.order_by("pk").values_list("pk", flat=True).last() or 0
    last_withdrawal = Withdrawal.objects.order_by("pk").values_list("pk", flat=True).last() or 0
    arrived = Q(pk__gt=feed.last_file_id, pk__lte=last_file)
    withdrawn = Q(data_import__withdrawal__gt=feed.last_withdrawal_id, data_import__withdrawal__lte=last_withdrawal)
    closures = stored_closures(last_file)
    moved = _changed_days(definition, stored_closures(feed.last_file_id), closures) if closures.days else []
    news = ImportFile.objects.filter(arrived | withdrawn, dataset__in=[*INTRADAY, CLOSURES] if moved else INTRADAY)
    (due, early), errors, added, changed = _due(definition, news, moved), [], [], []
    touched = {moment for snapshots in due.values() for moment in snapshots}
    if corrected := reach.of_vix(definition, feed.engine_corrections):
        due = _due(definition, news, moved, every=True)[0]
    rates = None
    pending: dict[datetime, VixValue] = {}
    for place, (day, snapshots) in enumerate(sorted(due.items())):
        job.progress(place / len(due), f"Snapshots of {day}")
        published = {
            each.time: each for each in VixValue.objects.filter(index_id=definition.id, time__in=snapshots).standing()
        }
        try:
            rates = rates_until(last_file) if rates is None else rates
            values = _values(definition, day, snapshots, rates, last_file, pending, closures)
        except DataError as error:
            # Without their rates, published values have no basis, and that is no fault of a new snapshot's.
            errors += [str(error)] if set(snapshots) - set(published) else []
            values = []
        found = {value.time for value in values}
        values += [_retraction(each, last_file) for each in published.values() if each.time not in found]
        added += VixValue.objects.bulk_create(value for value in values if value.time not in published)
        changed += [(published[value.time], value) for value in values if value.time in published]
        pending |= {value.time: value for value in values if value.time in published}
    differing = [(old, new) for old, new in changed if differs(old, new)]
    why = _causes(news, [(old, new) for old, new in differing if new.time in touched])
    why += map(causes.of_rules, corrected if differing else ())
    raise_correction(definition, differing, {new.time for _, new in changed}, why)
    feed.engine_corrections = list(Engine.installed().corrections)
    feed.early = sorted({*feed.early, *early})
    feed.error = "\n".join(list(dict.fromkeys(errors))[:5])
    if not errors:
        feed.last_file_id, feed.last_withdrawal_id = last_file, last_withdrawal
    feed.save()
    if added:
        audit.record(None, "vix.published", feed, f"Published {counted(len(added), 'value')} of the {definition.name}.")
        write_daily_files(definition, {value.date for value in added}, "A later snapshot of that day has arrived.")
    if added and not none_withdrawn(_imports_behind(added, last_withdrawal)):
        transaction.set_rollback(True)
    return feed.error


def _changed_days(definition: VolatilityDefinition, before: Closures, after: Closures) -> list[date]:
    old, new = (business_days(definition.calendar, closures).days for closures in (before, after))
    days: list[date] = np.setxor1d(old, new).tolist()
    return days


def _imports_behind(values: list[VixValue], last_withdrawal: int) -> list[int]:
    """Those that stood when the values were calculated. A withdrawal since then queues another calculation."""
    file_ids = {each for value in values for each in value.quote_file_ids}
    files = ImportFile.objects.filter(Q(pk__in=file_ids) | Q(dataset="rates"))
    return list(files.exclude(data_import__withdrawal__lte=last_withdrawal).values_list("data_import", flat=True))


def _retraction(value: VixValue, last_file: int) -> VixValue:
    named = {"index_id": value.index_id, "time": value.time, "date": value.date, "quote_file_ids": value.quote_file_ids}
    reason = "The quotes or rates behind it have been withdrawn."
    return VixValue(**named, status=RETRACTED, reason=reason, last_file_id=last_file)


def _causes(news: QuerySet[ImportFile], differing: list[tuple[VixValue, VixValue]]) -> list[causes.Cause]:
    if not differing:
        return []
    own = {each for _, new in differing for each in new.quote_file_ids}
    rates = Q(dataset="rates", first_date__lte=max(new.date for _, new in differing))
    bearing = news.filter(Q(pk__in=own) | rates | Q(dataset=CLOSURES))
    return [causes.of_change(change) for change in changes_of(bearing)]


def _latest_allowed(record: Import) -> datetime:
    """A whole market's import may hold the rest of its own day, as the demo's does."""
    end_of_day = datetime.combine(record.at.date(), time.max, UTC)
    return record.at + CLOCK_TOLERANCE if record.intraday else max(end_of_day, record.at + CLOCK_TOLERANCE)


def _due(
    definition: VolatilityDefinition, news: QuerySet[ImportFile], moved: list[date], *, every: bool = False
) -> tuple[dict[date, Snapshots], set[int]]:
    """By UTC day, the snapshots that new or withdrawn files touch, each with every file that has its quotes.

    `moved` are the days that have been shut or opened, and `every` adds all that are published.
    A snapshot that is dated after its own arrival is never published. The imports that have one come second.
    """
    due: dict[date, Snapshots] = defaultdict(lambda: defaultdict(set))
    early, times, records = set(), set(), {file.pk: file.data_import for file in news.select_related("data_import")}
    blocks = BLOCKS["option_quotes"]._default_manager.filter(file__in=news.filter(dataset="option_quotes"))
    for day, file_id, content in blocks.values_list("start", "file_id", "content").iterator(50):
        for moment in unpack(content, ["time"])["time"].unique():
            times.add(moment)
            if moment <= _latest_allowed(records[file_id]):
                due[day][moment].add(file_id)
            else:
                early.add(records[file_id].pk)
    values = VixValue.objects.filter(index_id=definition.id)
    # A snapshot that could not be calculated repeats an earlier one's value, and changes with it.
    touched = values if every else values.filter(Q(time__in=times) | Q(calculated_at__in=times))
    if first := news.filter(dataset="rates").aggregate(day=Min("first_date"))["day"]:
        touched |= values.filter(date__gte=first)
    for day in moved:
        touched |= values.filter(Q(date__range=(day - _LONGEST_TERM, day)) | Q(calculated_at__date=day))
    for moment, file_ids in touched.values_list("time", "quote_file_ids"):
        due[moment.date()][pd.Timestamp(moment)].update(file_ids)
    # Quotes that were corrected before, and not restated, are in no value's list of files.
    for stored in VixCorrection.objects.filter(index_id=definition.id).values_list("values", flat=True):
        for each in stored:
            if (moment := pd.Timestamp(each["time"])) in due.get(moment.date(), ()):
                due[moment.date()][moment].update(each["quote_file_ids"])
    return due, early


def _values(
    definition: VolatilityDefinition,
    day: date,
    snapshots: Snapshots,
    rates: pd.DataFrame,
    last_file: int,
    pending: dict[datetime, VixValue],
    closures: Closures,
) -> list[VixValue]:
    """`pending` has the published values of earlier days as they now come out, which those that repeat them follow."""
    quotes = quotes_on(day, set().union(*snapshots.values()))
    quotes = quotes[quotes["time"].isin(list(snapshots))]
    if quotes.empty:
        return []
    valid = VixValue.objects.filter(index_id=definition.id, status="calculated").current()
    stored = valid.filter(time__lt=min(snapshots)).exclude(time__in=pending).order_by("-time")[:1]
    earlier = [*stored, *(each for each in pending.values() if each.status == "calculated")]
    before = max(earlier, key=lambda each: each.time, default=None)
    between = valid.filter(time__range=(min(snapshots), max(snapshots))).exclude(time__in=snapshots).standing()
    last_valid = LastValid(before.time, before.vix) if before and before.vix else None
    series = vix_series(definition, quotes, rates, last_valid=last_valid, closures=closures)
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
        moment = row["time"].tz_convert("UTC")
        known = {"quote_file_ids": sorted(snapshots[moment]), "last_file_id": last_file}
        values.append(
            VixValue(index_id=definition.id, time=moment.to_pydatetime(), date=row["time"].date(), **fields, **known)
        )
    return values
