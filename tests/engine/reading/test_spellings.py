import gzip
import io
import zipfile

import pytest
import xlwt

from methodologies.data import limits
from methodologies.data.reading import text
from tests.engine.reading.downloads import SECURITIES, Read, workbook

CLEAN = "date,security_id,close\n2025-03-04,007,10.5\n2025-03-31,NA,1234.25\n"
EXPECTED = [("2025-03-04", "007", 10.5), ("2025-03-31", "NA", 1234.25)]


def prices(content, *options, name="prices.csv"):
    return Read({name: content}, *options).rows("prices", "date", "security_id", "close")


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def dated(first, second):
    return CLEAN.replace("2025-03-04", first).replace("2025-03-31", second)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16-le"),
        "Fechamento;Código;Data\n10,5;007;04/03/2025\n1.234,25;NA;31/03/2025\n".encode("cp1252"),
        "일자\t종목코드\t종가\n2025년 3월 4일\t007\t10.5\n2025. 3. 31.\tNA\t1,234.25\n".encode("cp949"),
        "sep=;\nTrade Date;Symbol;Price\n45720;007;10,5\n45747;NA;1\xa0234,25\nTotal;;1244,75\nFrom our own records\n",
        'date,security_id,close\n03/04/2025,="007",$10.50\ndate,security_id,close\n3/31/2025,NA,"1,234.25"\n',
        dated('"Mar 4, 2025"', "31-MAR-25"),
        dated("4 de março de 2025", "2025-03-31 16:00:00-04:00"),
        "Date,007,NA\n2025-03-04,10.5,\n2025-03-31,#N/A,1234.25\n",
        "Ticker,2025-03-04,2025-03-31\n007,10.5,\nNA,,1234.25\n",
    ],
    ids=range(9),
)
def test_every_spelling_gives_the_same_prices(content):
    assert prices(content) == EXPECTED


def test_archives_and_old_workbooks_give_the_same_prices():
    assert prices(gzip.compress(CLEAN.encode()), name="prices.csv.gz") == EXPECTED
    assert prices(zipped(**{"a/prices.csv": CLEAN, "__MACOSX/._prices.csv": "\0"}), name="march.zip") == EXPECTED
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Shares")
    cells = [("date", 45720, "DD/MM/YY"), ("security_id", 7, "000"), ("shares", 1.234, "0.0"), ("iwf", 0.57, "0%")]
    for column, (header, value, shown) in enumerate(cells):
        sheet.write(0, column, header)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=shown))
    book.save(out)
    read = Read({"shares.xls": out.getvalue()})
    assert read.rows("shares", "date", "security_id", "shares", "iwf") == [("2025-03-04", "007", 1.234, 0.57)]


def test_an_order_of_day_and_month_that_no_row_shows_is_asked():
    content = dated("03/04/2025", "05/04/2025")
    assert "row 2: date is '03/04/2025'" in Read({"prices.csv": content}).refusal
    assert prices(content, "dates=day_first")[0][0] == "2025-04-03"
    assert prices(content, "prices.csv:dates=month_first")[0][0] == "2025-03-04"
    assert "dates=year_first" in Read({"prices.csv": dated("25-03-04", "25-03-31")}).refusal
    assert (
        "row 3: date is '03/31/2025'"
        in Read({"prices.csv": dated("31/03/2025", "03/31/2025")}, "dates=day_first").refusal
    )


def test_a_mark_that_could_be_either_is_asked_unless_the_file_shows_it():
    content = "date;security_id;close;bid\n2025-03-31;A;1.234;{}\n"
    assert "row 2: close is '1.234'" in Read({"prices.csv": content.format("")}).refusal
    assert prices(content.format(""), "decimal=comma")[0][2] == 1234
    assert prices(content.format(""), "decimal=point")[0][2] == 1.234
    assert (prices(content.format("9,5"))[0][2], prices(content.format("9.5"))[0][2]) == (1234, 1.234)
    assert "shares is '1.234'" in Read({"shares.csv": "date,security_id,shares,iwf\n2025-03-31,A,1.234,1"}).refusal
    assert "row 3: close is '10,5'" in Read({"prices.csv": CLEAN.replace("1234.25", '"10,5"')}).refusal


