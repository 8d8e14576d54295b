"""How one of the optimiser's limits gives way."""

import math
from collections.abc import Mapping

from pydantic import Field

from methodologies.model import Model

_LIMITS = {
    "stock_cap_pct": "the stock cap",
    "company_cap_pct": "the company cap",
    "floor_pct": "the floor",
    "stock_within_parent_points": "the points that a security may be from its parent weight",
    "turnover_cap_pct": "the cap on turnover",
    "multiples.times": "the multiple of {}",
    "groups.cap_pct": "the cap on each group by {}",
    "groups.floor_pct": "the floor under each group by {}",
    "groups.within_parent_points": "the points that a group by {} may be from its parent weight",
    "groups.at_least_parent_pct": "the least percentage of its parent weight for a group by {}",
    "groups.at_most_parent_pct": "the greatest percentage of its parent weight for a group by {}",
    "averages.at_most": "the cap on average {}",
    "averages.at_least": "the floor under average {}",
    "averages.at_most_parent_pct": "the cap on average {}, as a percentage of the parent's,",
    "averages.at_least_parent_pct": "the floor under average {}, as a percentage of the parent's,",
    "averages.yearly_fall_pct": "the yearly fall in average {}",
}
_EASED_DOWNWARDS = ("floor_pct", "at_least", "at_least_parent_pct", "yearly_fall_pct")


class Relaxation(Model):
    """One limit that may give way if the limits cannot be met together."""

    limit: str
    """The limit's parameter, such as turnover_cap_pct or groups.sector.within_parent_points."""
    by: float = Field(gt=0)
    """The size of one step, in the limit's own unit."""
    to: float
    """The furthest that the limit may go, in its own unit."""

    @property
    def form(self) -> str | None:
        """What a sentence calls the limit, with a gap for its measure. None if it is not one that can give way."""
        first, *rest = self.limit.split(".")
        return _LIMITS.get(".".join([first, *rest[1:]])) if len(rest) in (0, 2) else None

    def wording(self, titles: Mapping[str, str]) -> str:
        return (self.form or "").format(*(titles.get(name, name) for name in self.limit.split(".")[1:2]))

    @property
    def direction(self) -> int:
        return -1 if self.limit.split(".")[-1] in _EASED_DOWNWARDS else 1

    def most_steps(self, start: float) -> int:
        """Zero for a limit that is already as loose as it may become."""
        return max(math.ceil((self.to - start) * self.direction / self.by - 1e-9), 0)

    def after(self, start: float, steps: int) -> float:
        if steps and steps >= self.most_steps(start):
            return self.to
        return round(start + self.direction * steps * self.by, 12) if steps else start
