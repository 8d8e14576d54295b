"""A table among the titles, blank rows and footers of a file."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, Self

import pandas as pd

from methodologies.data.reading import limits
from methodologies.data.reading.bounds import NO_HEADER, Bounds, bound
from methodologies.data.reading.bounds import NumberedRow as NumberedRow
from methodologies.data.reading.bounds import filled as filled
from methodologies.data.reading.dates import looks_like_date
from methodologies.data.reading.excerpts import listed_rows
from methodologies.data.reading.fund_headers import is_fund_header
from methodologies.data.reading.fund_tables import one_table
from methodologies.data.reading.headers import EVENTS, IGNORE, alike, column_name, known_words
from methodologies.data.reading.stacked import stacked_header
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
_FIGURE = re.compile(r"[-+($]*\d[\d.,]*[%)]?|true|false", re.IGNORECASE)


@dataclass
class Sheet:
    """`cells` has a column for each header, by position, and is indexed by the row number that a person sees.

    A layout takes its cells through `text` or `column`, which record what is read. Every other column is reported as
    not used. A copy that is made with `dataclasses.replace` shares that record, and must keep the labels of `cells`.
    """

    headers: list[str]
    cells: pd.DataFrame
    header_row: int | None = None
    titles: list[NumberedRow] = field(default_factory=list)
    footers: list[NumberedRow] = field(default_factory=list)
    mapped: Mapping[int, str] = field(default_factory=dict)
    """By its place in the file, the name that an option gives a column."""
    read: dict[int, str] = field(default_factory=dict)
    """By its place in the file, what each column was read as."""
    sought: dict[str, bool] = field(default_factory=dict)
    """The columns that the layout looked for, in order, and whether each was there."""
    on_read: "Callable[[int, str, pd.Index[int]], None] | None" = None
    """Is told the place, the name and the rows of each column that is read, and may refuse them."""
    name: str = ""
    """That of the worksheet, in a workbook."""

    @cached_property
    def places(self) -> list[int]:
        """The place of each column in the file, from 0."""
        labels = [str(label) for label in self.cells.columns]
        if len(labels) == len(self.headers) and all(map(str.isdigit, labels)):
            return list(map(int, labels))
        return list(range(len(self.headers)))

    @cached_property
    def names(self) -> list[str]:
        return [self.mapped.get(at) or column_name(each) for at, each in zip(self.places, self.headers, strict=True)]

    @cached_property
    def keys(self) -> list[str]:
        """The option that maps each column. One with no name of its own goes by its position."""
        counts = Counter(self.names)
        return [f"column.{name if name and counts[name] == 1 else at + 1}" for at, name in enumerate(self.names)]

    def label(self, at: int) -> str:
        return self.headers[at] or f"number {self.places[at] + 1}"

    def position(self, *names: str) -> int | None:
        """Of the first of these columns that is there. One that an option maps to any of them comes before all."""
        chosen = [at for at, each in enumerate(self.places) if each in self.mapped] if self.mapped else []
        chosen = [at for at in chosen if set(alike(self.names[at])).intersection(names)]
        own = (self.names.index(name) for name in names if name in self.names)
        own = (at for at in own if at not in chosen)
        # Events that are mapped beside the layout's own are added to them.
        added = [at for at in chosen if self.names[at] in EVENTS]
        return next(chain((at for at in chosen if at not in added), own, added), None)

    def has(self, *names: str) -> bool:
        return all(self.position(name) is not None for name in names)

    def text(self, *names: str) -> "pd.Series[str]":
        """The trimmed text of the first of these columns that is there; blank if none is."""
        at = self.position(*names)
        self.sought.update(dict.fromkeys(filter(None, names[:1]), at is not None))
        if at is None:
            return pd.Series("", self.cells.index, dtype="str")
        return self.column(at, names[0]).astype("str").fillna("").str.strip()

    def column(self, at: int, read_as: str = "") -> "pd.Series[Any]":
        """The cells at a position, as they are."""
        self.mark_read([at], read_as or self.names[at])
        return self.cells.iloc[:, at]

    def mark_read(self, positions: Iterable[int], read_as: str) -> None:
        """For columns that a layout takes straight from `cells`."""
        for at in positions:
            self.read.setdefault(self.places[at], read_as)
            if self.on_read:
                self.on_read(self.places[at], read_as, self.cells.index)

    def is_read(self, at: int) -> bool:
        return self.places[at] in self.read

    def with_options(self, answers: Mapping[str, str], *, keep_ignored: bool = False) -> Self:
        """The sheet as a layout is to see it: a mapped column has its new name, and an ignored one is gone."""
        given = {at: answers[key] for at, key in enumerate(self.keys) if answers.get(key)}
        kept = [at for at in range(len(self.headers)) if keep_ignored or given.get(at) != IGNORE]
        mapped = {self.places[at]: target for at, target in given.items() if target != IGNORE}
        if len(kept) == len(self.headers) or not kept:
            return replace(self, mapped=mapped)
        cells = self.cells.iloc[:, kept] if len(self.cells.columns) else self.cells
        return replace(self, headers=[self.headers[at] for at in kept], cells=cells, mapped=mapped)

    @property
    def title(self) -> str:
        return "\n".join(" ".join(filled(cells)) for _, cells in self.titles)


def header_at(rows: Sequence[NumberedRow], expected: Collection[str]) -> int:
    """The first wide row with the most known words; or, with no known word, the first row that is about full."""
    if (at := next((at for at, (_, cells) in enumerate(rows) if is_fund_header(cells)), None)) is not None:
        return at
    widths = [len(filled(cells)) for _, cells in rows]
    words = [
        known_words(cells, expected) if 2 * width >= max(widths) or width > 2 else 0
        for (_, cells), width in zip(rows, widths, strict=True)
    ]
    words = [0 if count and _is_under_header(rows, at, widths) else count for at, count in enumerate(words)]
    if max(words):
        labelled = [filled(cells)[0].endswith(":") for _, cells in rows]
        return max(range(len(rows)), key=lambda at: (words[at], not labelled[at], widths[at]))
    return next(at for at, width in enumerate(widths) if width >= max(max(widths) - 1, min(max(widths), 2)))


def _is_under_header(rows: Sequence[NumberedRow], at: int, widths: Sequence[int]) -> bool:
    """Whether a row is data whatever words it has, as a row labelled Value or the ticker LOW is."""
    cells = rows[at][1]
    above = [row for (_, row), width in zip(rows[:at], widths, strict=False) if width >= max(2, widths[at] - 1)]
    if not any(not _has_figures(row) for row in above):
        return False
    beside = [row for _, row in (*rows[at - 1 : at], *rows[at + 1 : at + 2]) if filled(row) != filled(cells)]
    repeated = ([cell for cell, other in zip(cells, row, strict=False) if cell == other] for row in beside)
    if known_words(cells, ()) in (known_words(each, ()) or None for each in repeated):
        return True
    # Tickers may be numbers, in the header of a table with a row for each day.
    dates_follow = any(looks_like_date(row[0]) for _, row in rows[at + 1 : at + 2]) and not looks_like_date(cells[0])
    return _has_figures(cells) and not dates_follow and known_words(cells, ()) < 3


def _has_figures(cells: Sequence[str]) -> bool:
    return any(_FIGURE.fullmatch(cell) and not re.fullmatch(r"(19|20)\d\d", cell) for cell in filled(cells))


def find_header(
    reading: Reading, head: Sequence[NumberedRow], expected: Collection[str]
) -> tuple[int, list[str], list[NumberedRow]]:
    """The header's row and cells, and the titles above it. `head` is the first rows that are not blank."""
    if not head:
        raise DataError(f"{reading.name}: the file is empty.")
    mapped = [key.removeprefix("column.") for key in reading.answers if key.startswith("column.")]
    given = bound(reading, "header_row")
    numbers = [str(number) for number, _ in head]
    if given and given not in numbers:
        raise DataError(f"{reading.name}: the option header_row is {given}, but that row is blank or beyond the end.")
    if (stacked := stacked_header(head)) and given in ("", numbers[stacked.at]):
        head = [*head[: stacked.at], (head[stacked.at][0], stacked.headers), *head[stacked.at + 1 :]]
        given = numbers[stacked.at]
    at = numbers.index(given) if given else header_at(head, {*expected, *(n for n in mapped if not n.isdigit())})
    header_row, headers = head[at][0], [cell.strip() for cell in head[at][1]]
    reading.header_row = header_row
    while not headers[-1]:
        headers.pop()
    limits.check_shape(reading.name, 0, len(headers))
    for number, cells in [] if given else head[:at]:
        # Sorting a file can move its header below the data, which must not pass for titles.
        if at == len(head) - 1 or _looks_like_data(cells, len(headers)):
            raise DataError(
                f"{reading.name}, row {number}: this looks like data, but the header is row {header_row}. "
                "If the rows above the header are not data, or the header is another row, give the option header_row."
            )
    return header_row, headers, list(head[:at])


