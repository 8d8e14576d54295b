"""What a dataset and its columns are."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from methodologies.phrases import listing, number


class Kind(StrEnum):
    TEXT = "text"
    NUMBER = "number"
    DATE = "date"
    TIME = "time"
    FLAG = "flag"


@dataclass(frozen=True)
class Column:
    """An `optional` column may be absent or blank; a `blank` one must be present but may have empty cells.

    An empty cell becomes `default` where there is one, otherwise "" for text and a missing value for the rest.
    """

    name: str
    kind: Kind = Kind.TEXT
    optional: bool = False
    blank: bool = False
    default: str | float | None = None
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    pattern: str = ""
    looks_like: str = ""

    @property
    def expected(self) -> str:
        """What a valid cell holds, to follow the word "expected"."""
        if self.choices:
            return listing(self.choices, "or")
        if self.kind is Kind.NUMBER:
            return f"a number{self._range()}"
        return self.looks_like or _EXPECTED[self.kind]

    def _range(self) -> str:
        if self.at_least is not None and self.at_most is not None:
            return f" from {number(self.at_least)} to {number(self.at_most)}"
        if self.above is not None:
            return f" above {number(self.above)}"
        return "" if self.at_least is None else f" of {number(self.at_least)} or more"


_EXPECTED = {
    Kind.TEXT: "text",
    Kind.DATE: "a date, such as 2025-03-31",
    Kind.TIME: "a time with its offset, such as 2024-06-03T10:30:00-03:00",
    Kind.FLAG: "true or false",
}


@dataclass(frozen=True)
class RowCheck:
    """A condition across columns. `broken` marks the rows that fail it; one that only `warns` keeps them."""

    broken: Callable[[pd.DataFrame], "pd.Series[bool]"]
    cause: str
    warns: bool = False


@dataclass(frozen=True)
class Dataset:
    """`record` names the rows that stand or are replaced together; `within` tells the rows of one record apart.

    A record holds from its `date` until a later one for the same subject. With `repeats`, a record may hold several
    rows that nothing tells apart, as when two dividends share an ex-date.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    record: tuple[str, ...]
    within: tuple[str, ...] = ()
    repeats: bool = False
    checks: tuple[RowCheck, ...] = ()
    covers_all: bool = False
    """Whether every member of a universe should have a record. The checks then measure coverage and report a fall."""
    late_after_days: int | None = None
    """How long after its last date the next delivery is due. None if there is no such schedule."""

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def key(self) -> list[str]:
        return [*self.record, *self.within]

    @property
    def dated_by(self) -> str:
        return self.record[0]

    @property
    def subject(self) -> list[str]:
        return list(self.record[1:])
