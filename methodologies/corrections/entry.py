"""One named correction of the rules, and what it can touch."""

from dataclasses import dataclass
from enum import StrEnum

from methodologies.corrections.occasions import Occasion, Scope
from methodologies.schedule.events import EventKind

HOLDINGS = "holdings"
"""The step before the first rule: the constituents and index shares that go into an event."""
INDEX_SHARES = "index_shares"
"""The step after the last rule: weights become index shares, with the closes, shares and IWF of the price date."""


class Touches(StrEnum):
    RESULTS = "rebalance results"
    LEVELS = "levels"
    VIX = "VIX values"


@dataclass(frozen=True, kw_only=True)
class RuleCorrection:
    """The package's docstring says how to fill one in."""

    id: str
    title: str
    sentence: str
    source: str
    touches: tuple[Touches, ...]
    steps: tuple[str, ...] = ()
    indices: tuple[str, ...] = ()
    events: tuple[EventKind, ...] = ()
    several_lines: bool = False
    only_if: Occasion | None = None
    in_backtests: Occasion | None = None

    def __str__(self) -> str:
        return f"{self.title} ({self.source}). {self.sentence}"

    def can_act_in(self, scope: Scope) -> bool:
        return self.only_if is None or self.only_if(scope)

    def covers(self, index_id: str, family: str) -> bool:
        return not self.indices or index_id in self.indices or family in self.indices
