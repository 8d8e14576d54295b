"""XLSX to worksheets, in one pass that keeps only what a table needs.

openpyxl builds whole rows and every style before they can be counted, and when it streams it hides merged cells and
whether a value is a formula's. So only its knowledge of dates and number formats is used.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.parsers import expat

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel, from_ISO8601

from methodologies.data.reading import limits
from methodologies.data.reading.archives import member_chunks
from methodologies.data.reading.state import place
from methodologies.data.reading.worksheets import Area, Workbook, Worksheet, is_rounded, shown_date, shown_number

_Attributes = dict[str, str]
_TRUE = ("1", "true")
_DEEPEST = 100
_TAGS_A_CELL = 10
_LONGEST_FORMAT = 1024
_EAST_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")
_XLSXWRITER = "124519"
_AREA = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,9})(?::\$?([A-Za-z]{1,3})\$?(\d{1,9}))?")
_SAVE_AGAIN = "Copy the table into a new workbook, or save it as CSV"


class _Format(NamedTuple):
    code: str
    is_date: bool


_GENERAL = _Format("General", False)


def read_xlsx(name: str, content: bytes) -> Workbook:
    book = Workbook(name, len(content))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(name, size)
        package = _Package(name, archive)
        main = next(
            (path for kind, path in package.related("").values() if kind == "officeDocument"), "xl/workbook.xml"
        )
        related = package.related(main)
        parts = dict(related.values())
        styles = parts.get("styles", "xl/styles.xml")
        texts = parts.get("sharedStrings", "xl/sharedStrings.xml")
        package.check_size(styles, limits.WORKBOOK_PART_BYTES)
        package.check_size(texts, limits.SHARED_TEXT_BYTES)
        limits.check_growth(name, len(content), size, "save it as CSV")
        listed, uncalculated = _outline(book, package, main)
        sheets = [(sheet, related[key][1]) for key, sheet in listed if related.get(key, ("",))[0] == "worksheet"]
        if len({path for _, path in sheets}) < len(sheets):
            raise ValueError("two of its sheets are the same part")
        if size > limits.FREE_BYTES:
            _count_ahead(package, [path for _, path in sheets], texts)
        formats, shared = _formats(package, styles), _shared_texts(package, texts)
        for sheet, path in sheets:
            _read_cells(book, sheet, package, path, formats, shared)
            sheet.zeros = sheet.zeros if uncalculated else []
            book.sheets.append(sheet)
    return book


class _Package:
    """The XML parts of a workbook."""

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self.name, self.archive = name, archive
        self.members = {each.filename.replace("\\", "/").lower(): each for each in archive.infolist()}

    def has(self, path: str) -> bool:
        return path.lower() in self.members

    def check_size(self, path: str, limit: int) -> None:
        if self.has(path):
            limits.check_part(self.name, f"its part {path}", self.members[path.lower()].file_size, limit, _SAVE_AGAIN)

    def chunks(self, path: str) -> Iterator[bytes]:
        if not self.has(path):
            raise ValueError(f"it has no part {path}")
        return member_chunks(self.archive, self.members[path.lower()])

    def parse(
        self,
        path: str,
        start: Callable[[str, _Attributes], None],
        end: Callable[[str], None],
        text: Callable[[str], None] | None = None,
    ) -> None:
        def declared(*details: object) -> None:
            raise ValueError(f"{path} declares a document type")

        parser, fed = expat.ParserCreate(), 0
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        parser.StartDoctypeDeclHandler = declared
        for chunk in self.chunks(path):
            parser.Parse(chunk)
            fed += len(chunk)
            # The parser holds an unfinished tag, and goes through it again with each chunk.
            unfinished = fed - parser.CurrentByteIndex
            limits.check_part(self.name, f"one tag of {path}", unfinished, 2 * limits.LINE_BYTES, _SAVE_AGAIN)
        parser.Parse(b"", True)

    def elements(self, path: str, *wanted: str) -> list[tuple[str, _Attributes]]:
        """From a small part, those that are named `parent/child` in `wanted`."""
        self.check_size(path, limits.WORKBOOK_PART_BYTES)
        tags = sum(chunk.count(b"<") for chunk in self.chunks(path))
        limits.check_count(self.name, tags, limits.WORKBOOK_PART_TAGS, f"XML tags in {path}", _SAVE_AGAIN)
        found: list[tuple[str, _Attributes]] = []
        opened = [""]

        def start(tag: str, attributes: _Attributes) -> None:
            tag = tag.rpartition(":")[2]
            if f"{opened[-1]}/{tag}" in wanted:
                found.append((tag, attributes))
            opened.append(tag)
            if len(opened) > _DEEPEST:
                raise ValueError(f"{path} is nested more than {_DEEPEST} deep, which is the limit")

        def end(tag: str) -> None:
            opened.pop()

        self.parse(path, start, end)
        return found

    def related(self, path: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the path of each part that this one refers to."""
        folder, file = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        links = self.elements(listing, "Relationships/Relationship") if self.has(listing) else []
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, link in links
        }


