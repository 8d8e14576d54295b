"""How many a ranked selection takes."""

from typing import NamedTuple, Self

from pydantic import Field, model_validator

from methodologies.model import Model, Percentage
from methodologies.numerics.buffers import count_for, ranks_within
from methodologies.phrases import number


class Places(NamedTuple):
    target: int
    automatic: int
    buffer: int


class Quota(Model):
    """The target is a `count` or a percentage of those ranked, rounded up, and at least `min_count`.

    A buffer is a pair of ranks, or of percentages: all within the first are taken, then current constituents within
    the second, up to the target.
    """

    count: int | None = Field(None, ge=1)
    count_pct: Percentage | None = Field(None, gt=0)
    min_count: int = Field(0, ge=0)
    automatic_rank: int | None = Field(None, ge=0)
    buffer_rank: int | None = Field(None, ge=1)
    automatic_pct: Percentage | None = None
    buffer_pct: Percentage | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.count is not None and self.count_pct is not None:
            raise ValueError("give count or count_pct, not both")
        for names in (("automatic_rank", "count", "buffer_rank"), ("automatic_pct", "count_pct", "buffer_pct")):
            automatic, target, buffer = (getattr(self, name) for name in names)
            if (automatic, buffer) != (None, None) and (
                None in (automatic, target, buffer) or not automatic <= target <= buffer
            ):
                raise ValueError(f"{names[0]}, {names[1]} and {names[2]} go together, and must not decrease")
        return self

    @property
    def has_target(self) -> bool:
        return (self.count or self.count_pct) is not None

    def places(self, ranked: int, reserves: int = 0) -> Places:
        """Reserves rank after the others. They count in no percentage, and only make up `min_count`."""
        wanted = min(self.count or count_for(self.count_pct or 0, ranked), ranked)
        target = min(max(wanted, self.min_count), ranked + reserves)
        if self.automatic_rank is not None and self.buffer_rank is not None:
            return Places(target, min(self.automatic_rank, ranked), min(self.buffer_rank, ranked))
        if self.automatic_pct is not None and self.buffer_pct is not None:
            return Places(target, ranks_within(self.automatic_pct, ranked), ranks_within(self.buffer_pct, ranked))
        return Places(target, target, target)

    def describe_quota(self) -> str:
        target = f"the first {self.count}" if self.count else f"the first {number(self.count_pct or 0)}%, rounded up"
        target += f", with at least {self.min_count}" if self.min_count else ""
        if self.buffer_rank is not None:
            first, second = f"{self.automatic_rank}", f"{self.buffer_rank}"
        elif self.automatic_pct is not None and self.buffer_pct is not None:
            first, second = f"{number(self.automatic_pct)}%", f"{number(self.buffer_pct)}%"
        else:
            return target
        automatic = "" if first == "0" else f"all in the top {first}, then "
        steps = f"{automatic}current constituents in the top {second}, then the best of the rest"
        return f"{target}: {steps}"
