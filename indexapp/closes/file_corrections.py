"""Next-open files and pending pro-formas that corrected rules would change. News revises these unsigned; rules do not.

The first close after an upgrade finds them. While a file has a correction, open or declined, any revision of it needs
a signature, because it would carry the rule's change too. The close that follows the signature writes it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import Case, Q, When
from django.urls import reverse

from indexapp.accounts.models import User
from indexapp.closes.calculation import Live
from indexapp.closes.daily import queue_close
from indexapp.closes.differences import as_last_closed, news
from indexapp.closes.gating import gate_of, stored_findings
from indexapp.closes.index_state import Stop
from indexapp.closes.models import Correction, FileCorrection
from indexapp.closes.reissues import doubt_on
from indexapp.closes.releases import overtaken
from indexapp.closes.revisions import Revision, revisions
from indexapp.core import audit
from indexapp.core.jobs import Job
from indexapp.corrections import causes
from indexapp.corrections.parts import Part, Status
from indexapp.corrections.services import supersede
from indexapp.distribution.announcements import announce
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.snapshots import current_imports
from indexapp.rebalances import models as rebalances
from indexapp.signing.proposal import Term, digest_of
from methodologies import MethodologyError
from methodologies.host import Scope, reach


class FilePart(Part):
    model = FileCorrection
    record: FileCorrection
    verb = "Restate"

    @property
    def summary(self) -> str:
        return f"{self.record.title} would change. {' '.join(self.record.changes)}"

    @property
    def address(self) -> str:
        if self.record.rebalance_id:
            return rebalances.Rebalance(pk=self.record.rebalance_id).get_absolute_url()
        return reverse("close-day", args=[self.record.index_id, self.record.day])

    @property
    def digest(self) -> str:
        return self.record.digest

    def changes(self) -> Iterator[Term]:
        otherwise = "Clients keep what they have, though the index follows the corrected rules"
        yield Term("Files", "\n".join([f"{self.record.title}.", *self.record.changes]), otherwise)
        if self.record.holds_from:
            yield Term("New days", f"None from {self.record.holds_from} on is published until this is decided.")
        for doubt in self.record.doubts:
            yield Term("Failed check", doubt, warning=True)

    def why_stale(self) -> str:
        return overtaken(self.record.import_ids, current_imports())

    def carry_out(self, user: User) -> None:
        self.record.status, self.record.job = Status.RESTATING, queue_close()

    @property
    def job(self) -> Job | None:
        return self.record.job

    def declined(self) -> None:
        queue_close()


@dataclass
class Withheld:
    """The files that this close must leave as they are."""

    outlook: bool = False
    rebalance_ids: set[int] = field(default_factory=set)
    stop: Stop | None = None
    """The first day that waits for a decision."""
    is_complete: bool = True
    """False if bad data kept the files from being compared."""

    def add(self, record: FileCorrection) -> None:
        if record.rebalance_id:
            self.rebalance_ids.add(record.rebalance_id)
        else:
            self.outlook = True
        day = record.holds_from if record.status == Status.OPEN else None
        if day and not (self.stop and self.stop.day and self.stop.day <= day):
            reason = f"{record.title} would change under corrected rules. Decide on correction {record.case_id}."
            self.stop = Stop(day, reason)


@dataclass(frozen=True)
class FileReview:
    """For one close. `state` is as the close before left it, and `last` is the last published day."""

    live: Live
    state: LiveIndex
    last: date | None
    priced_until: date
    today: date
    levels: Correction | None

    def settle(self) -> Withheld:
        """Raise, renew, carry out or end the corrections of the index's files."""
        withheld, earlier = Withheld(), self._standing()
        if not earlier and not reach.of_levels(self.live.definition, self.state.engine_corrections):
            return withheld
        try:
            due = revisions(self.live, self.last, self.priced_until, self.today)
        except MethodologyError:
            # Bad data stops the reissues too, and they say why. A later close looks again.
            withheld.outlook, withheld.is_complete = True, False
            for each in earlier.values():
                withheld.add(each)
            return withheld
        for key in dict.fromkeys([*earlier, *due]):
            if record := self._settle(earlier.get(key), due.get(key)):
                withheld.add(record)
        return withheld

    def _standing(self) -> dict[int | None, FileCorrection]:
        """The latest of each file that can still be revised. An undecided one of any other file ends."""
        own = FileCorrection.objects.filter(index_id=self.live.definition.id).select_related("case")
        revisable = Q(rebalance__status=rebalances.Status.PUBLISHED) | Q(rebalance=None, day=self.last or date.min)
        undecided = Q(status__in=[Status.OPEN, Status.RESTATING])
        found = own.filter(revisable | undecided).annotate(is_revisable=Case(When(revisable, then=True), default=False))
        latest: dict[int | None, FileCorrection] = {}
        for record in found.select_for_update(of=["self"], no_key=True).order_by("pk"):
            if record.is_revisable:
                latest[record.rebalance_id] = record
            else:
                supersede(record, "A later file has taken the place of the one that it would revise.")
        return {key: each for key, each in latest.items() if each.status not in (Status.RESTATED, Status.SUPERSEDED)}

    def _settle(self, record: FileCorrection | None, revision: Revision | None) -> FileCorrection | None:
        if revision is None:
            return self._end(record) if record else None
        if record is None:
            found = self._first_causes(revision)
            return self._raise(revision, found) if found else None
        if record.digest != digest_of(revision.figures):
            if record.status != Status.DECLINED:
                supersede(record)
            return self._raise(revision, [*causes.inherited(record.case), *self._news(revision, record.import_ids)])
        if record.status == Status.RESTATING:
            self._issue(record, revision)
            return None
        if record.status == Status.OPEN:
            record.import_ids, record.doubts = self.live.import_ids, self._doubts(revision)
            record.save(update_fields=["import_ids", "doubts"])
        return record

    def _end(self, record: FileCorrection) -> FileCorrection | None:
        """Unless the file cannot be calculated at present."""
        if self.live.error and record.rebalance_id is None:
            return record
        if record.status == Status.RESTATING:
            record.status = Status.RESTATED
            record.save(update_fields=["status"])
            audit.record(None, "correction.restated", record, f"{record.title}: revised with the levels.")
        elif record.status == Status.OPEN:
            supersede(record, "The file agrees with the rules and the data as they now stand.")
        return None

    def _first_causes(self, revision: Revision) -> list[causes.Cause]:
        """Empty unless a corrected rule can have acted, and the file differs on the data of the last close too."""
        live, had = self.live, list(self.state.engine_corrections)
        if revision.rebalance_id:
            runs = rebalances.Rebalance.objects.filter(pk=revision.rebalance_id)
            had += runs.values_list("run__engine_corrections", flat=True).get()
        scope = Scope(live.definition, live.market, revision.securities, *revision.span)
        found = list(map(causes.of_rules, reach.behind(reach.of_levels(live.definition, had), scope)))
        if self.levels and revision.rebalance_id is None:
            found += filter(causes.is_of_rules, self.levels.case.causes)
        by_rules = self._by_rules.get(revision.rebalance_id) if found else None
        if not found or (by_rules is None and self._could_compare(revision)):
            return []
        if by_rules and by_rules.figures == revision.figures:
            return found
        return [*found, *self._news(revision, self._last_closed.import_ids)]

    def _could_compare(self, revision: Revision) -> bool:
        """If the last close's data cannot give the file at all, the rules are not cleared."""
        before = self._last_closed
        if revision.rebalance_id:
            return rebalances.Rebalance.objects.filter(pk=revision.rebalance_id, run__in=before.run_ids).exists()
        return before.history is not None and revision.day in before.history.days

    @cached_property
    def _last_closed(self) -> Live:
        return as_last_closed(self.live, self.state, self.state.checked_at)

    @cached_property
    def _by_rules(self) -> dict[int | None, Revision]:
        known_on = self.state.checked_at.date() if self.state.checked_at else self.today
        return revisions(self._last_closed, self.last, self.priced_until, known_on)

    def _news(self, revision: Revision, seen: list[int]) -> list[causes.Cause]:
        unseen = ~Q(run__in=self._last_closed.run_ids)
        return list(news(self.live, *revision.span, seen, unseen, effective_until=revision.day))

    def _doubts(self, revision: Revision) -> list[str]:
        if revision.rebalance_id:
            found = doubt_on(self.live.definition.id, revision.span, revision.securities, self.priced_until)
            return [f"{found.name}: {found.text}"] if found else []
        opening = gate_of(self.live, stored_findings(revision.day), None).next_open(revision.day)
        return [each.text for each in opening.failures]

    def _raise(self, revision: Revision, found: list[causes.Cause]) -> FileCorrection:
        record = FileCorrection.objects.create(
            case=causes.case_for(causes.without_undone(found)),
            index_id=self.live.definition.id,
            day=revision.day,
            rebalance_id=revision.rebalance_id,
            title=revision.title,
            changes=revision.changes,
            doubts=self._doubts(revision),
            digest=digest_of(revision.figures),
            holds_from=revision.holds_from,
            import_ids=self.live.import_ids,
        )
        audit.record(None, "correction.found", record, f"{FilePart(record).summary} {record.case.cause}")
        return record

    def _issue(self, record: FileCorrection, revision: Revision) -> None:
        rules = " ".join(cause["text"] for cause in record.case.causes if causes.is_of_rules(cause))
        why = f"Revised on corrected {causes.basis(record.case)}. {rules}"
        revision.issue(why)
        if record.rebalance_id is None:
            announce(record.index_id, f"{self.live.definition.name}, revised files", f"{record.title}. {why}")
        record.status = Status.RESTATED
        record.save(update_fields=["status"])
        audit.record(record.decided_by, "correction.restated", record, f"{record.title}. {why}")