def _outline(book: Workbook, package: _Package, path: str) -> tuple[list[tuple[str, Worksheet]], bool]:
    """Each sheet with the id of its part, and whether the workbook leaves its formulas to whoever opens it."""
    sheets, uncalculated = [], False
    for tag, given in package.elements(path, "workbook/workbookPr", "workbook/calcPr", "sheets/sheet"):
        if tag == "workbookPr":
            book.from_1904 = given.get("date1904") in _TRUE
        elif tag == "calcPr":
            # XlsxWriter does not ask for a calculation when it is told that calculation is manual.
            manual = given.get("calcOnSave") == "0" and given.get("calcId") == _XLSXWRITER
            uncalculated = given.get("fullCalcOnLoad") in _TRUE or manual
        else:
            key = next((value for name, value in given.items() if name.endswith(":id")), "")
            sheets.append((key, Worksheet(given["name"][:100], given.get("state", "visible") != "visible")))
    limits.check_count(book.name, len(sheets), limits.SHEETS, "sheets")
    return sheets, uncalculated


def _count_ahead(package: _Package, sheets: list[str], texts: str) -> None:
    """A quick look, so that a workbook that is too large is refused in seconds and not after a minute's reading."""
    name, cells, shared, tags = package.name, 0, 0, 0
    for path in [texts, *sheets] if package.has(texts) else sheets:
        for chunk in package.chunks(path):
            if path == texts:
                shared += chunk.count(b"<si>") + chunk.count(b":si>") // 2
            else:
                cells += chunk.count(b"<c ") + chunk.count(b"<c>") + chunk.count(b":c ") + chunk.count(b":c>") // 2
            tags += chunk.count(b"<")
            limits.check_count(name, shared, limits.SHARED_TEXTS, "different texts")
            limits.check_count(name, cells, limits.SHEET_CELLS, "cells")
    spare = tags - _TAGS_A_CELL * (cells + shared)
    limits.check_count(name, spare, limits.SPARE_TAGS, "XML tags that are no part of a cell", _SAVE_AGAIN)


def _formats(package: _Package, path: str) -> dict[str, _Format]:
    """By the number of a cell's style."""
    found = package.elements(path, "numFmts/numFmt", "cellXfs/xf") if package.has(path) else []
    own = {
        int(each["numFmtId"]): each.get("formatCode", "")[:_LONGEST_FORMAT] for tag, each in found if tag == "numFmt"
    }
    formats = {
        key: _Format(code, is_date_format(code)) for key, code in (BUILTIN_FORMATS | _EAST_ASIAN_DATES | own).items()
    }
    styles = (formats.get(int(each.get("numFmtId", 0)), _GENERAL) for tag, each in found if tag == "xf")
    return {str(at): each for at, each in enumerate(styles)}


def _shared_texts(package: _Package, path: str) -> list[str]:
    texts: list[str] = []
    pieces: list[str] = []
    whole: list[str] = []
    is_phonetic = False

    def start(tag: str, attributes: _Attributes) -> None:
        nonlocal is_phonetic
        pieces.clear()
        is_phonetic = is_phonetic or tag.endswith("rPh")

    def end(tag: str) -> None:
        nonlocal is_phonetic
        tag = tag.rpartition(":")[2]
        if tag == "t" and not is_phonetic:
            whole.extend(pieces)
        elif tag == "rPh":
            is_phonetic = False
        elif tag == "si":
            texts.append(_unescaped("".join(whole)))
            whole.clear()

    if package.has(path):
        package.parse(path, start, end, pieces.append)
    return texts


def _unescaped(text: str) -> str:
    """A line break is stored as `_x000D_`, and an underscore that would be taken for such a code as `_x005F_`."""
    return re.sub("_x(000[9AD]|005F)_", lambda found: chr(int(found[1], 16)), text) if "_x0" in text else text


@lru_cache(maxsize=1 << 15)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters[:20]!r} is not a column")
    return sum((ord(each) - 64) * 26**at for at, each in enumerate(reversed(letters.upper()))) - 1


def _area(reference: str) -> Area:
    if not (found := _AREA.fullmatch(reference)):
        raise ValueError(f"{reference[:20]!r} is not a range of cells")
    top, bottom = sorted((int(found[2]), int(found[4] or found[2])))
    left, right = sorted((_column(found[1]), _column(found[3] or found[1])))
    return Area(top, left, bottom, right)


def _read_cells(
    book: Workbook, sheet: Worksheet, package: _Package, path: str, formats: dict[str, _Format], shared: list[str]
) -> None:
    cells = _Cells(book, sheet, formats, shared)
    package.parse(path, cells.start, cells.end, cells.pieces.append)
    cells.finish()