def sheet_of(reading: Reading, rows: Iterable[NumberedRow], expected: Collection[str], *, whole_rows: bool) -> Sheet:
    """With `whole_rows`, a row that is short of cells may have lost one anywhere, so it is a problem."""
    if isinstance(rows, Collection):
        reading.rows = listed_rows(list(rows))
    remaining: Iterator[NumberedRow] = (row for row in rows if "".join(row[1]).strip(" \t\r\n\xa0\ufeff\u200b"))
    given, bounds = bound(reading, "header_row"), Bounds(reading, counts_lines=whole_rows)
    head = list(islice(remaining, int(given) if given.isdigit() else HEADER_SEARCH_ROWS))
    head, remaining = one_table(reading, head, remaining)
    header_row: int | None = None
    titles: list[NumberedRow]
    if given == NO_HEADER and head:
        first = head[int(bound(reading, "skip_rows") or 0) :] or head
        headers, titles = [""] * (len(first[0][1]) if whole_rows else max(len(cells) for _, cells in first)), []
    else:
        header_row, headers, titles = find_header(reading, head, expected)
    body = _Body(reading, headers, whole_rows)
    notes: list[NumberedRow] = []
    for row in bounds.within(chain(head[len(titles) + bool(header_row) :], remaining), header_row):
        if is_footer(row[1], len(headers)):
            notes.append(row)
            continue
        # Only the rows after the last data row are footers. A comment may stand anywhere.
        for note in notes:
            body.add(note)
        notes.clear()
        body.add(row)
    return Sheet(headers, body.frame(), header_row, titles, [*notes, *bounds.below])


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
    alone = len(values) == 1 or (len(cells) < width and len(values[0].split()) > 3)
    return width > 1 and alone and (_is_sentence(values[0]) or not values[0].strip("-=*_`"))


def _is_sentence(text: str) -> bool:
    # Chinese and Japanese have no spaces between words.
    return bool(re.search(r"[\s\u3001\u3002]", text) and re.search(r"[^\W\d]{2}", text))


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
                if not self.reading.problem_count:
                    cause += ". The options header_row and last_row say where the table starts and ends"
                problem = Problem(number, "", " | ".join(cells)[:60], counted(width, "cell"), cause)
                self.reading.add_problems(1, [problem][: PROBLEMS_KEPT - len(self.reading.problems)])
                self.reading.require_few_problems()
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