def test_a_time_in_utc_may_be_another_day_at_the_exchange():
    assert "row 2: date is" in Read({"prices.csv": dated("2025-03-03T23:00:00Z", "2025-03-31")}).refusal


def test_names_stand_for_codes():
    rows = "A,A,삼성전자,A,krw,Korea (South),KOR,xkrx,Semiconductors,,,37833100,\n"
    rows += "B,B,현대차,B,GBP,UK,United Kingdom,LSE,Energy,,,,"
    read = Read({"securities.csv": (SECURITIES + rows).encode("cp949")})
    assert read.rows("securities", "name", "currency", "domicile", "listing_country", "exchange", "gics", "cusip") == [
        ("삼성전자", "KRW", "KR", "KR", "XKRX", "45301020", "037833100"),
        ("현대차", "GBP", "GB", "GB", "XLON", "1010", ""),
    ]


@pytest.mark.parametrize("header", ["revenue", "revnue_pct", "exposure"])
def test_a_column_that_may_be_the_revenue_is_never_passed_over(header):
    files = {"involvement.csv": f"date,company_id,category,{header}\n2025-01-02,A,Oil Sands,12%\n"}
    assert f"Give the option column.{header}=revenue_pct or column.{header}=ignore" in Read(files).refusal
    assert Read(files, f"column.{header}=revenue_pct").rows("involvement", "revenue_pct") == [(12,)]
    assert Read(files, f"column.{header}=ignore").rows("involvement", "revenue_pct") == [(None,)]


@pytest.mark.parametrize("middle", ["", "\n", '2025-03-05,"A\nB",1\n', "date,security_id,close\n"])
def test_the_parser_for_large_files_gives_the_same_rows_and_row_numbers(monkeypatch, middle):
    content = "Closes\n" + CLEAN + middle + "2025-04-01,Z,3\n\nEnd of the file\n"
    by_row = Read({"prices.csv": content})
    monkeypatch.setattr(text, "BULK_BYTES", 0)
    bulk = Read({"prices.csv": content})
    assert bulk.rows("prices", "row", "security_id", "close") == by_row.rows("prices", "row", "security_id", "close")
    assert bulk.warnings == by_row.warnings
    assert (5 + middle.count("\n"), "Z") in bulk.rows("prices", "row", "security_id")


@pytest.mark.parametrize(
    ("limit", "value", "name", "content", "message"),
    [
        ("FILE_BYTES", 10, "prices.csv", CLEAN, "Compress or split it"),
        ("UNPACKED_BYTES", 10, "prices.csv.gz", gzip.compress(CLEAN.encode()), "unpacked, it is over the limit"),
        ("UNPACKED_BYTES", 10, "a.zip", zipped(prices=CLEAN), "unpacked, it is over the limit"),
        ("UNPACKED_BYTES", 10, "prices.xlsx", workbook([["date"]]), "unpacked, it is over the limit"),
        ("FILES", 1, "a.zip", zipped(prices=CLEAN, shares=CLEAN), "more than 1 files"),
        ("ROWS", 1, "prices.csv", CLEAN, "more than 1 rows"),
        ("FILES", 9, "a.zip", zipped(**{"b.zip": ""}), "an archive inside an archive"),
        ("FILES", 9, "prices.csv.gz", gzip.compress(CLEAN.encode())[:-9], "not a readable archive"),
    ],
    ids=range(8),
)
def test_a_file_over_a_limit_is_refused(monkeypatch, limit, value, name, content, message):
    monkeypatch.setattr(limits, limit, value)
    assert message in Read({name: content}).refusal
