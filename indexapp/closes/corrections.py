"""Finding the published levels that corrected data would change, and an approver's decision on them.

Whatever is decided, new days are calculated on the corrected data, so an error never lasts.
"""

from itertools import pairwise

import numpy as np
import pandas as pd
from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.closes.calculation import Live, calculate
from indexapp.closes.models import Correction
from indexapp.closes.publisher import Publisher
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.frames import pack, unpack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.models import Queue
from indexapp.core.turns import take_turn
from indexapp.distribution.announcements import announce
from indexapp.indices.extracts import FIGURES
from indexapp.indices.published import gather_log, published_levels
from methodologies import Definition
from methodologies.phrases import counted

RESTATE_JOB = "closes.restate"
Status = Correction.Status
_KEY = ["date", "currency"]
_CORRECTED = [f"{name}_corrected" for name in FIGURES]


def _same(first: pd.DataFrame, second: pd.DataFrame) -> np.ndarray:
    return np.asarray(np.isclose(first, second, rtol=1e-10, atol=0, equal_nan=True).all(axis=1))


def _differences(live: Live) -> pd.DataFrame:
    """Less the days on which these very figures were declined. A day never published has blank published figures."""
    assert live.history is not None
    published = published_levels(live.definition.id)
    corrected = live.history.levels[[*_KEY, *FIGURES]].astype({"date": "datetime64[s]"})
    corrected = corrected[corrected["date"] <= published["date"].max()]
    rows = published.merge(corrected, on=_KEY, how="right", suffixes=("", "_corrected")).fillna({"revision": 0})
    rows = rows[~_same(rows[FIGURES], rows[_CORRECTED])]
    settled = Correction.objects.filter(index_id=live.definition.id, status__in=[Status.DECLINED, Status.RESTATING])
    for content in settled.values_list("changes", flat=True):
        earlier = unpack(content).astype({"date": "datetime64[s]"})
        decided = rows[[*_KEY, "revision"]].merge(earlier, on=[*_KEY, "revision"], how="left")
        rows = rows[~_same(rows[_CORRECTED], decided[_CORRECTED])]
    return rows.reset_index(drop=True)


def find_correction(live: Live) -> None:
    """Keep at most one correction open for the index, and only while it is what the data says."""
    index_id, rows = live.definition.id, _differences(live)
    content = pack(rows)
    for earlier in Correction.objects.filter(index_id=index_id, status=Status.OPEN).select_for_update():
        if unpack(earlier.changes).equals(unpack(content)):
            return
        earlier.status = Status.SUPERSEDED
        earlier.save()
        audit.record(None, "correction.superseded", earlier, "The data has changed again since this was found.")
    if rows.empty:
        return
    moves = np.abs(rows[_CORRECTED[:3]].to_numpy() / rows[FIGURES[:3]].to_numpy() - 1)
    correction = Correction.objects.create(
        index_id=index_id,
        first_day=rows["date"].min().date(),
        last_day=rows["date"].max().date(),
        days=rows["date"].nunique(),
        largest=float(np.nan_to_num(moves).max()),
        changes=content,
        definition=live.definition.model_dump_json(exclude_none=True),
        import_ids=live.import_ids,
        run_ids=live.run_ids,
    )
    summary = f"Found {counted(correction.days, 'published day')} of {index_id} that the latest data would change."
    audit.record(None, "correction.found", correction, summary)


@transaction.atomic
def decide(user: User, correction: Correction, reason: str, *, restate: bool) -> Correction:
    require_role(user, Role.APPROVER, action="decide on a correction")
    if not reason.strip():
        raise InvalidInput("A decision on a correction needs a reason.")
    correction = Correction.objects.select_for_update().get(pk=correction.pk)
    if correction.status != Status.OPEN:
        raise Refused(f"This correction is {correction.status}, so there is nothing to decide.")
    correction.status = Status.RESTATING if restate else Status.DECLINED
    correction.decided_by, correction.decided_at, correction.reason = user, timezone.now(), reason.strip()
    if restate:
        correction.job = enqueue(RESTATE_JOB, f"Restate {correction.index_id}", user=user, queue=Queue.CLOSE)
    correction.save()
    action, verb = (
        ("correction.accepted", "Decided to restate") if restate else ("correction.declined", "Declined to restate")
    )
    audit.record(user, action, correction, f"{verb} {counted(correction.days, 'day')}. {correction.reason}")
    return correction


@transaction.atomic
def restate(job: JobContext) -> None:
    """From the data that the approver was shown, whatever has been imported since."""
    correction = Correction.objects.get(job_id=job.id)
    take_turn(f"index {correction.index_id}")
    if correction.status != Status.RESTATING:
        return
    definition = Definition.model_validate_json(correction.definition)
    live = calculate(definition, correction.import_ids, correction.run_ids, correction.last_day)
    shown = unpack(correction.changes).astype({"date": "datetime64[s]"})
    again = shown[_KEY].merge(live.history.levels, on=_KEY, how="left") if live.history else None
    if again is None or not _same(shown[_CORRECTED], again[FIGURES]).all():
        raise Refused("The levels no longer come out as the approver saw them, so nothing was restated.")
    publisher, days = Publisher(live), sorted(set(shown["date"].dt.date))
    why = f"The levels from {correction.first_day} to {correction.last_day} are restated on corrected data."
    # A day's open is published with the close before it.
    for eve in [day for day, following in pairwise(publisher.history.days) if following in days and day not in days]:
        publisher.publish_outlook(eve, why)
    for place, day in enumerate(days):
        job.progress(place / len(days), f"Restating {day}")
        publisher.publish_close(day, why)
        publisher.publish_outlook(day, why)
    gather_log(definition.id, definition.currencies)
    correction.status = Status.RESTATED
    correction.save()
    audit.record(job.user, "correction.restated", correction, why)
    announce(definition.id, f"{definition.name}, restatement", f"{why} The files of those days have new revisions.")


def reopen(job: Job, message: str) -> None:
    for correction in Correction.objects.filter(job=job, status=Status.RESTATING):
        correction.status = Status.OPEN
        correction.save()
        audit.record(None, "correction.reopened", correction, f"The restatement failed. {message}")
