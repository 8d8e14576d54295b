"""Every option, on every layout where it has a meaning, and the columns that a layout leaves."""

import io
import re
from typing import NamedTuple

import openpyxl
import pytest

from methodologies import DataError, Market
from methodologies.data import parse_options
from methodologies.data.layouts import LAYOUTS
from methodologies.data.reading.headers import column_name
from tests.engine.reading.downloads import MASTER, Read


class Sample(NamedTuple):
    """`{day}` and `{figure}` stand in its rows. `found` is the dataset and the column that the figure reaches."""

    rows: str
    found: tuple
    header: str
    options: tuple = ()


FUND = ("universe=u", "shares=held", "date=2025-03-04")
SDC = (
    "INDEX CODE|EFFECTIVE DATE|STOCK KEY|COMPANY|TICKER|CURRENCY CODE|COUNTRY OF DOMICILE|COUNTRY OF LISTING|"
    "SHARES OUTSTANDING|INDEX SHARES|IWF\nu|{day}|S4|National|NA|CAD|CA|CA|{figure}|1|1"
)
SAMPLES = {
    "plain": Sample("Date|Ticker|Close\n{day}|NA|{figure}", ("prices", "close"), "Close", ("dataset=prices",)),
    "wide": Sample("Date|NA|HLD.B\n{day}|{figure}|", ("prices", "close"), "", ("dataset=prices",)),
    "ishares": Sample(
        "Ticker|Name|Asset Class|Market Value|Shares|Location|Exchange|Market Currency\n"
        "NA|National|Equity|5|{figure}|Canada|Toronto Stock Exchange|CAD",
        ("shares", "shares"),
        "Shares",
        FUND,
    ),
    "spdr": Sample(
        "Name|Ticker|Identifier|Shares Held|Local Currency\nNational|NA|-|{figure}|CAD",
        ("shares", "shares"),
        "Shares Held",
        (*FUND, "country=CA"),
    ),
    "b3": Sample(
        "Código|Ação|Tipo|Qtde. Teórica\nQQQA3|QUEIJO|ON|{figure}",
        ("shares", "shares"),
        "Qtde. Teórica",
        ("universe=u", "date=2025-03-04"),
    ),
    "sdc": Sample(f"{SDC}\nLINE COUNT:|1", ("shares", "shares"), "SHARES OUTSTANDING"),
    "sp": Sample("Effective date|S&P 500\n{day}|{figure}", ("benchmark_levels", "level"), ""),
    "fx": Sample("Date|USDSEK|USDNOK\n{day}|{figure}|", ("fx", "per_usd"), ""),
    "bloomberg": Sample("|NA CN Equity\nDates|PX_LAST\n{day}|{figure}", ("prices", "close"), ""),
    "alpha": Sample(
        "timestamp|open|high|low|close\n{day}|1|1|1|{figure}", ("prices", "close"), "close", ("ticker=NA",)
    ),
    "yahoo_price": Sample(
        "Date|Open|High|Low|Close|Adj Close\n{day}|1|1|1|{figure}|1", ("prices", "close"), "Close", ("ticker=NA",)
    ),
    "yahoo_dividends": Sample(
        "Date|Dividends\n{day}|{figure}", ("corporate_actions", "amount"), "Dividends", ("ticker=NA",)
    ),
}
every_layout = pytest.mark.parametrize("name", SAMPLES)


def text_of(name, day="2025-03-04", figure="1250"):
    return SAMPLES[name].rows.format(day=day, figure=figure) + "\n"


def read(name, *options, content=None, file="x.csv"):
    own = (f"{file}:{each}" for each in (*SAMPLES[name].options, *options))
    return Read({file: content or text_of(name)}, *own)


def figures(name, *options, **file):
    dataset, column = SAMPLES[name].found
    day = "ex_date" if dataset == "corporate_actions" else "date"
    result = read(name, *options, **file)
    assert result.refusal == "" and "no effect" not in result.warnings, result.refusal + result.warnings
    return result.rows(dataset, day, column)


RIGHT = [("2025-03-04", 1250)]


