"""An index's limits as they stand, and a change of them as its approvers are shown it."""

from dataclasses import asdict
from typing import Any

from indexapp.closes.gate import Limits
from indexapp.closes.models import LimitChange
from indexapp.indices.catalogue import index_name
from indexapp.signing.proposal import Proposal, Term, digest_of

LABELS = {
    "warning_bp": "An unchecked warning, if it moves the level by (bp)",
    "note_bp": "An unchecked note, if it moves the level by (bp)",
    "second_source_pct": "A second source's close that differs by (%)",
    "level_move_pct": "A move of the level above (%)",
    "gap_times": "A gap to the parent above this many times the usual",
    "unpriced_pct": "Weight with no close above (%)",
    "due_hours": "Any weight with no close, for this many hours from midnight UTC",
    "sign_every_day": "Every day, until it is signed",
}


def limits_of(index_id: str) -> Limits:
    adopted = LimitChange.objects.filter(index_id=index_id, status=LimitChange.Status.ADOPTED).order_by("pk")
    return Limits(**(adopted.values_list("limits", flat=True).last() or {}))


def worded(limits: Limits) -> dict[str, str]:
    """By label."""
    return {LABELS[name]: _value(value) for name, value in asdict(limits).items()}


def _value(value: Any) -> str:
    return "On" if value is True else "Off" if value is False or value is None else f"{value:g}"


class LimitProposal(Proposal):
    """An index has one at a time, so the limits that it replaces cannot change under it."""

    noun = "change of limits"

    def __init__(self, change: LimitChange) -> None:
        super().__init__(change)
        self.change = change

    @property
    def digest(self) -> str:
        return digest_of(self.change.index_id, self.change.limits)

    def describe(self) -> list[Term]:
        before, after = worded(limits_of(self.change.index_id)), worded(Limits(**self.change.limits))
        return [
            Term("Index", index_name(self.change.index_id)),
            *(
                Term("Holds a day", f"{label}: {new}", before[label])
                for label, new in after.items()
                if new != before[label]
            ),
            Term("Reason", f"By {self.change.by}: {self.change.reason}"),
        ]

    def makers(self) -> dict[int, str]:
        return {self.change.by_id: "You proposed these limits"}

    def why_closed(self) -> str:
        status = self.change.status
        return "" if status == LimitChange.Status.WAITING else f"This change of limits is {status} already."
