"""Workbooks are read as a spreadsheet program shows them, or refused."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter
import xlwt

from tests.engine.reading.downloads import Read

HEADER = ["date", "company_id", "score"]
DAY = "2025-06-30"


def xlsx(rows, change=lambda book, sheet: None, **options):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, **options}) as book:
        sheet = book.add_worksheet("Data")
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
        change(book, sheet)
    return out.getvalue()


def xls(rows, change=lambda book, sheet: None):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data", cell_overwrite_ok=True)
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, xlwt.Formula(cell[1:]) if str(cell).startswith("=") else cell)
    change(book, sheet)
    book.save(out)
    return out.getvalue()


def by_openpyxl(rows):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


def rewritten(content, part, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as before, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as after:
        assert old in before.read(part)
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new) if name == part else before.read(name))
    return out.getvalue()


def merging(write, rows, *areas):
    """Each area is its first and last row, its first and last column, and its value."""

    def change(book, sheet):
        for top, bottom, left, right, value in areas:
            if write is xls:
                sheet.write_merge(top, bottom, left, right, value)
            else:
                sheet.merge_range(top, left, bottom, right, value)

    return write(rows, change)


def read(content, *options, dataset="esg_scores"):
    return Read({f"{dataset}.{'xlsx' if content.startswith(b'PK') else 'xls'}": content}, *options)


def scores(content, *options):
    return read(content, *options).rows("esg_scores", "company_id", "score")


both_formats = pytest.mark.parametrize("write", [xlsx, xls])


@pytest.mark.parametrize("write", [xlsx, xls, by_openpyxl])
def test_a_formula_that_was_never_calculated_stops_only_a_column_that_is_read(write):
    refusal = read(write([HEADER, [DAY, "K", 12], [DAY, "L", "=20+14"]])).refusal
    assert "row 3: the formula in C3 has no saved result" in refusal
    assert "the formula in B2" in read(write([HEADER, [DAY, '="K"', 12]])).refusal
    assert "the formula in C1" in read(write([[*HEADER[:2], '="score"'], [DAY, "K", 12]])).refusal
    beside = [[*HEADER, "twice"], [DAY, "K", 12, "=C2*2"], ["Total", "", "=SUM(C2:C2)"]]
    assert scores(write(beside)) == [("K", 12)]


@pytest.mark.parametrize(
    "change",
    [
        lambda book, sheet: book.set_calc_mode("manual"),
        lambda book, sheet: sheet.write_formula("C2", "=3+4", None, ""),
        lambda book, sheet: sheet.merge_range("C2:C3", "=3+4"),
        lambda book, sheet: sheet.write_array_formula("C2:C3", "{=D2:D3}"),
    ],
)
def test_other_placeholders_are_not_zeros(change):
    assert "never calculated" in read(xlsx([HEADER, [DAY, "K", "=3+4"], [DAY, "L", 5]], change)).refusal


def test_a_zero_that_a_spreadsheet_program_calculated_is_read():
    rows = [HEADER, [DAY, "K", "=7-7"]]
    assert scores(rewritten(xlsx(rows), "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")) == [("K", 0)]
    empty_text = bytes([3, 0, 0, 0, 0, 0, 255, 255])
    zero = xls(rows).replace(empty_text, bytes(8))
    assert "never calculated" in read(zero).refusal
    assert scores(zero.replace(b"None   ", b"\x04\0\0Calc")) == [("K", 0)]


def test_a_zero_among_results_that_a_program_supplied_is_asked_about():
    content = xlsx([HEADER, [DAY, "K", "=7-7"], [DAY, "L"]], lambda _, sheet: sheet.write_formula("C3", "=9", None, 9))
    assert "Give the option formulas=saved" in read(content).refusal
    assert scores(content, "formulas=saved") == [("K", 0), ("L", 9)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([DAY, "K", "#DIV/0!"], "row 2: score is '#DIV/0!'"),
        ([DAY, "#REF!", 4], "row 2: company_id is the error #REF!, in B2"),
        ([DAY, "#N/A", 4], "row 2: company_id is the error #N/A, in B2"),
    ],
)
def test_an_error_is_neither_a_figure_nor_an_id(row, message):
    assert message in read(by_openpyxl([HEADER, row])).refusal


def test_an_error_in_an_old_workbook_is_no_id():
    content = xls([HEADER, [DAY, "", 4]], lambda book, sheet: sheet.row(1).set_cell_error(1, "#REF!"))
    assert "company_id is the error #REF!" in read(content).refusal


@both_formats
def test_a_cell_merged_down_holds_for_each_row(write):
    rows = [HEADER, ["", "K"], ["", "L"], ["", "M", 8]]
    found = read(merging(write, rows, (1, 3, 0, 0, DAY), (1, 2, 2, 2, 44)))
    assert found.rows("esg_scores", *HEADER) == [(DAY, "K", 44), (DAY, "L", 44), (DAY, "M", 8)]
    assert "row 3 and 4: a merged cell holds for each of its rows" in found.warnings


@both_formats
def test_a_record_two_rows_tall_counts_once(write):
    cells = [(1, 2, at, at, value) for at, value in enumerate([DAY, "K", "dividend", 0.4])]
    found = read(merging(write, [["ex_date", "security_id", "type", "amount"]], *cells), dataset="corporate_actions")
    assert found.rows("corporate_actions", "amount") == [(0.4,)]


@both_formats
def test_a_cell_merged_across_holds_for_each_column_but_a_title_or_total_does_not(write):
    rows = [[], ["date", "AAA", "BBB"], [DAY], ["2025-07-01", 6, 7], ["", "", 12]]
    content = merging(write, rows, (0, 0, 0, 2, "Closes in June"), (2, 2, 1, 2, 5), (4, 4, 0, 1, "Total"))
    assert read(content, dataset="prices").rows("prices", "security_id", "close") == [
        ("AAA", 5),
        ("AAA", 6),
        ("BBB", 5),
        ("BBB", 7),
    ]


@both_formats
def test_a_header_of_two_rows_is_one_header(write):
    keys = [(0, 1, 0, 0, "date"), (0, 1, 1, 1, "company_id")]
    rows = [[], ["", "", "provider", "score"], [DAY, "K", "Acme", 31]]
    assert scores(merging(write, rows, *keys, (0, 0, 2, 3, "Research"))) == [("K", 31)]
    assert scores(merging(write, [["", "", "score"], ["", "", "out of a hundred"], [DAY, "K", 31]], *keys)) == [
        ("K", 31)
    ]


@pytest.mark.parametrize("shape", ["Bloomberg", "fields first", "tickers first"])
def test_tickers_and_fields_that_are_merged_over_their_columns_stay_apart(shape):
    if shape == "Bloomberg":
        rows = [[], ["", *["PX_LAST", "PX_VOLUME"] * 2], [DAY, 5.25, 100, 8.5, 200]]
        areas = [(0, 1, 0, 0, "Dates"), (0, 0, 1, 2, "AAA US Equity"), (0, 0, 3, 4, "BBB US Equity")]
    elif shape == "fields first":
        rows = [["Price"], ["Ticker", *["AAA", "BBB"] * 2], ["Date"], [DAY, 5.25, 8.5, 5, 8]]
        areas = [(0, 0, 1, 2, "Close"), (0, 0, 3, 4, "Adj Close")]
    else:
        rows = [["Ticker"], ["Price", *["Close", "Adj Close"] * 2], ["Date"], [DAY, 5.25, 5, 8.5, 8]]
        areas = [(0, 0, 1, 2, "AAA"), (0, 0, 3, 4, "BBB")]
    closes = read(merging(xlsx, rows, *areas), dataset="download").rows("prices", "security_id", "close")
    assert [(name[:3], close) for name, close in closes] == [("AAA", 5.25), ("BBB", 8.5)]


def test_a_close_under_the_heading_adjusted_is_not_the_traded_one():
    areas = [(0, 1, 0, 0, "date"), (0, 1, 1, 1, "security_id"), (0, 0, 2, 3, "Adjusted")]
    content = merging(xlsx, [[], ["", "", "open", "close"], [DAY, "K", 3, 4]], *areas)
    assert "An adjusted close is not the traded one" in read(content, dataset="prices").refusal


@both_formats
def test_a_heading_over_two_columns_of_figures_is_asked_about(write):
    heading = (0, 0, 2, 3, "score")
    assert "score appears more than once" in read(merging(write, [HEADER, [DAY, "K", 1, 2]], heading)).refusal
    assert scores(merging(write, [HEADER, [DAY, "K"]], heading, (1, 1, 2, 3, 9))) == [("K", 9)]


@pytest.mark.parametrize("from_1904", [False, True])
def test_days_count_from_the_workbooks_own_epoch(from_1904):
    serial = (date(2025, 6, 30) - (date(1904, 1, 1) if from_1904 else date(1899, 12, 30))).days
    rows = [HEADER, [serial, "K", 1], [str(serial), "L", 2], [20250630, "M", 3], ["", "N", serial % 100]]

    def old(book, sheet):
        book.dates_1904 = from_1904
        sheet.write(4, 0, serial, xlwt.easyxf(num_format_str="d-mmm-yy"))

    def new(book, sheet):
        sheet.write(4, 0, datetime(2025, 6, 30), book.add_format({"num_format": 14}))

    for content in (xlsx(rows, new, date_1904=from_1904), xls(rows, old)):
        assert read(content).rows("esg_scores", "date") == [(DAY,)] * 4


@pytest.mark.parametrize(("value", "shown"), [(0.125, "0.0%"), (12.5, '0.0"%"'), (12.5, r"0.0\%"), (12.5, "0.0_%")])
def test_a_percentage_is_read_as_shown(value, shown):
    rows = [["date", "country", "rate_pct"], [DAY, "CH"]]
    new = xlsx(rows, lambda book, sheet: sheet.write(1, 2, value, book.add_format({"num_format": shown})))
    old = xls(rows, lambda book, sheet: sheet.write(1, 2, value, xlwt.easyxf(num_format_str=shown)))
    for content in (new, old):
        assert read(content, dataset="withholding").rows("withholding", "rate_pct") == [(12.5,)]


@both_formats
def test_what_is_hidden_is_read_and_said(write):
    def hide(book, sheet):
        if write is xls:
            sheet.row(2).hidden = sheet.col(2).hidden = sheet.visibility = 1
            book.add_sheet("Cover").write(0, 0, "Scores for June")
        else:
            cover = book.add_worksheet("Cover")
            cover.write(0, 0, "Scores for June")
            cover.activate()
            sheet.set_row(2, options={"hidden": True})
            sheet.set_column(2, 2, options={"hidden": True})
            sheet.hide()

    found = read(write([HEADER, [DAY, "K", 1], [DAY, "L", 2]], hide))
    assert found.rows("esg_scores", "score") == [(1,), (2,)]
    for text in ("row 3: the row is hidden", "column score is hidden", "sheet Data is hidden", "read, and not Cover"):
        assert text in found.warnings


@both_formats
def test_a_long_code_keeps_its_digits_or_is_refused(write):
    assert scores(write([HEADER, [DAY, 123456789012345, 1]])) == [("123456789012345", 1)]
    assert scores(write([HEADER, [DAY, "98765432109876543210", 1]])) == [("98765432109876543210", 1)]
    assert "keeps only 15 digits" in read(write([HEADER, [DAY, 9.87654321098765e19, 1]])).refusal


def test_text_is_read_however_a_program_stores_it():
    rows = [HEADER, [DAY, "K_x0041_", 1], [DAY, "", 2]]

    def rich(book, sheet):
        sheet.write_rich_string(2, 1, "L", book.add_format({"bold": True}), "M")

    assert scores(xlsx(rows, rich)) == [("K_x0041_", 1), ("LM", 2)]
    assert scores(xlsx(rows[:2], in_memory=False, constant_memory=True)) == [("K_x0041_", 1)]
    spoken = rewritten(xlsx(rows, rich), "xl/sharedStrings.xml", b"</r></si>", b"</r><rPh><t>el em</t></rPh></si>")
    assert scores(spoken)[1] == ("LM", 2)