def with_column(name, header, cell):
    lines = text_of(name).splitlines()
    at = 1 if name == "bloomberg" else 0
    lines[: at + 2] = [*(f"{each}|" for each in lines[:at]), f"{lines[at]}|{header}", f"{lines[at + 1]}|{cell}"]
    return "\n".join(lines)


@every_layout
def test_dates_and_decimal_settle_what_a_file_leaves_open(name):
    dated = "{day}" in SAMPLES[name].rows
    content = text_of(name, "04/03/2025", "1,250")
    assert "Give the option" in read(name, content=content).refusal
    assert figures(name, "decimal=point", *["dates=day_first"] * dated, content=content) == RIGHT
    expected = [("2025-04-03" if dated else "2025-03-04", 1.25)]
    assert figures(name, "decimal=comma", *["dates=month_first"] * dated, content=content) == expected


@every_layout
def test_sheet_and_encoding_open_the_file(name):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for title, figure in (("Old", "7"), ("New", "1250")):
        sheet = book.create_sheet(title)
        for line in text_of(name, figure=figure).splitlines():
            sheet.append(line.split("|"))
    book.save(out)
    assert figures(name, "sheet=New", content=out.getvalue(), file="x.xlsx") == RIGHT
    assert figures(name, "encoding=latin-1", content=f"# Å ÿ¤\n{text_of(name)}".encode("latin-1")) == RIGHT


@every_layout
def test_bounds_pick_the_table_from_among_others(name):
    content = (
        f"Date|Ticker|Name|Close|Volume|ISIN|Shares|Currency|Type|Score\n\n{text_of(name)}\nA|b\n1|2|3|4|5|6|7|8|9"
    )
    assert read(name, content=content).refusal
    header = 4 if name == "bloomberg" else 3
    assert figures(name, f"header_row={header}", "last_row=blank", content=content) == RIGHT


@every_layout
def test_a_column_is_named_if_it_is_not_used_and_can_be_ignored(name):
    result = read(name, "column.Remark=ignore", content=with_column(name, "Remark", "see us"))
    assert result.rows(SAMPLES[name].found[0], SAMPLES[name].found[1]) == [(1250,)]
    assert re.search("Remark (is|are) not", result.warnings) and "no effect" not in result.warnings


@pytest.mark.parametrize("name", [name for name in SAMPLES if SAMPLES[name].header])
def test_a_column_can_be_mapped_in_place_of_a_layouts_own_or_where_that_is_missing(name):
    header, target = SAMPLES[name].header, SAMPLES[name].found[1].replace("amount", "dividends")
    beside = with_column(name, "Mine", "7")
    assert figures(name, f"column.Mine={target}", f"column.{header}=ignore", content=beside) == [("2025-03-04", 7)]
    renamed, target = text_of(name).replace(header, "Mine", 1), column_name(header)
    assert figures(name, f"column.Mine={target}", content=renamed) == RIGHT
    assert read(name, f"column.Mine={target}", content=renamed).outcomes[-1].layout == read(name).outcomes[-1].layout
    assert (
        "column.mine=" in read(name, "column.Mine=colour", f"dataset={SAMPLES[name].found[0]}", content=beside).refusal
    )


@every_layout
def test_an_option_with_no_effect_is_said(name):
    options = ("sheet=Two", "column.absent=ignore", "expiry=2025-06-20", "encoding=cp1251")
    warnings = read(name, *options).warnings
    assert [each for each in options if f"the option {each} has no effect" not in warnings] == []


@pytest.mark.parametrize("name", ["wide", "sp", "bloomberg", "yahoo_price"])
def test_any_layout_can_be_forced_on_any_file_and_any_column_ignored_without_a_crash(name):
    for option in [*{each.read: f"layout={each.key}" for each in LAYOUTS}.values(), "layout=none"]:
        result = read(name, option)
        assert result.refusal or result.outcomes[-1].tables or result.warnings
    for key in read(name).outcomes[-1].headers:
        result = read(name, f"{key}=ignore")
        assert result.refusal or "not used" in result.warnings


