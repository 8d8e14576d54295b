"""Restating or retracting published levels.

Whatever is decided, new days are calculated on the corrected data, so an error never lasts.
"""

import hashlib
from collections.abc import Iterator
from datetime import date
from functools import cached_property
from itertools import pairwise

import pandas as pd
from django.db import transaction

from indexapp.accounts.models import User
from indexapp.closes.calculation import Live, calculate
from indexapp.closes.daily import queue_close
from indexapp.closes.differences import CORRECTED, KEY, same
from indexapp.closes.differences import find_correction as find_correction
from indexapp.closes.gate import Outcome
from indexapp.closes.gating import gate_of, stored_findings
from indexapp.closes.holds import record_day
from indexapp.closes.models import Correction, DayReport
from indexapp.closes.publisher import Publisher, retract_day
from indexapp.closes.releases import overtaken
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.frames import unpack
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Queue
from indexapp.core.tables import cells
from indexapp.corrections import causes, services
from indexapp.corrections.parts import Part
from indexapp.distribution.announcements import announce
from indexapp.indices.catalogue import stored_definition
from indexapp.indices.extracts import FIGURES
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import gather_log, last_published_day, published_levels
from indexapp.marketdata.snapshots import current_imports
from indexapp.marketdata.withdrawing import none_withdrawn
from indexapp.rebalances import models as rebalances
from indexapp.signing.proposal import Term
from methodologies import Definition
from methodologies.host import counted, listing

RESTATE_JOB = "closes.restate"
Status = Correction.Status
_DAYS_SHOWN = 3


def _span(first: date, last: date) -> str:
    return str(first) if first == last else f"{first} to {last}"


class LevelsPart(Part):
    model = Correction
    bulky = ("changes", "definition", "run_ids")
    record: Correction

    @property
    def verb(self) -> str:
        return "Restate" if self._restates else "Retract"

    @property
    def _shut_days(self) -> list[date]:
        """Those before the days that have lost their data."""
        return [day for day in self.record.shut_days if day < (self.record.retracted_from or date.max)]

    @property
    def _restates(self) -> bool:
        record = self.record
        return record.retracted_from != record.first_day and record.days > len(record.shut_days)

    @property
    def summary(self) -> str:
        record, sentences = self.record, []
        if self._shut_days:
            shut = listing(map(str, self._shut_days), most=5)
            sentences.append(f"The index is shut on {shut}, so what was published then would be retracted.")
        if self._restates:
            count = record.days - len(self._shut_days)
            days = f"{counted(count, 'published day')} ({_span(record.first_day, record.last_day)})"
            sentences.append(f"The levels of {days} would change, by up to {cells.decimal(record.largest * 1e4)} bp.")
        if record.retracted_from:
            sentences.append(f"The levels of {_span(record.retracted_from, record.last_day)} have no data to rest on.")
        return " ".join(sentences)

    @property
    def address(self) -> str:
        return self.record.get_absolute_url()

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.record.changes).hexdigest()

    def changes(self) -> Iterator[Term]:
        yield Term("Levels", self.summary, "The published levels and files stand")
        rows = unpack(self.record.changes)
        sizes = abs(rows[CORRECTED[:2]].to_numpy(float) / rows[FIGURES[:2]].to_numpy(float) - 1).max(axis=1)
        ranked = rows.assign(size=sizes).sort_values("size", ascending=False, na_position="first", kind="stable")
        for row in ranked.head(_DAYS_SHOWN).sort_values(KEY).to_dict("records"):
            new, old = (_levels(row[f"pr{end}"], row[f"tr{end}"]) for end in ("_corrected", ""))
            yield Term(f"{row['date']:%Y-%m-%d}, {row['currency']}", new or "Retracted", old or "Not published")
        for doubt in self.record.doubts:
            yield Term("Failed check", doubt, warning=True)

    def why_stale(self) -> str:
        return overtaken(self.record.import_ids, current_imports())

    def carry_out(self, user: User) -> None:
        self.record.status = Status.RESTATING
        self.record.job = enqueue(RESTATE_JOB, f"{self.verb} the {self}", user=user, queue=Queue.CLOSE)

    @property
    def job(self) -> Job | None:
        return self.record.job

    def declined(self) -> None:
        queue_close()


def _levels(price: float, total: float) -> str:
    return "" if pd.isna(price) else f"Price return {cells.decimal(price, 4)}, total return {cells.decimal(total, 4)}"


def decide(user: User, correction: Correction, reason: str, *, restate: bool) -> Correction:
    """For one index. Levels with no data to rest on are retracted."""
    (part,) = services.decide(user, [LevelsPart(correction)], reason, accept=restate)
    assert isinstance(part.record, Correction)
    return part.record


