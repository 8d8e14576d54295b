import io
from datetime import date

import openpyxl
import pandas as pd
import pytest

from methodologies import DataError, Market
from methodologies.data.files import read_constituents, read_dataset
from methodologies.data.reading import limits

PRICES = "date,security_id,close\n2025-03-31,007,10.5\n2025-03-31,NA,1234\n"
EXPECTED = [(date(2025, 3, 31), "007", 10.5), (date(2025, 3, 31), "NA", 1234)]


def prices_in(filename, content):
    rows = read_dataset(filename, content).rows
    return list(zip(rows["date"].dt.date, rows["security_id"], rows["close"], strict=True))


def workbook(*sheets, formats=()):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell, number_format in formats:
            sheet[cell].number_format = number_format
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PRICES.encode("utf-8-sig"),
        PRICES.replace(",", "\t").encode("utf-16"),
        PRICES.replace(",", ";").replace("\n", "\r\n").encode(),
        PRICES.replace(",", " , ").replace("\n", "\r").encode(),
        PRICES.replace("date,security_id", "DATE,Security ID").encode(),
        PRICES.replace("2025-03-31", "20250331").encode(),
        PRICES.replace("2025-03-31", "2025/3/31 00:00:00").encode(),
        f"Closing prices\n\n{PRICES},,\n".encode(),
    ],
)
def test_text_is_read_however_it_was_saved(content):
    assert prices_in("prices.csv", content) == EXPECTED


def test_parquet_and_workbooks_give_the_same_rows():
    header = ["date", "security_id", "close"]
    assert prices_in("prices.parquet", pd.DataFrame(EXPECTED, columns=header).to_parquet()) == EXPECTED
    assert prices_in("prices.xlsx", workbook([["Notes"]], [header, *EXPECTED])) == EXPECTED


def test_a_cell_shown_as_five_percent_is_five():
    rows = [["date", "country", "rate_pct"], ["2025-01-02", "NO", 0.05]]
    assert read_dataset("withholding.xlsx", workbook(rows, formats=[("C2", "0%")])).rows["rate_pct"][0] == 5


def test_text_that_looks_the_same_is_the_same_and_a_code_loses_its_decimal_point():
    header = "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics\n"
    rows = read_dataset("securities.csv", f"{header}A,A,Cafe\u0301\xa0SA,A,NOK,NO,NO,XOSL,4510.0".encode()).rows
    assert (rows["name"][0], rows["gics"][0]) == ("Caf\xe9 SA", "4510")


@pytest.mark.parametrize(
    ("filename", "content", "message"),
    [
        ("prices.csv", b"\n", "prices.csv: the file is empty"),
        ("prices.csv", PRICES.replace("NA", "Газпром").encode("cp1251"), "row 3: the text is not UTF-8.*encoding="),
        ("prices.csv", PRICES.replace("NA", "N\0A").encode(), "row 3: this is not text"),
        ("prices.csv", PRICES.replace("10.5", "10,5").encode(), "row 2: 4 cells under a header of 3"),
        ("prices.csv", f"{PRICES}2025-04-0".encode(), "row 4: 1 cell under a header of 3"),
        ("prices.csv", PRICES.replace("007", '"007').encode(), "row 2: the quotation marks do not pair up"),
        ("prices.csv", f"2025-03-28,A,1\n{PRICES}".encode(), "row 1: this looks like data, but the header is row 2"),
        ("prices.json", b"{}", "unknown file type"),
        ("price.csv", b"", "Did you mean prices"),
        ("prices.parquet", b"text", "not a readable Parquet file"),
        ("prices.parquet", pd.DataFrame({"close": [[1]]}).to_parquet(), "the column close holds lists"),
        ("prices.xlsx", b"text", "not a readable XLSX workbook"),
        ("prices.xlsx", workbook([["date"]], [["date"]]), "all hold this table"),
        ("prices.xlsx", workbook([["close"], ["=1+1"]]), "the formula in A2 has no saved result"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_for_certain_is_refused(filename, content, message):
    with pytest.raises(DataError, match=f"^(?={filename}).*{message}"):
        read_dataset(filename, content)


def test_a_folder_warns_of_a_misnamed_file_and_refuses_two_for_one_dataset(tmp_path):
    for name in ("prices.csv", "corporate_action.csv"):
        (tmp_path / name).write_text(PRICES)
    assert "is not read. Did you mean corporate_actions?" in Market.from_folder(tmp_path).warnings[0]
    (tmp_path / "prices-old.csv").write_text(PRICES)
    with pytest.raises(DataError, match="are both prices"):
        Market.from_folder(tmp_path)


@pytest.mark.parametrize("text", ["Current holdings\nsecurity_id\nA\nB", "security_id,status\nA,in\nB,in\nC,out"])
def test_constituents_come_from_a_list_or_from_an_earlier_result(tmp_path, text):
    (tmp_path / "held.csv").write_text(text)
    assert list(read_constituents(tmp_path / "held.csv")["security_id"]) == ["A", "B"]


@pytest.mark.parametrize("text", ["A\nB\nsecurity_id", "A\nsecurity_id\nz"])
def test_constituents_sorted_with_their_header_are_refused(tmp_path, text):
    (tmp_path / "held.csv").write_text(text)
    with pytest.raises(DataError, match="row 1: this looks like data"):
        read_constituents(tmp_path / "held.csv")


@pytest.mark.parametrize("rival", ["prices.csv", "prices-2024.parquet"])
def test_prices_may_have_a_file_for_each_year_but_no_other_second_file(tmp_path, monkeypatch, rival):
    # Each file is within this limit, but not the two years once they are joined.
    monkeypatch.setattr(limits, "FILE_BYTES", 500)
    for year in (2024, 2025):
        (tmp_path / f"prices-{year}.csv").write_text(f"date,security_id,close\n{year}-04-01,A,{year}\n")
    (tmp_path / "securities.csv").write_text(
        "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics\n"
        "A,A,A,A,USD,US,US,XNYS,45103010\n"
    )
    assert sorted(Market.from_folder(tmp_path).table("prices")["close"]) == [2024, 2025]
    rows = pd.read_csv(tmp_path / "prices-2024.csv")
    (rows.to_csv if rival.endswith("csv") else rows.to_parquet)(tmp_path / rival, index=False)
    with pytest.raises(DataError, match="are both prices"):
        Market.from_folder(tmp_path)