def test_a_known_layout_can_be_refused_or_forced():
    history = "Date,Open,High,Low,Close,Adj Close,Stock Splits\n2025-03-03,1,1,1,5,5,0\n2025-03-04,1,1,1,5,5,2\n"
    assert Read({"NA.csv": history}).rows("prices", "close") == [(10,), (5,)]
    plain = Read({"NA.csv": history}, "layout=none", "dataset=prices", "column.stock_splits=ignore")
    assert plain.rows("prices", "close") == [(5,), (5,)]
    bare = "Date,Close,Adj Close,Stock Splits\n2025-03-03,5,5,0\n2025-03-04,5,5,2\n"
    assert Read({"NA.csv": bare}, "layout=yahoo_price").rows("prices", "close") == [(10,), (5,)]
    assert (
        "expected yahoo_price_history, yahoo_dividends_or_splits or none" in Read({"NA.csv": bare}, "layout=y").refusal
    )


@pytest.mark.parametrize("name", ["ishares", "spdr", "b3"])
def test_a_list_takes_an_iwf_a_universe_and_a_dataset(name):
    result = read(name, "iwf=0.4", "universe=a,b")
    assert result.rows("shares", "iwf") == [(0.4,)] and result.rows("memberships", "universe") == [("a",), ("b",)]
    assert "the option iwf is '40'; expected a number from 0 to 1" in read(name, "iwf=40").refusal
    alone = Read(
        {"x.csv": text_of(name)},
        *(each for each in SAMPLES[name].options if "shares" not in each),
        "dataset=memberships",
    )
    assert [table.dataset.name for table in alone.outcomes[0].tables] == ["securities", "memberships"], alone.refusal


def test_a_currency_stands_in_for_a_column_that_is_ignored():
    result = Read({"x.csv": text_of("spdr")}, *SAMPLES["spdr"].options, "column.Local Currency=ignore", "currency=EUR")
    assert result.rows("securities", "currency") == [("EUR",)]


@pytest.mark.parametrize(
    ("name", "option", "said"),
    [
        ("plain", "date=2025-01-02", "own date is '2025-03-04', which stands, although the option date is 2025-01-02"),
        ("plain", "ticker=OLD", "own ticker is 'NA', which stands, although the option ticker is OLD"),
        ("ishares", "currency=EUR", "own currency is 'CAD', which stands"),
        ("sdc", "iwf=0.5", "For the option to count, give column.iwf=ignore too"),
        ("yahoo_price", "date=2025-01-02", "own date is '2025-03-04', which stands"),
        ("sp", "date=2025-01-02", "own date is '2025-03-04', which stands"),
    ],
)
def test_an_option_that_the_file_contradicts_is_said(name, option, said):
    assert said in read(name, option).warnings


def test_cells_that_contradict_dates_or_decimal_are_said():
    result = read("plain", "dates=month_first", "decimal=comma", content=text_of("plain", "24/03/2025", "10.5"))
    assert result.rows("prices", "date", "close") == [("2025-03-24", 10.5)]
    assert "although the option dates is month_first" in result.warnings
    assert "although the option decimal is comma" in result.warnings


def test_a_date_for_the_file_overrules_its_title_and_one_for_every_file_does_not():
    content = f'Fund Holdings as of|"Mar 20, 2025"\n{text_of("ishares")}'
    named, general = read("ishares", content=content), Read({"x.csv": content}, *FUND)
    assert named.rows("shares", "date") == [("2025-03-04",)] and "although the file states 2025-03-20" in named.warnings
    assert general.rows("shares", "date") == [("2025-03-20",)] and "and not 2025-03-04" in general.warnings


@pytest.mark.parametrize(
    ("dataset", "content", "options", "key"),
    [
        ("shares", "Date,Shares\n2025-03-04,5", ["iwf=1"], "security_id"),
        ("fundamentals", "Date,EPS\n2025-03-04,5", [], "security_id"),
        ("esg_scores", "Date,Score\n2025-03-04,5", ["provider=any"], "company_id"),
        ("corporate_actions", "Amount,Note\n5,x", ["type=dividend", "date=2025-03-04"], "security_id"),
    ],
)
def test_the_ticker_option_names_the_security_of_any_file(dataset, content, options, key):
    files, given = (
        {"securities.csv": MASTER, "x.csv": content},
        [f"x.csv:{each}" for each in (f"dataset={dataset}", *options)],
    )
    assert "give the option ticker=TICKER" in Read(files, *given).refusal
    assert Read(files, *given, "x.csv:ticker=NA").rows(dataset, key) == [("S4" if key == "security_id" else "C4",)]


