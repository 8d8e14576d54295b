"""XLSX and XLS workbooks to a sheet, read as a spreadsheet program shows them."""

from collections.abc import Collection
from itertools import islice

from methodologies.data.reading.doubtful_cells import DoubtfulCells
from methodologies.data.reading.fund_headers import is_fund_header
from methodologies.data.reading.headers import added_words, known_words
from methodologies.data.reading.merged_cells import MergedCells
from methodologies.data.reading.sheet import HEADER_SEARCH_ROWS, Sheet, sheet_of
from methodologies.data.reading.state import Question, Reading
from methodologies.data.reading.worksheets import Workbook, Worksheet
from methodologies.errors import DataError
from methodologies.phrases import listing

XLS_MARK = b"\xd0\xcf\x11\xe0"


def workbook_sheet(reading: Reading, content: bytes, expected: Collection[str]) -> Sheet:
    """The sheet whose header fits best."""
    book = read_workbook(reading.name, content)
    worksheet = _chosen(reading, book, expected)
    reading.point_by_default, reading.from_1904 = False, book.from_1904
    merged = MergedCells(book, worksheet)
    merged.down()
    merged.head(reading, expected)
    doubtful = DoubtfulCells(reading, book, worksheet)
    with doubtful.explaining():
        sheet = sheet_of(reading, worksheet.rows.items(), expected, whole_rows=False)
    sheet.name = worksheet.title
    merged.across(sheet)
    if merged.origins:
        reading.warn("a merged cell holds for each of its rows and columns.", sorted(row for row, _ in merged.origins))
    doubtful.guard(sheet, merged.origins)
    _note_hidden(reading, worksheet, sheet)
    return sheet


def read_workbook(name: str, content: bytes) -> Workbook:
    # Imported here because they are slow to load and most runs read no workbook.
    from methodologies.data.reading.xls import read_xls
    from methodologies.data.reading.xlsx import read_xlsx

    kind, read = ("XLS", read_xls) if content.startswith(XLS_MARK) else ("XLSX", read_xlsx)
    try:
        return read(name, content)
    except DataError:
        raise
    except Exception as error:  # A damaged workbook can raise almost anything in its parser.
        raise DataError(f"{name}: not a readable {kind} workbook ({str(error)[:200] or 'it is damaged'}).") from None


def _chosen(reading: Reading, book: Workbook, expected: Collection[str]) -> Worksheet:
    sheets = {each.title: each for each in book.sheets if each.rows}
    if len(sheets) < sum(bool(each.rows) for each in book.sheets):
        raise DataError(f"{reading.name}: two sheets have one name. Rename one.")
    if len(sheets) <= 1:
        return next(iter(sheets.values()), Worksheet(""))
    fit = {
        title: max(known_words(cells, expected) for cells in islice(each.rows.values(), HEADER_SEARCH_ROWS))
        for title, each in sheets.items()
    }
    # A fund's workbook has sheets of prices and dividends too, whose headers may be better known.
    heads = {title: islice(each.rows.values(), HEADER_SEARCH_ROWS) for title, each in sheets.items()}
    of_funds = [title for title, head in heads.items() if any(map(is_fund_header, head))]
    is_any_dataset = added_words(reading.datasets).issuperset(expected) and "dataset" not in reading.answers
    if len(of_funds) == 1 and is_any_dataset:
        fit = {of_funds[0]: 1}
    most = max(fit.values())
    best = [title for title in fit if fit[title] == most]
    labels = {title: f"{title} (hidden)" if each.hidden else title for title, each in sheets.items()}
    text = f"the sheets {listing(map(labels.__getitem__, best))} all hold this table."
    question = Question("sheet", "Sheet", text if len(best) > 1 else "one sheet is read.", labels)
    chosen = reading.ask(question, best[0] if len(best) == 1 else None)
    others = listing((label for title, label in labels.items() if title != chosen), "or")
    reading.warn(f"the sheet {chosen} is read, and not {others}.")
    return sheets[chosen]


def _note_hidden(reading: Reading, worksheet: Worksheet, sheet: Sheet) -> None:
    if worksheet.hidden:
        reading.warn(f"the sheet {worksheet.title} is hidden, and is read all the same.")
    if len(rows := sheet.cells.index.intersection(worksheet.hidden_rows)):
        count = f"Such rows ({len(rows):,}) are read like any other; delete them if they are not meant."
        reading.warn(f"the row is hidden or filtered out. {count}", sorted(rows))
    hidden, reached = [], 0
    for span in sorted(worksheet.hidden_columns, key=lambda each: each.start):
        hidden += [sheet.label(at) for at in range(max(span.start, reached), min(span.stop, len(sheet.headers)))]
        reached = max(reached, span.stop)
    if hidden:
        noun, verb = ("column", "is") if len(hidden) == 1 else ("columns", "are")
        reading.warn(f"the {noun} {listing(hidden, most=12)} {verb} hidden, and {verb} treated like any other.")
