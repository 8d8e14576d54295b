"""The header row and the table's end, and the mapping that finds them again in the next file."""

import hashlib

import pytest

from methodologies.data import Known, mapping_in_words, rows_between
from tests.engine.reading.downloads import MASTER, Read, workbook

MAPPED = ("dataset=prices", "column.Kürzel=ticker", "column.Schluss=close")


def report(day, *closes, titles=("Desk;Region;Book;Run",), below=("", "Fees;Amount", "Custody;12")):
    rows = [f"{ticker};{close};x" for ticker, close in zip("ABCDEF", closes, strict=False)]
    return "\n".join([f"Valuation as of {day}", *titles, "", "Kürzel;Schluss;Notiz", *rows, *below, ""])


def saving(read):
    assert read.refusal == ""
    return Known(mappings={each.signature: each.mapping for each in read.outcomes})


def closes(read):
    return read.rows("prices", "date", "security_id", "close")


@pytest.mark.parametrize("end", ["6", "blank", "before:fees", "-2"])
def test_options_pick_a_table_from_among_others(end):
    read = Read({"r.csv": report("3 March 2025", 10, 20)}, *MAPPED, "date=title", "header_row=4", f"last_row={end}")
    assert closes(read) == [("2025-03-03", "A", 10), ("2025-03-03", "B", 20)]
    assert "row 8: the table ends" in read.warnings and "2 rows from here on are not read" in read.warnings


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("header_row=3", "header_row is 3, but that row is blank or beyond the end"),
        ("header_row=four", "expected a row number below 10,000, or none"),
        ("last_row=soon", "expected a row number, end, blank, before:TEXT"),
        ("last_row=2", "last_row is 2, but the header is row 4"),
        ("last_row=end", "The options header_row and last_row say where the table starts and ends"),
    ],
)
def test_a_wrong_bound_is_refused_by_name(option, cause):
    assert cause in Read({"r.csv": report("2025-03-03", 1)}, "header_row=4", option).refusal


@pytest.mark.parametrize(
    "content",
    [
        ",flag,Rating,Kürzel\nValue,True,61.5,A\nValue,False,40,B\n",
        "Kind,Rating,Kürzel\nPrice,61.5,A\nOther,40,B\n",
        "Kürzel,Rating,Note\nA,61.5,Fine\nB,40,Low\n",
    ],
)
def test_a_known_word_in_a_row_of_data_does_not_make_it_the_header(content):
    assert Read({"v.csv": content}).outcomes[0].grid["header_row"] == 1
    read = Read({"v.csv": content}, "dataset=esg_scores", "date=2025-03-03", "column.Rating=score", MAPPED[1])
    assert read.rows("esg_scores", "company_id", "score") == [("A", 61.5), ("B", 40)]


def test_numbers_as_tickers_still_make_a_header_under_a_title():
    read = Read({"prices.csv": "Board,Seoul\nDate,005930\n2025-03-03,70100\n"})
    assert closes(read) == [("2025-03-03", "005930", 70100)]


@pytest.mark.parametrize(
    ("below", "rule"),
    [
        (("", "Fees;Amount", "Custody;12"), "blank"),
        (("Fees due March 2025;Amount", "Custody;12"), "before:Fees due"),
        (("17;4",), "-1"),
    ],
)
@pytest.mark.parametrize("as_workbook", [False, True])
def test_a_saved_mapping_serves_a_longer_file_with_more_titles_and_another_date(below, rule, as_workbook):
    def file(name, text):
        rows = [line.split(";") for line in text.splitlines()]
        return {f"{name}.xlsx": workbook(rows)} if as_workbook else {f"{name}.csv": text}

    first = file("r", report("14/03/2025", 10, 20, below=below))
    first = Read(first, *MAPPED, "date=2025-03-14", "header_row=4", "last_row=6")
    assert first.outcomes[0].mapping["last_row"] == rule
    later = report("17/03/2025", 11, 21, 31, titles=("Desk;Region;Book;Run", "Late;again;today;sorry"), below=below)
    later = Read(file("r (1)", later), known=saving(first))
    assert closes(later) == [("2025-03-17", "A", 11), ("2025-03-17", "B", 21), ("2025-03-17", "C", 31)]
    assert "a saved mapping is used" in later.warnings
    assert later.outcomes[0].mapping.keys() == first.outcomes[0].mapping.keys()


def test_a_saved_end_never_cuts_off_rows_that_look_like_the_tables_own():
    first = Read({"r.csv": report("2025-03-03", 10, 20)}, *MAPPED, "date=title", "header_row=4", "last_row=6")
    gapped = report("2025-03-04", 10, 20, below=("", "C;30;x", "", "Fees;Amount"))
    refusal = Read({"r.csv": gapped}, known=saving(first)).refusal
    assert "row 8: a saved mapping leaves this row out, but it looks like row 6" in refusal
    assert len(closes(Read({"r.csv": gapped}, "last_row=8", known=saving(first)))) == 3
    cut = Read({"r.csv": report("2025-03-03", 10, 20, below=())}, *MAPPED, "date=title", "header_row=4", "last_row=5")
    assert "last_row" not in cut.outcomes[0].mapping


