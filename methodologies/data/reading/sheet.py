"""A table among the titles, blank rows and footers of a file."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

import pandas as pd

from methodologies.data.reading import limits
from methodologies.data.reading.headers import column_name, known_words
from methodologies.data.reading.state import PROBLEMS_KEPT, Problem, Reading
from methodologies.errors import DataError
from methodologies.phrases import counted

HEADER_SEARCH_ROWS = 50
_BATCH = 50_000
_TOTAL = re.compile(
    r"((grand|sub) ?)?totals?|total (geral|general|rows)|summe|gesamt|합계|line count|row count|count|rows|redutor"
    r"|quantidade te.rica total|source|notes?|generated|exported",
    re.IGNORECASE,
)
_UNIT = re.compile(r"-+|%|\(\D*\)|\[\D*\]")

NumberedRow = tuple[int, Sequence[str]]


@dataclass
class Sheet:
    """`cells` has a column for each header, by position, and is indexed by the row number that a person sees."""

    headers: list[str]
    cells: pd.DataFrame
    header_row: int | None = None
    titles: list[NumberedRow] = field(default_factory=list)
    footers: list[NumberedRow] = field(default_factory=list)

    @cached_property
    def names(self) -> list[str]:
        return [column_name(header) for header in self.headers]

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.names)

    def text(self, *names: str) -> "pd.Series[str]":
        """The trimmed text of the first of these columns that is there; blank if none is."""
        for name in names:
            if name in self.names:
                return self.cells.iloc[:, self.names.index(name)].astype("str").fillna("").str.strip()
        return pd.Series("", self.cells.index, dtype="str")

    @property
    def title(self) -> str:
        return "\n".join(" ".join(filled(cells)) for _, cells in self.titles)


def filled(cells: Iterable[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip(" \t\r\n\xa0\ufeff\u200b"))]


def header_at(rows: Sequence[NumberedRow], expected: Collection[str]) -> int:
    """The first wide row with the most known words; or, with no known word, the first row that is about full."""
    widths = [len(filled(cells)) for _, cells in rows]
    words = [
        known_words(cells, expected) if 2 * width >= max(widths) or width > 2 else 0
        for (_, cells), width in zip(rows, widths, strict=True)
    ]
    if max(words):
        labelled = [filled(cells)[0].endswith(":") for _, cells in rows]
        return max(range(len(rows)), key=lambda at: (words[at], not labelled[at], widths[at]))
    return next(at for at, width in enumerate(widths) if width >= max(max(widths) - 1, min(max(widths), 2)))


def find_header(
    reading: Reading, head: Sequence[NumberedRow], expected: Collection[str]
) -> tuple[int, list[str], list[NumberedRow]]:
    """The header's row and cells, and the titles above it. `head` is the first rows that are not blank."""
    if not head:
        raise DataError(f"{reading.name}: the file is empty.")
    at = header_at(head, expected)
    header_row, headers = head[at][0], [cell.strip() for cell in head[at][1]]
    while not headers[-1]:
        headers.pop()
    limits.check_shape(reading.name, 0, len(headers))
    for number, cells in head[:at]:
        # Sorting a file can move its header below the data, which must not pass for titles.
        if at == len(head) - 1 or _looks_like_data(cells, len(headers)):
            raise DataError(f"{reading.name}, row {number}: this looks like data, but the header is row {header_row}.")
    return header_row, headers, list(head[:at])


def sheet_of(reading: Reading, rows: Iterable[NumberedRow], expected: Collection[str], *, whole_rows: bool) -> Sheet:
    """With `whole_rows`, a row that is short of cells may have lost one anywhere, so it is a problem."""
    remaining = (row for row in rows if "".join(row[1]).strip(" \t\r\n\xa0\ufeff\u200b"))
    head = list(islice(remaining, HEADER_SEARCH_ROWS))
    header_row, headers, titles = find_header(reading, head, expected)
    body = _Body(reading, headers, whole_rows)
    notes: list[NumberedRow] = []
    for row in chain(head[len(titles) + 1 :], remaining):
        if is_footer(row[1], len(headers)):
            notes.append(row)
            continue
        # Only the rows after the last data row are footers. A comment may stand anywhere.
        for note in notes:
            body.add(note)
        notes.clear()
        body.add(row)
    return Sheet(headers, body.frame(), header_row, titles, notes)


def _looks_like_data(cells: Sequence[str], width: int) -> bool:
    values = filled(cells)
    if width == 1:
        return len(values) == 1 and re.fullmatch(r"[\w./-]+", values[0]) is not None
    return len(values) >= max(3, width / 2) and not values[0].startswith("#") and not values[0].endswith(":")


def is_footer(cells: Sequence[str], width: int) -> bool:
    """A sentence on its own, or a labelled total. A row that was cut short is neither."""
    if len(cells) == width and cells[0][:1].isdigit() and cells[-1]:
        return False
    values = filled(cells)
    if not values:
        return True
    if values[0].startswith("#") and len(values) < width:
        return True
    if _TOTAL.fullmatch(values[0].rstrip(": ")) and (len(values) < width or values[0].endswith(":")):
        return len(values) <= 2 or not any(re.search(r"[^\W\d]", value) for value in values[1:])
    sentence = re.search(r"[^\W\d]{2}.*\s|\s.*[^\W\d]{2}", values[0]) is not None
    alone = len(values) == 1 or (len(cells) < width and len(values[0].split()) > 3)
    return width > 1 and alone and (sentence or not values[0].strip("-=*_`"))


class _Body:
    """Rows become columns a batch at a time, because millions of Python strings would fill the memory."""

    def __init__(self, reading: Reading, headers: list[str], whole_rows: bool) -> None:
        self.reading, self.headers, self.whole_rows = reading, headers, whole_rows
        self.numbers: list[int] = []
        self.rows: list[Sequence[str]] = []
        self.batches: list[pd.DataFrame] = []
        self.passed_over: list[int] = []

    def add(self, row: NumberedRow) -> None:
        (number, cells), width = row, len(self.headers)
        repeats_header = cells[0].strip() == self.headers[0] and filled(cells) == filled(self.headers)
        units = not self.rows and not self.batches and all(map(_UNIT.fullmatch, filled(cells)))
        if repeats_header or units or (cells[0].startswith("# ") and len(filled(cells)) < width):
            self.passed_over.append(number)
            return
        if len(cells) != width:
            if (self.whole_rows and len(cells) < width) or "".join(cells[width:]).strip():
                cause = (
                    f"{counted(len(cells), 'cell')} under a header of {width}. "
                    "Look for a missing or extra separator, or a line that is not data"
                )
                problem = Problem(number, "", " | ".join(cells)[:60], counted(width, "cell"), cause)
                self.reading.add_problems(1, [problem][: PROBLEMS_KEPT - len(self.reading.problems)])
                return
            cells = [*cells, *[""] * width][:width]
        self.numbers.append(number)
        self.rows.append(cells)
        if len(self.rows) * width >= _BATCH * 10 or len(self.rows) == _BATCH:
            self._close_batch()

    def _close_batch(self) -> None:
        index = pd.Index(self.numbers, dtype="int64")
        self.batches.append(pd.DataFrame(self.rows, index, range(len(self.headers)), dtype="str"))
        self.numbers, self.rows = [], []
        limits.check_shape(self.reading.name, sum(map(len, self.batches)), len(self.headers))

    def frame(self) -> pd.DataFrame:
        self.reading.require_no_problems()
        if self.passed_over:
            self.reading.warn("a comment, a row of units or a repeat of the header is not read.", self.passed_over)
        self._close_batch()
        return pd.concat(self.batches)