def test_dividends_alone_may_have_remarks_and_a_row_with_none_is_said():
    result = Read({"NA.csv": "Date,Dividends,Remark\n2025-03-03,0.5,Final\n2025-06-03,,Passed\n"})
    assert result.rows("corporate_actions", "amount") == [(0.5,)]
    assert "row 3: the row has no dividend and no split" in result.warnings and "Remark is not used" in result.warnings


def test_splits_alone_are_read_as_new_shares_for_old():
    content = "Date,Stock Splits\n2021-03-04,2:1\n2022-03-04,1/10\n2023-03-06,3:2\n2024-03-04,4.0\n"
    assert Read({"NA.csv": content}).rows("corporate_actions", "ratio") == [(0.1,), (1.5,), (2,), (4,)]
    assert "row 2: stock_splits is '2:0'" in Read({"NA.csv": content.replace("2:1", "2:0")}).refusal
    assert "Give the option ticker=TICKER" in Read({"splits.csv": content}).refusal


LONG = "date,security_id,close,Dividends,Stock Splits\n2025-03-03,S4,20,0.5,0\n2025-03-04,S4,10,0,2:1\n"


def test_events_beside_closes_are_asked_about_then_imported_or_left(tmp_path):
    (tmp_path / "prices.csv").write_text(LONG)
    with pytest.raises(DataError, match=r"column\.dividends=dividends or column\.dividends=ignore"):
        Market.from_folder(tmp_path).table("prices")
    (tmp_path / "options.yaml").write_text("prices.csv: {column.dividends: dividends, column.stock_splits: splits}")
    actions = Market.from_folder(tmp_path).table("corporate_actions").fillna({"amount": 0, "ratio": 0})
    assert list(zip(actions["type"], actions["amount"], actions["ratio"], strict=True)) == [
        ("dividend", 0.5, 0),
        ("split", 0, 2),
    ]
    left = Read({"prices.csv": LONG}, "column.dividends=ignore", "column.stock_splits=ignore")
    assert len(left.outcomes[0].tables) == 1 and "Dividends and Stock Splits are not part of prices" in left.warnings


@pytest.mark.parametrize(
    ("header", "cell", "is_asked"),
    [
        *((header, "3", True) for header in ("divCash", "Split Factor", "Official Close", "Dividendo", "split_ratio")),
        *((header, "3", False) for header in ("Open", "Adj Close", "Prev Close", "Dividend Yield", "Bid Price")),
        *(("Dividends", "0.0", False), ("Splits", "1", False), ("Price", "20", False)),
    ],
)
def test_only_a_column_with_which_something_would_be_lost_is_a_question(header, cell, is_asked):
    result = Read({"prices.csv": f"date,security_id,close,{header}\n2025-03-03,S4,20,{cell}\n"})
    assert header in (result.refusal if is_asked else result.warnings) and bool(result.refusal) == is_asked


def test_closes_beside_another_dataset_can_be_imported_too():
    file = {"shares.csv": "date,security_id,shares,iwf,close\n2025-03-03,S4,9,1,20\n"}
    assert "column.close=closes or column.close=ignore" in Read(file).refusal
    assert Read(file, "column.close=closes").rows("prices", "security_id", "close") == [("S4", 20)]


def test_a_refusal_names_the_security_and_the_option_that_cures_it():
    rows = "Date,Symbol,Close,Volume\n2025-03-03,NA,5,many\n2025-03-04,NA,6,7\n"
    refusal = Read({"prices.csv": rows}).refusal
    assert "row 2: volume is 'many'" in refusal and "The row is about NA." in refusal
    assert refusal.endswith("give the option column.volume=ignore.")
    rows = rows.replace("many", "1") + "Prepared,by,the,desk\n"
    assert Read({"prices.csv": rows}).refusal.endswith("give the option last_row=3.")
    assert len(Read({"prices.csv": rows}, "last_row=3").rows("prices", "close")) == 2