class _Cells:
    """Takes the tags of one sheet, in order."""

    def __init__(self, book: Workbook, sheet: Worksheet, formats: dict[str, _Format], shared: list[str]) -> None:
        self.book, self.sheet, self.formats, self.shared = book, sheet, formats, shared
        self.epoch = CALENDAR_MAC_1904 if book.from_1904 else CALENDAR_WINDOWS_1900
        self.number, self.column, self.depth = 0, -1, 0
        self.row: list[str] = []
        self.pieces: list[str] = []
        self.cell: _Attributes = {}
        self.value = ""
        self.formula: _Attributes | None = None
        self.is_phonetic = False
        self.arrays: list[Area] = []

    def start(self, tag: str, attributes: _Attributes) -> None:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise ValueError(f"the sheet {self.sheet.title} is nested more than {_DEEPEST} deep, which is the limit")
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            self.cell, self.value, self.formula = attributes, "", None
            letters = attributes.get("r")
            self.column = _column(letters.rstrip("0123456789").strip("$")) if letters else self.column + 1
            if self.column >= limits.COLUMNS:
                limits.check_count(place(self.book.name, self.number), self.column + 1, limits.COLUMNS, "columns")
        elif tag == "v" or tag == "t":
            self.pieces.clear()
        elif tag == "f":
            self.formula = attributes
        elif tag == "row" and self.depth == 3:
            self._start_row(attributes)
        elif tag == "rPh":
            self.is_phonetic = True
        elif tag == "mergeCell":
            self.book.count(1, 0)
            self.sheet.merged.append(_area(attributes["ref"]))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self.sheet.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))

    def _start_row(self, attributes: _Attributes) -> None:
        self.number = int(float(attributes["r"])) if "r" in attributes else self.number + 1
        limits.check_count(self.book.name, self.number, limits.ROWS, "rows")
        if self.number < 1:
            raise ValueError(f"the sheet {self.sheet.title} has a row {self.number}")
        # A few programs write a row in two parts.
        self.row, self.column = self.sheet.rows.get(self.number, []), -1
        if attributes.get("hidden") in _TRUE:
            self.sheet.hidden_rows.append(self.number)

    def end(self, tag: str) -> None:
        self.depth -= 1
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "v":
            self.value = "".join(self.pieces)
        elif tag == "c":
            if self.value or self.formula is not None:
                self._keep(self._shown() if self.formula is None else self._result(self.formula))
        elif tag == "t" and not self.is_phonetic:
            self.value += "".join(self.pieces)
            limits.check_cell(self.book.name, len(self.value))
        elif tag == "row" and self.depth == 2:
            self.book.add_row(self.sheet, self.number, self.row)
            self.row = []
        elif tag == "rPh":
            self.is_phonetic = False

    def _keep(self, text: str) -> None:
        row, gap = self.row, self.column - len(self.row)
        if len(text) > limits.CELL_CHARACTERS:
            limits.check_cell(place(self.book.name, self.number), len(text))
        if gap < 0:
            if row[self.column]:
                raise ValueError(f"row {self.number} of the sheet {self.sheet.title} has two values for one cell")
            row[self.column] = text
            return
        if gap:
            row.extend([""] * gap)
        row.append(text)

    def _result(self, formula: _Attributes) -> str:
        kind, cell = self.cell.get("t", "n"), (self.number, self.column)
        if kind == "n" and not self.value:
            self.sheet.uncalculated.append(cell)
            return "0"
        if not self.value or (kind == "n" and float(self.value) == 0):
            self.sheet.zeros.append(cell)
            if formula.get("t") == "array" and "ref" in formula:
                self.arrays.append(_area(formula["ref"]))
        else:
            self.book.has_results = True
        return self._shown() if self.value else ""

    def _shown(self) -> str:
        kind, value = self.cell.get("t", "n"), self.value
        if kind == "s":
            return self.shared[abs(int(value))]
        if kind == "n":
            return self._number(int(value) if value.lstrip("-").isdigit() else float(value))
        if kind == "b":
            return str(value in _TRUE)
        if kind == "d":
            return shown_date(from_ISO8601(value))
        if kind == "e":
            self.sheet.errors.append((self.number, self.column))
        return _unescaped(value)

    def _number(self, value: float) -> str:
        code, is_date = self.formats.get(self.cell.get("s", "0"), _GENERAL)
        if is_date:
            try:
                return shown_date(from_excel(value, self.epoch, is_timedelta_format(code)))
            except (OverflowError, ValueError):
                return "#VALUE!"
        if is_rounded(value):
            self.sheet.rounded.append((self.number, self.column))
        return shown_number(value, code)

    def finish(self) -> None:
        """Only the first cell of an array has its formula. The others hold placeholders of their own."""
        rows = self.sheet.rows = dict(sorted(self.sheet.rows.items()))
        for top, left, bottom, right in self.arrays:
            self.book.count((bottom - top + 1) * (right - left + 1), 0)
            self.sheet.zeros += [(n, at) for n in range(top, bottom + 1) if n in rows for at in range(left, right + 1)]