@transaction.atomic
def restate(job: JobContext) -> None:
    """From the data that the approver was shown, whatever has been imported since."""
    lock_until_commit(f"index {Correction.objects.get(job_id=job.id).index_id}")
    correction = Correction.objects.get(job_id=job.id)
    if correction.status != Status.RESTATING:
        return
    definition = stored_definition(correction.definition)
    shown = unpack(correction.changes).astype({"date": "datetime64[s]"})
    changed, last, notices = shown.dropna(subset="pr_corrected"), last_published_day(definition.id), []
    if correction.retracted_from:
        if last != correction.last_day:
            raise Refused("Later days have been published since, so nothing was retracted.")
        notices.append(_retract(definition, correction.retracted_from, shown))
    shut = [day for day in correction.shut_days if day < (correction.retracted_from or date.max)]
    if shut or not changed.empty:
        assert last is not None
        live = calculate(definition, correction.import_ids, correction.run_ids, last)
        why = _retract_shut_days(definition, shut) if shut else ""
        if not changed.empty:
            notices.insert(0, _restate(job, live, changed, correction))
        if shut:
            _revise_neighbours(live, shut, why, correction)
            notices.append(why)
    gather_log(definition.id, definition.currencies)
    correction.status = Status.RETRACTED if changed.empty else Status.RESTATED
    correction.save()
    audit.record(job.user, f"correction.{correction.status}", correction, " ".join(notices))
    title = f"{definition.name}, {'retraction' if changed.empty else 'restatement'}"
    announce(definition.id, title, f"{' '.join(notices)} The files of those days have new revisions.")
    queue_close()
    if not none_withdrawn(correction.import_ids):
        raise Refused("Data that it rests on has been withdrawn since it was approved, so nothing was changed.")


def _restate(job: JobContext, live: Live, changed: pd.DataFrame, correction: Correction) -> str:
    again = changed[KEY].merge(live.history.levels, on=KEY, how="left") if live.history else None
    if again is None or not same(changed[CORRECTED], again[FIGURES]).all():
        raise Refused("The levels no longer come out as the approver saw them, so nothing was restated.")
    publisher, days = Publisher(live), sorted(set(changed["date"].dt.date))
    why = f"The levels from {days[0]} to {days[-1]} are restated on corrected {causes.basis(correction.case)}."
    gate, remark = (
        gate_of(live, stored_findings(days[0]), None),
        f"Restated by {correction.decided_by}: {correction.reason}",
    )
    pairs = list(pairwise(publisher.history.days))
    # A day's open is published with the close before it.
    for eve in [day for day, following in pairs if following in days and day not in days]:
        publisher.publish_outlook(eve, why)
    for place, day in enumerate(days):
        job.progress(place / len(days), f"Restating {day}")
        record_day(live.definition.id, gate.assess(day).with_failures(Outcome.RELEASED, remark))
        publisher.publish_close(day, why)
        publisher.publish_outlook(day, why)
    # The next day's levels stand, but its returns start from the restated close.
    for following in [following for day, following in pairs if day in days and following not in days]:
        if publisher.revise_returns(following, why):
            record_day(live.definition.id, gate.assess(following).with_failures(Outcome.RELEASED, remark))
    return why


def _retract_shut_days(definition: Definition, days: list[date]) -> str:
    why = f"The levels of {listing(map(str, days), most=10)} are retracted, because the index's exchanges were shut."
    for day in days:
        retract_day(definition.id, day, why)
    DayReport.objects.filter(index_id=definition.id, date__in=days).delete()
    LiveIndex.objects.filter(index_id=definition.id).update(last_day=last_published_day(definition.id))
    return why


def _revise_neighbours(live: Live, shut: list[date], why: str, correction: Correction) -> None:
    """The evening before names another open, and the next day's returns start from another close."""
    if live.history is None:
        return
    publisher = Publisher(live)
    days = set(live.history.days).intersection(published_levels(live.definition.id)["date"].dt.date)
    for eve in sorted(days.intersection(map(live.calendar.before, shut))):
        publisher.publish_outlook(eve, why)
    gate, remark = (
        gate_of(live, stored_findings(shut[0]), None),
        f"Restated by {correction.decided_by}: {correction.reason}",
    )
    for following in sorted(days.intersection(map(live.calendar.after, shut))):
        if publisher.revise_returns(following, why):
            record_day(live.definition.id, gate.assess(following).with_failures(Outcome.RELEASED, remark))


def _retract(definition: Definition, first: date, shown: pd.DataFrame) -> str:
    days = sorted(day for day in set(shown["date"].dt.date) if day >= first)
    why = f"The levels of {_span(first, days[-1])} are retracted, because the data behind them no longer stands."
    for day in days:
        retract_day(definition.id, day, why)
    DayReport.objects.filter(index_id=definition.id, date__gte=first).delete()
    LiveIndex.objects.filter(index_id=definition.id).update(last_day=last_published_day(definition.id))
    reached = rebalances.Rebalance.objects.filter(
        index_id=definition.id, status=rebalances.Status.EFFECTIVE, effective_date__gte=first
    )
    for rebalance in reached.order_by("pk"):
        reached.filter(pk=rebalance.pk).update(status=rebalances.Status.PUBLISHED)
        audit.record(None, "rebalance.pending_again", rebalance, "The close of its effective date is retracted.")
    return why


def reopen(job: Job, message: str) -> None:
    for correction in Correction.objects.filter(job=job, status=Status.RESTATING):
        # The close may have opened another since, and an index has one at a time.
        replaced = Correction.objects.filter(index_id=correction.index_id, status=Status.OPEN).exists()
        correction.status, correction.round = Status.SUPERSEDED if replaced else Status.OPEN, correction.round + 1
        correction.decided_by, correction.decided_at, correction.reason = None, None, ""
        correction.save()
        audit.record(None, "correction.reopened", correction, f"The restatement failed. {message}")
        queue_close()
