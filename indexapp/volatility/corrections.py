"""A published value changes, or is retracted, only when the quorum says so."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any, Self

from django.urls import reverse

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.locks import lock_until_commit
from indexapp.core.tables import cells
from indexapp.corrections import causes, services
from indexapp.corrections.parts import Part
from indexapp.distribution.announcements import announce
from indexapp.signing.proposal import Term, digest_of
from indexapp.volatility.daily_file import write_daily_files
from indexapp.volatility.inputs import unseen_changes
from indexapp.volatility.models import RETRACTED, VixCorrection, VixFeed, VixValue
from methodologies import VolatilityDefinition, volatility_definition
from methodologies.host import counted

Status = VixCorrection.Status
_PLAIN = ("vix", "status", "reason", "quote_file_ids", "last_file_id")
_VALUES_SHOWN = 10


def differs(old: VixValue, new: VixValue) -> bool:
    return old.status != new.status or not math.isclose(old.vix or 0, new.vix or 0, rel_tol=1e-10)


def _record(old: VixValue, new: VixValue) -> dict[str, Any]:
    moments = {"time": new.time.isoformat(), "calculated_at": new.calculated_at and new.calculated_at.isoformat()}
    return {
        **moments,
        "date": str(new.date),
        **{name: getattr(new, name) for name in _PLAIN},
        "revision": old.revision + 1,
        "published": old.vix,
    }


def _figures(values: list[dict[str, Any]]) -> set[tuple[str, int, float | None, str]]:
    return {(each["time"], each["revision"], each["vix"], each["status"]) for each in values}


def raise_correction(
    definition: VolatilityDefinition,
    changes: Sequence[tuple[VixValue, VixValue]],
    looked_at: set[datetime],
    why: Sequence[causes.Cause] = (),
) -> None:
    """One correction is open at a time. It keeps what was found earlier for snapshots that were not looked at again."""
    corrections = VixCorrection.objects.filter(index_id=definition.id)
    declined = set().union(*map(_figures, corrections.filter(status=Status.DECLINED).values_list("values", flat=True)))
    found = [each for each in (_record(*pair) for pair in changes) if not _figures([each]) <= declined]
    if earlier := corrections.filter(status=Status.OPEN).first():
        found += [each for each in earlier.values if datetime.fromisoformat(each["time"]) not in looked_at]
        if _figures(found) == _figures(earlier.values):
            return
        services.supersede(earlier)
        why = causes.without_undone([*causes.inherited(earlier.case), *why])
    if found:
        values = sorted(found, key=lambda each: each["time"])
        correction = corrections.create(case=causes.case_for(why), index_id=definition.id, values=values)
        summary = (
            f"Found {counted(len(found), 'published value')} of the {definition.name} that the latest "
            f"{causes.basis(correction.case)} would change. {correction.case.cause}"
        )
        audit.record(None, "correction.found", correction, summary)


class VixPart(Part):
    model = VixCorrection
    record: VixCorrection

    @property
    def _retracted(self) -> int:
        """With those that only repeated a retracted value."""
        return sum(each["vix"] is None for each in self.record.values)

    @property
    def verb(self) -> str:
        return "Retract" if self._retracted == len(self.record.values) else "Restate"

    @property
    def summary(self) -> str:
        changed, retracted = len(self.record.values) - self._retracted, self._retracted
        sentences = [
            f"{counted(changed, 'published value')} would change." * bool(changed),
            f"{counted(retracted, 'published value has', 'published values have')} no data to rest on."
            * bool(retracted),
        ]
        return " ".join(filter(None, sentences))

    @property
    def address(self) -> str:
        return reverse("index", args=[self.record.index_id])

    @property
    def digest(self) -> str:
        return digest_of(self.record.index_id, self.record.values)

    def changes(self) -> Iterator[Term]:
        """Retractions and the largest changes."""
        yield Term("Values", self.summary, "The published values and files stand")
        zone = volatility_definition(self.record.index_id).zone
        ranked = sorted(self.record.values, key=lambda each: -abs((each["vix"] or 0) - (each["published"] or 0)))
        for each in sorted(ranked[:_VALUES_SHOWN], key=lambda each: each["time"]):
            new, old = (
                "No value" if vix is None else cells.decimal(vix, 4) for vix in (each["vix"], each["published"])
            )
            when = cells.moment(datetime.fromisoformat(each["time"]).astimezone(zone))
            yield Term(when, "Retracted" if each["status"] == RETRACTED else f"{new}, {each['status']}", old)

    def why_stale(self) -> str:
        feed = VixFeed.objects.get(index_id=self.record.index_id)
        last = max(date.fromisoformat(each["date"]) for each in self.record.values)
        newest = max(each["last_file_id"] for each in self.record.values)
        if changes := unseen_changes(feed, last, newest):
            said = " ".join(str(change) for change in changes[-3:])
            return f"The data has changed since this was found. {said} {feed.error or 'Reload in a moment.'}"
        return ""

    def locked(self) -> Self:
        lock_until_commit(f"index {self.record.index_id}")
        return super().locked()

    def carry_out(self, user: User) -> None:
        record, definition = self.record, volatility_definition(self.record.index_id)
        for each in record.values:
            fields = {name: value for name, value in each.items() if name != "published"}
            VixValue.objects.create(index_id=record.index_id, **fields)
        record.status = Status.RETRACTED if self.verb == "Retract" else Status.RESTATED
        days = {date.fromisoformat(each["date"]) for each in record.values}
        done = [
            f"restated on corrected {causes.basis(record.case)}" * (self._retracted < len(record.values)),
            "retracted, where the data behind them no longer stands" * bool(self._retracted),
        ]
        which = f"{counted(len(record.values), 'value')} from {min(days)} to {max(days)}"
        why = f"{which}: {', or '.join(filter(None, done))}."
        write_daily_files(definition, days, why)
        audit.record(user, f"correction.{record.status}", record, why)
        noun = "retraction" if record.status == Status.RETRACTED else "restatement"
        announce(definition.id, f"{definition.name}, {noun}", why)


def decide(user: User, correction: VixCorrection, reason: str, *, restate: bool) -> None:
    """Values with no data to rest on are retracted."""
    services.decide(user, [VixPart(correction)], reason, accept=restate)
    correction.refresh_from_db()
