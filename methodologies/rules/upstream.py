"""The result of one index, as an index that rests on it reads it."""

from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Self

import pandas as pd

if TYPE_CHECKING:
    from methodologies.engine.result import Result

_READ = ("company_id", "listed", "status", "rule")


@dataclass(frozen=True, eq=False)
class Upstream:
    """`lines`, `measures` and `assumed_data` are those of the `Result`.

    A rule may read only the columns of `lines` that are in `_READ`, because a back-test keeps no others.
    """

    index_id: str
    effective_date: date
    hash: str
    lines: pd.DataFrame
    measures: pd.DataFrame = field(default_factory=pd.DataFrame)
    assumed_data: tuple[str, ...] = ()

    @classmethod
    def of(cls, result: "Result") -> Self:
        day = result.event.effective_date
        return cls(result.definition.id, day, result.hash, result.lines, result.measures, result.assumed_data)

    @classmethod
    def slim(cls, result: "Result") -> Self:
        """With only the lines' columns that rules read, because a back-test keeps one for each event."""
        lines = pd.DataFrame({name: result.line_table.peek(name) for name in _READ}, result.line_table.index)
        day = result.event.effective_date
        return cls(result.definition.id, day, result.hash, lines, result.measures, result.assumed_data)

    def __len__(self) -> int:
        return len(self.lines)
