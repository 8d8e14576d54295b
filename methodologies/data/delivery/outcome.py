"""What goes into reading a delivery, and what comes out for each file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from methodologies.data.layouts.part import Part
from methodologies.data.reading.state import Reading, place
from methodologies.data.validation import Table
from methodologies.errors import DataError
from methodologies.phrases import counted, listing


@dataclass(frozen=True)
class Known:
    """What earlier deliveries left. `rows` gives a dataset's rows, or None; `mappings` is by a header's signature."""

    rows: Callable[[str], pd.DataFrame | None] = lambda name: None
    latest_list: pd.Timestamp | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)
    mappings: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    closes: Callable[[date], pd.DataFrame | None] = lambda month: None
    """The rows of `prices` in the month that starts on a day."""


@dataclass
class FileOutcome:
    """`origin` is the delivered file, which is an archive if this one was inside it. `sample` is its first rows."""

    origin: str
    reading: Reading
    layout: str = ""
    signature: str = ""
    headers: dict[str, str] = field(default_factory=dict)
    """Each header, by the option that maps it."""
    sample: list[list[str]] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    rejected: dict[str, int] = field(default_factory=dict)
    """By dataset, the rows that are invalid or left out."""
    placed: dict[int, str] = field(default_factory=dict)
    took_from: set[str] = field(default_factory=set)
    """The sources of the known securities rows that its own rows are merged with."""
    resolutions: dict[str, str] = field(default_factory=dict)
    error: DataError | None = None
    mapping: dict[str, str] = field(default_factory=dict)
    """The options to save under `signature`, for the next file with this header."""
    grid: dict[str, Any] | None = None
    """The file as it is, and how its rows and columns were read."""

    @property
    def saves(self) -> bool:
        """Whether its import changes what is saved. An empty mapping replaces one whose options were all taken back."""
        answers = self.reading.answers
        replaces = self.reading.recalled == self.signature != "" and answers.get("remember") != "no"
        return bool(self.mapping) or (replaces and not self.reading.saved and "dataset" not in answers)

    def refusal(self) -> str:
        """Why the file cannot be taken where nobody sees a preview; blank if it can."""
        if self.error:
            return str(self.error)
        left = [each for each in self.reading.unmatched.values() if not each.kept]
        if not left or self.reading.answers.get("unmatched") == "skip":
            return ""
        others = f" Also unmatched: {listing((each.identifier for each in left[1:]), most=10)}." if left[1:] else ""
        first = left[0]
        return (
            f"{place(self.reading.name, first.row)}: {first.identifier!r} is unmatched: {first.cause}.{others} "
            f"Give the option match.{first.identifier}={first.suggestion or 'ID'}, or unmatched=skip to leave out "
            f"{counted(sum(each.rows for each in left), 'row')}. {self.reading.currency_remark}"
        ).strip()