def test_a_wide_table_can_be_forced_and_a_bad_cell_names_its_own_security():
    file = {"x.csv": "Handelstag,Alfa,Beta\n2025-03-03,5,6\n"}
    assert Read(file, "layout=wide").rows("prices", "security_id", "close") == [("Alfa", 5), ("Beta", 6)]
    assert Read({"x.csv": file["x.csv"].replace(",6", ",six")}, "layout=wide").refusal.endswith("is about Beta.")


def test_actions_may_have_a_column_for_each_kind():
    content = "Ex date,Ticker,Cash,Extra,Terms,Note\n2025-03-03,NA,0.5,2,,x\n2025-03-04,NA,,,3:1,x\n"
    options = ("column.Cash=dividends", "column.Extra=special_dividends", "column.Terms=splits")
    found = Read({"corporate_actions.csv": content}, *options).rows("corporate_actions", "type", "amount", "ratio")
    assert found == [("dividend", 0.5, None), ("special_dividend", 2, None), ("split", None, 3)]


@pytest.mark.parametrize("name", ["plain", "wide", "bloomberg", "alpha", "yahoo_price", "yahoo_dividends"])
def test_unmatched_and_match_decide_on_a_strange_ticker(name):
    def strange(option):
        options = (each.replace("NA", "ZZ") for each in (*SAMPLES[name].options, option))
        files = {"securities.csv": MASTER, "x.csv": text_of(name).replace("NA", "ZZ")}
        return Read(files, *(f"x.csv:{each}" for each in options)).rows(SAMPLES[name].found[0], "security_id")

    assert (strange("unmatched=skip"), strange("match.ZZ=S4")) == ([], [("S4",)])
    assert strange("unmatched=keep")[0][0].startswith("ZZ")


def test_involvement_levels_take_the_same_options():
    content = "Kürzel,Oil Sands-Level of Involvement Id,Tobacco-Level of Involvement Id,Remark\nNA,2,1,x\n"
    options = ("date=2025-03-04", "provider=any", "column.Tobacco-Level of Involvement Id=tobacco_retail")
    for naming in ("column.Kürzel=ticker", "ticker=NA"):
        result = Read({"securities.csv": MASTER, "x.csv": content}, *(f"x.csv:{each}" for each in (*options, naming)))
        found = result.rows("involvement", "company_id", "category", "provider")
        assert found == [("C4", "oil_sands", ""), ("C4", "tobacco_retail", "")] and "Remark" in result.warnings


def test_an_option_may_name_a_header_with_a_colon():
    found = parse_options(["a:b.csv:column.Q: Close=ignore", "column.Q: Open=ignore", "column.csv:dates=day_first"])
    assert found == {
        "a:b.csv": {"column.q_close": "ignore"},
        "*": {"column.q_open": "ignore"},
        "column.csv": {"dates": "day_first"},
    }


@pytest.mark.parametrize(
    ("name", "option", "cause"),
    [
        ("yahoo_price", "column.Adj Close=close", "Adj Close is an adjusted price"),
        ("yahoo_price", "column.Close=ignore", "finds no such column. Map one, as the option column.NAME="),
        ("plain", "column.Close=clsoe", "row 1: the option column.close=clsoe does not fit. Did you mean close"),
        ("plain", "dataset=price", "x.csv: the option dataset=price does not fit. Did you mean prices"),
        ("plain", "dates=british", "expected day_first, month_first or year_first"),
        ("plain", "header_row=2", "Row 2 looks like data: give the option header_row"),
    ],
)
def test_a_wrong_option_is_refused_for_its_true_cause(name, option, cause):
    assert cause in read(name, option).refusal


def test_terms_are_read_in_a_column_of_splits_but_not_among_other_actions():
    options = ("column.Day=ex_date", "column.Terms=ratio", "ticker=NA")
    splits = Read({"corporate_actions.csv": "Day,Terms\n2025-03-04,1/10\n"}, *options, "type=split")
    assert splits.rows("corporate_actions", "ratio") == [(0.1,)]
    assert (
        "ratio is '1:2'" in Read({"corporate_actions.csv": "Day,Terms,Type\n2025-03-04,1:2,split\n"}, *options).refusal
    )
