"""Merged cells. A workbook stores the value once, at the top left, and shows it for every row and column."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from itertools import chain, islice, product

from methodologies.data.reading.headers import column_name, is_adjusted, known_words
from methodologies.data.reading.sheet import HEADER_SEARCH_ROWS, Sheet, filled, header_at
from methodologies.data.reading.stacked import stacked_header
from methodologies.data.reading.state import Reading
from methodologies.data.reading.worksheets import Area, Cell, Workbook, Worksheet

_HEADER_ROWS = 4


class MergedCells:
    """Call `down` and `head` before the table is looked for, and `across` on the table."""

    def __init__(self, book: Workbook, worksheet: Worksheet) -> None:
        self.book, self.rows = book, worksheet.rows
        self.numbers = list(self.rows)
        self.values = {area: value for area in sorted(worksheet.merged) if (value := self._at(area.top, area.left))}
        self.origins: dict[Cell, Cell] = {}
        """For each cell that is given a value, the cell that stores it."""
        for area in worksheet.merged:
            for number in self._rows_of(area):
                # LibreOffice keeps what the merging has covered.
                cells = self.rows[number]
                covered = slice(area.left + (number == area.top), area.right + 1)
                cells[covered] = [""] * len(cells[covered])
                book.count(1 + len(cells[covered]), 0)

    def _at(self, number: int, column: int) -> str:
        return "".join(self.rows.get(number, ())[column : column + 1])

    def _rows_of(self, area: Area) -> Iterator[int]:
        """A row with nothing of its own only makes the one above look taller, so it never repeats that row."""
        return iter(self.numbers[bisect_left(self.numbers, area.top) : bisect_right(self.numbers, area.bottom)])

    def _put(self, number: int, column: int, value: str) -> None:
        cells = self.rows[number]
        self.book.count(max(0, column + 1 - len(cells)), len(value))
        cells += [""] * (column + 1 - len(cells))
        cells[column] = value

    def down(self) -> None:
        self.numbers = [number for number in self.numbers if any(self.rows[number])]
        self._spread_stacked()
        for area, value in self.values.items():
            for number in islice(self._rows_of(area), 1, None):
                self._put(number, area.left, value)
                self.origins[number, area.left] = (area.top, area.left)

    def _spread_stacked(self) -> None:
        """A row of tickers and one of fields stay two rows, in which a merged cell heads each of its columns."""
        first = {n: list(self.rows[n]) for n in self.numbers[:HEADER_SEARCH_ROWS] if filled(self.rows[n])}
        width = max(map(len, first.values()), default=0)
        for area, value in self.values.items():
            if area.top in first and area.left:
                cells, end = first[area.top], min(area.right + 1, width)
                self.book.count(max(0, end - area.left), 0)
                cells[area.left : end] = [value] * (end - area.left)
        if self.values and (stacked := stacked_header(list(first.items()))):
            header = list(first)[: stacked.at + 1]
            self.rows.update((number, first[number]) for number in header[-_HEADER_ROWS:])
            self.values = {area: value for area, value in self.values.items() if area.top > header[-1]}

    def head(self, reading: Reading, expected: Collection[str]) -> None:
        """A header of several rows becomes one, and a heading over several columns names each that has data."""
        first = list(islice(((n, cells) for n, cells in self.rows.items() if filled(cells)), HEADER_SEARCH_ROWS))
        given = reading.answers.get("header_row", "")
        if not first or not self.values or (given and given not in (str(number) for number, _ in first)):
            return
        found = int(given) if given else first[header_at(first, expected)][0]
        touching = [area for area in self.values if area.top <= found <= area.bottom]
        if not touching:
            return
        band = Area(min(area.top for area in touching), 0, max(area.bottom for area in touching), 0)
        numbers = list(self._rows_of(band))
        wide = [area for area in self.values if band.top <= area.top <= band.bottom and area.right > area.left]
        lower = (cell for number in numbers if number > found for cell in self.rows[number])
        if 1 < len(numbers) <= _HEADER_ROWS and not any(cell[:1].isdigit() for cell in lower):
            self._join(numbers, found if given else numbers[-1], wide, expected)
        else:
            self._spread(found, [area for area in wide if area in touching])

    def _join(self, numbers: list[int], header: int, groups: list[Area], expected: Collection[str]) -> None:
        """Each column is named by its lowest known heading, or else its lowest. The others above become a title."""
        width = max(len(self.rows[number]) for number in numbers)
        self.book.count(width * (len(numbers) + len(groups)), 0)
        names, ends = [], {(area.top, area.left): area.right for area in groups}
        for at in range(width):
            headings = {number: text for number in reversed(numbers) if (text := self._at(number, at))}
            own = (text for number, text in headings.items() if (number, at) not in ends)
            known = (text for text in own if known_words([text], expected))
            names.append(next(chain(known, headings.values()), ""))
        for number, left in product(numbers, range(width)):
            # Or an adjusted close would pass for the traded one.
            if is_adjusted(column_name(label := self._at(number, left)[:80])):
                for at in range(left, min(ends.get((number, left), left) + 1, width)):
                    names[at] = names[at] if label in names[at] else f"{label} {names[at]}"
        kept = set(names)
        for number in numbers:
            others = [cell for cell in self.rows[number] if cell and cell not in kept]
            self.rows[number] = names if number == header else [" ".join(others) if number < header else ""]

    def _spread(self, header: int, areas: list[Area]) -> None:
        below = [cells for number, cells in self.rows.items() if number > header] if areas else []
        used = {at for cells in below for at, cell in enumerate(cells) if cell}
        for area in areas:
            self.book.count(len(columns := range(area.left + 1, min(area.right, max(used, default=0)) + 1)), 0)
            for at in used.intersection(columns):
                self._put(header, at, self.values[area])

    def across(self, sheet: Sheet) -> None:
        """A note that has its row to itself is not spread, and nothing is spread under a column with no name."""
        body = set(sheet.cells.index) if self.values else set()
        changes: dict[int, dict[int, str]] = {}
        for area, value in self.values.items():
            columns = range(area.left + 1, min(area.right + 1, len(sheet.headers)))
            for number in self._rows_of(area) if columns else ():
                self.book.count(len(self.rows[number]) + len(columns), len(columns) * len(value))
                if number in body and len(filled(self.rows[number])) > 1:
                    for at in (at for at in columns if sheet.headers[at]):
                        changes.setdefault(at, {})[number] = value
                        self.origins[number, at] = (area.top, area.left)
        for at, values in changes.items():
            sheet.cells.loc[list(values), sheet.cells.columns[at]] = list(values.values())
        self.origins = {cell: origin for cell, origin in self.origins.items() if cell[0] in body}