def test_a_file_with_no_header_is_known_again_by_its_name():
    options = ("header_row=none", "dataset=prices", "column.1=date", "column.2=ticker", "column.3=close")
    first = Read({"eod_20250303.csv": "2025-03-03,A,10\n2025-03-03,B,20\n"}, *options)
    assert closes(first) == [("2025-03-03", "A", 10), ("2025-03-03", "B", 20)]
    later = "2025-03-04,A,11\n"
    assert closes(Read({"eod_20250304.csv": later}, known=saving(first))) == [("2025-03-04", "A", 11)]
    assert Read({"weights.csv": later}, known=saving(first)).refusal


def test_a_saved_sheet_encoding_and_second_header_row_are_found_again():
    text = "Дата;Бумага;Цена\nD;S;P\n2025-03-0{};A;10\n"
    options = ("dataset=prices", "column.Дата=date", "column.Бумага=ticker", "column.Цена=close", "skip_rows=1")
    first = Read({"m.csv": text.format(3).encode("cp1251")}, "encoding=cp1251", *options)
    later = Read({"m.csv": text.format(4).encode("cp1251")}, known=saving(first))
    assert closes(later) == [("2025-03-04", "A", 10)]


def test_a_universe_is_saved_only_for_files_with_the_same_name_and_titles():
    def members(fund, day):
        return f"Members of {fund} on {day}\nKürzel,Notiz\nS1,x\n"

    master = {"securities.csv": MASTER}
    options = ("dataset=memberships", "universe=alpha", "date=2025-03-03", "column.Kürzel=security_id")
    first = Read({"m.csv": members("Alpha", "March 3 2025"), **master}, *(f"m.csv:{each}" for each in options))
    same = Read({"m.csv": members("Alpha", "April 1 2025"), **master}, known=saving(first))
    assert same.rows("memberships", "date", "universe") == [("2025-04-01", "alpha")]
    other = Read({"m.csv": members("Beta", "April 1 2025"), **master}, known=saving(first))
    assert "Give the option universe=" in other.refusal


def test_what_is_saved_for_a_standard_header_serves_no_other_sender():
    text = "date,security_id,close\n2025-03-03,A,10\n\nFees,Amount\n"
    known = saving(Read({"prices-north.csv": text}, "last_row=blank"))
    assert not Read({"prices-north.csv": text}, known=known).refusal
    assert "row 4" in Read({"prices-south.csv": text}, known=known).refusal


def test_a_saved_mapping_can_be_overruled_set_aside_and_left_unsaved():
    file = {"v.csv": "Tag,Kürzel,Schluss,Mitte\n2025-03-03,A,10,12\n"}
    known = saving(Read(file, *MAPPED, "column.Tag=date"))
    changed = Read(file, "column.Schluss=ignore", "column.Mitte=close", known=known)
    assert closes(Read(file, known=saving(changed))) == [("2025-03-03", "A", 12)]
    assert "Give the option dataset=" in Read(file, "saved=no", known=known).refusal
    assert "no column close" in Read(file, "column.Schluss=auto", known=known).refusal
    assert not Read(file, "remember=no", known=known).outcomes[0].saves


def test_a_mapping_as_the_first_release_saved_it_still_serves():
    signature = hashlib.sha256(b"kennung\tnote").hexdigest()
    mapping = {"column.kennung": "ticker", "column.note": "score", "decimal": "comma", "dataset": "esg_scores"}
    read = Read({"v_2025-04-01.csv": "Note;Kennung\n61,5;A\n"}, known=Known(mappings={signature: mapping}))
    assert read.rows("esg_scores", "company_id", "score") == [("A", 61.5)]
    assert read.outcomes[0].mapping == mapping and "no effect" not in read.warnings
    assert mapping_in_words(mapping)[:2] == [
        "The dataset is “ESG scores”.",
        "The column “kennung” is read as “Ticker”.",
    ]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_the_grid_numbers_rows_as_an_editor_does_even_in_a_refused_file(ending):
    rows = [f"2025-03-03,S{number},1" for number in range(3, 9001)]
    rows[4997:4999] = ['2025-03-03,"two', 'lines",1']
    content = ending.join(["Closes", "date,security_id,close", *rows, "one,cell,too,many", ""]).encode()
    outcome = Read({"prices.csv": content}).outcomes[0]
    assert outcome.error and outcome.grid["rows"] == 9001
    assert outcome.grid["blocks"][-1]["rows"][-2:] == [
        [9000, ["2025-03-03", "S9000", "1"]],
        [9001, ["one", "cell", "too", "many"]],
    ]
    (block,) = rows_between(("prices.csv", content), "prices.csv", {}, 5001, 5003)
    assert [(number, cells[1]) for number, cells in block["rows"]] == [(5002, "S5002"), (5003, "S5003")]


def test_a_mapping_from_before_a_layout_was_known_still_makes_a_plain_table():
    signature = hashlib.sha256(b"date\tgbp\tjpy").hexdigest()
    known = Known(mappings={signature: {"dataset": "fx", "column.jpy": "per_usd"}})
    file = {"x.csv": "Date,JPY,GBP\n2025-03-03,150,0.8\n"}
    for read in (
        Read(file, "currency=JPY", known=known),
        Read(file, "currency=JPY", "dataset=fx", "column.JPY=per_usd"),
    ):
        assert read.rows("fx", "currency", "per_usd") == [("JPY", 150)]
