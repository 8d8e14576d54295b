"""Where a table starts and ends, when the options `header_row`, `skip_rows` and `last_row` say so."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, takewhile

from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.excerpts import NumberedRow as NumberedRow
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.state import Reading, Unanswered, place
from methodologies.errors import DataError
from methodologies.phrases import counted

BOUNDS = ("header_row", "skip_rows", "last_row")
NO_HEADER = "none"
LAST_HEADER_ROW = 10_000
_KEPT_BELOW = 50
_SPELLINGS = {
    "header_row": (rf"[1-9]\d{{0,3}}|{NO_HEADER}", f"a row number below {LAST_HEADER_ROW:,}, or {NO_HEADER}"),
    "skip_rows": (r"\d{1,4}", "a number of rows"),
    "last_row": (
        r"[1-9]\d{0,8}|-[1-9]\d{0,4}|end|blank|before:.*[^\W_].*",
        "a row number, end, blank, before:TEXT, or -2 for all but two rows",
    ),
}


def filled(cells: Iterable[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip(" \t\r\n\xa0\ufeff\u200b"))]


def bound(reading: Reading, key: str) -> str:
    """The value of one of `BOUNDS`; blank if it is not given."""
    value, (pattern, expected) = reading.heed(key), _SPELLINGS[key]
    if value and not re.fullmatch(pattern, value, re.ASCII if value[:1] != "b" else 0):
        raise DataError(f"{reading.name}: the option {key} is {value!r}; expected {expected}.")
    return value


def end_in_words(rule: str) -> str:
    """What a value of `last_row` says, to follow "the table ends"."""
    if rule.startswith("before:"):
        return f"before the row that starts with {rule.removeprefix('before:').strip()!r}"
    if rule.startswith("-"):
        return f"{counted(-int(rule), 'row')} before the end of the file"
    return {"blank": "at its first blank row", "end": "at the end of the file"}.get(rule, f"with row {rule}")


class Bounds:
    """Picks a table's rows from those under its header. `below` then has the first of the rows after its end."""

    def __init__(self, reading: Reading, *, counts_lines: bool) -> None:
        """With `counts_lines`, a line break in a cell moves the next row's number on."""
        self.reading, self.counts_lines = reading, counts_lines
        self.end = bound(reading, "last_row")
        self.below: list[NumberedRow] = []
        self._last: NumberedRow = (0, ())

    def within(self, rows: Iterator[NumberedRow], header_row: int | None) -> Iterator[NumberedRow]:
        if self.end.isdigit() and int(self.end) <= (header_row or 0):
            raise DataError(f"{self.reading.name}: last_row is {self.end}, but the header is row {header_row}.")
        if skipped := list(islice(rows, int(bound(self.reading, "skip_rows") or 0))):
            first = list(islice(rows, 1))
            self._require_other("skip_rows", skipped[-1], first[0] if first else (0, ()))
            self.reading.warn("this is not read, as the option skip_rows says.", [number for number, _ in skipped])
            rows = chain(first, rows)
        if self.end in ("", "end"):
            return rows
        return self._all_but(rows, -int(self.end)) if self.end.startswith("-") else self._until_end(rows)

    def _require_other(self, key: str, left: NumberedRow, read: NumberedRow) -> None:
        """What was saved from another file must not cut this one's data short."""
        if key in self.reading.saved and _shape(left[1]) == _shape(read[1]):
            raise Unanswered(
                f"{place(self.reading.name, left[0])}: a saved mapping leaves this row out, but it looks like row "
                f"{read[0]}, which is read. Give the option {key} for this file."
            )

    def _all_but(self, rows: Iterator[NumberedRow], count: int) -> Iterator[NumberedRow]:
        held = deque(islice(rows, count))
        for row in rows:
            held.append(row)
            self._last = held.popleft()
            yield self._last
        self._leave(iter(held))

    def _until_end(self, rows: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
        last = int(self.end) if self.end.isdigit() else None
        marker = column_name(self.end.removeprefix("before:")) if self.end.startswith("before:") else ""
        follows, has_gaps, starts = None, False, set[str]()
        for number, cells in rows:
            gap, start = follows is not None and number > follows, filled(cells)[0][:80]
            if (last and number > last) or (self.end == "blank" and gap) or (marker and _starts(start, marker)):
                count = self._leave(iter([(number, cells)]), rows)
                if last and _shape(cells) != _shape(self._last[1]):
                    self.reading.end_rule = "blank" if gap and not has_gaps else _rule(start, starts, count)
                return
            follows = number + 1 + (sum(cell.count("\n") for cell in cells) if self.counts_lines else 0)
            has_gaps |= gap
            if last:
                starts.add(start)
            self._last = number, cells
            yield self._last
        if marker:
            self.reading.warn(f"the table should end {end_in_words(self.end)}, but none does. All rows are read.")

    def _leave(self, *parts: Iterator[NumberedRow]) -> int:
        count = 0
        for row in (row for rows in parts for row in rows):
            count += 1
            self.below += [row][: _KEPT_BELOW - len(self.below)]
        if count:
            self._require_other("last_row", self.below[0], self._last)
            self.reading.cut_at = self.below[0][0]
            self.reading.warnings.append(
                f"{place(self.reading.name, self.below[0][0])}: the table ends {end_in_words(self.end)}, "
                f"so {counted(count, 'row')} from here on {'is' if count == 1 else 'are'} not read."
            )
        return count


def _shape(cells: Sequence[str]) -> list[bool]:
    """For each cell with something in it, whether that is a figure or a date."""
    return [re.search(r"[^\W\d]", cell) is None or bool(certain_date(cell)) for cell in filled(cells)]


def _starts(cell: str, marker: str) -> bool:
    return f"{column_name(cell)}_".startswith(f"{marker}_")


def _rule(start: str, others: set[str], count: int) -> str:
    """An end that serves a longer file too: the next row's first words, short of any date, or else a count of rows."""
    words = " ".join(takewhile(lambda word: word.isalpha() and not certain_date(f"1 {word} 2000"), _words(start)[:3]))
    if words and not any(_starts(other, column_name(words)) for other in others):
        return f"before:{words}"
    return f"-{count}"


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)
