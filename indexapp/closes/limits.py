"""An index's limits as they stand."""

from dataclasses import asdict
from typing import Any

from indexapp.closes.gate import Limits
from indexapp.closes.models import LimitChange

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
