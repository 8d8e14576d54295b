"""What the gate says about one day of one index."""

import datetime
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from typing import Any, Self


class Check(StrEnum):
    MOVE = "move"
    DATA = "data"
    SECOND_SOURCE = "second_source"
    LEVEL = "level"
    GAP = "gap"
    UNPRICED = "unpriced"
    CORRECTION = "correction"
    RETURNING = "returning"
    EVERY_DAY = "every_day"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Check.MOVE: "Constituents' moves",
    Check.DATA: "Dividends, splits, shares and FX",
    Check.SECOND_SOURCE: "Second source",
    Check.LEVEL: "The level's move",
    Check.GAP: "Gap to the parent",
    Check.UNPRICED: "Weight with no close",
    Check.CORRECTION: "Changes to earlier days",
    Check.RETURNING: "Removed companies",
    Check.EVERY_DAY: "Daily signature",
}
ABOUT_DATA = (Check.MOVE, Check.DATA, Check.SECOND_SOURCE)
"""The checks of single rows of data, which a first catch-up lists and is not held by."""


class Outcome(StrEnum):
    """The gravest first."""

    FAILED = "failed"
    RELEASED = "released"
    LISTED = "listed"
    """Doubtful, but under the limit, checked by a second person, or part of the first catch-up."""
    PASSED = "passed"
    NOT_RUN = "not_run"


@dataclass(frozen=True)
class Result:
    """`cause` is the same in every index that the same thing holds. `basis` is what a release of it must name."""

    check: Check
    outcome: Outcome
    text: str
    cause: str = ""
    finding: int | None = None
    remark: str = ""
    basis: str = ""
    closes: dict[str, float] = field(default_factory=dict)
    """By security, the second source's closes that differ."""


@dataclass(frozen=True)
class Report:
    """Moves are fractions, in the index's first currency. With no `level`, only the day's open has been looked at."""

    day: datetime.date
    results: list[Result]
    level: float | None = None
    total_level: float | None = None
    previous: float | None = None
    parent_move: float | None = None
    unpriced: float = 0.0
    movers: list[dict[str, Any]] = field(default_factory=list)
    contributors: list[dict[str, Any]] = field(default_factory=list)

    @property
    def move(self) -> float | None:
        return self.level / self.previous - 1 if self.level is not None and self.previous else None

    @property
    def gap(self) -> float | None:
        return None if self.move is None or self.parent_move is None else self.move - self.parent_move

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if result.outcome is Outcome.FAILED]

    @property
    def reason(self) -> str:
        """Why the day is held; empty if it is not."""
        return " ".join(result.text for result in self.failures)

    @property
    def causes(self) -> list[str]:
        """A doubtful row explains a doubtful level, so only without one do the level's own checks count as causes."""
        failures = [each for each in self.failures if each.check in ABOUT_DATA] or self.failures
        return sorted({each.cause for each in failures})

    def with_failures(self, outcome: Outcome, remark: str) -> Self:
        """As it stands once someone has signed for all that it fails."""
        failures = self.failures
        results = [replace(each, outcome=outcome, remark=remark) if each in failures else each for each in self.results]
        return replace(self, results=results)

    def record(self) -> dict[str, Any]:
        return asdict(self) | {"day": str(self.day)}

    @classmethod
    def recorded(cls, record: dict[str, Any]) -> Self:
        results = [
            Result(**each | {"check": Check(each["check"]), "outcome": Outcome(each["outcome"])})
            for each in record["results"]
        ]
        fields: dict[str, Any] = record | {"day": datetime.date.fromisoformat(record["day"]), "results": results}
        return cls(**fields)
