"""An index's limits, and their defaults."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta


@dataclass(frozen=True)
class Limits:
    warning_bp: float = 2
    note_bp: float = 25
    second_source_pct: float = 0.5
    level_move_pct: float = 20
    gap_times: float = 8
    unpriced_pct: float = 25
    due_hours: float | None = None
    """After the start of a day in UTC, how long its prices are still due. Until then, none may be missing."""
    sign_every_day: bool = False

    def due_until(self, day: date) -> datetime | None:
        return None if self.due_hours is None else datetime.combine(day, time(), UTC) + timedelta(hours=self.due_hours)
