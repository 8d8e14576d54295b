import io
import zipfile
from datetime import date

import pandas as pd
import pytest

from indexapp.distribution.layouts.constituents import ConstituentList, as_sdc
from methodologies import Market
from methodologies.data import Known
from tests.engine.reading.downloads import MASTER, Read, cotahist, ishares

LONG = "date,security_id,close\n2025-03-31,S1,12.5\n"
YAHOO = "Date,Open,High,Low,Close,Adj Close,Volume,Dividends\n2025-03-31,1,1,1,12.5,12,100,0.25\n"
VENDOR = "Tag;Kennung;Schluss\n2025-03-31;HLD.B;12,5\n"
MAPPING = ["column.Tag=date", "column.Kennung=ticker", "column.Schluss=close"]


def sdc():
    line = {"name": "B", "ticker": "X", "isin": "US0000000011", "cusip": "", "sedol": "", "company_id": "C"}
    line |= {"gics": "45103010", "exchange": "XNYS", "domicile": "US", "listing_country": "US", "currency": "USD"}
    line |= {"close": 12.5, "fx": 1.0, "shares": 900.0, "iwf": 0.5, "awf": 1.0, "factor": 1.0, "index_shares": 450.0}
    lines = pd.DataFrame([line | {"weight": 1.0}], ["their key"])
    return as_sdc(ConstituentList("mine", "Mine", date(2025, 4, 30), date(2025, 3, 31), lines))


def read(name, content, *options, mappings=None):
    master = Read({"securities.csv": MASTER}).outcomes[0].tables[0].rows
    return Read({name: content}, *options, known=Known({"securities": master}.get, mappings=mappings or {}))


def datasets(found):
    assert found.refusal == ""
    return [table.dataset.name for outcome in found.outcomes for table in outcome.tables]


@pytest.mark.parametrize(
    "name",
    ["second_prices", "Second Prices 2025", "VendorSecondPrices", "prices-second-source", "Second source's closes"],
)
def test_a_file_named_for_the_second_source_is_never_prices(name):
    assert datasets(read(f"{name}.csv", LONG)) == ["second_prices"]
    for content in (LONG, YAHOO):
        assert "not read as prices" in read(f"{name}.csv", content, "dataset=prices", "ticker=HLD.B").refusal


@pytest.mark.parametrize("name", ["prices", "closes", "vendor_prices", "prices_second_half", "march_2nd_prices"])
def test_any_other_file_of_closes_is_prices_with_no_question(name):
    assert datasets(read(f"{name}.csv", LONG)) == ["prices"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (LONG, []),
        ("Symbol,Date,Last,Volume\nHLD-B,2025-03-31,12.5,100\n", []),
        ("Date,HLD.B\n2025-03-31,12.5\n", []),
        ("Ticker,2025-03-28,2025-03-31\nHLD.B,,12.5\n", []),
        ("date,close\n2025-03-31,12.5\n", ["ticker=HLD.B"]),
        (VENDOR, MAPPING),
        (YAHOO, ["ticker=HLD.B"]),
        ("timestamp,open,high,low,close,split_coefficient\n2025-03-31,1,1,1,12.5,2\n", ["ticker=HLD.B"]),
        (cotahist(("AAAA3", "02", "010", "ON", 1250, 1)), ["match.AAAA3=S1"]),
        (sdc(), ["price_date=2025-03-31"]),
    ],
    ids=["long", "ticker", "wide", "days", "one", "mapped", "yahoo", "alpha vantage", "cotahist", "sdc"],
)
@pytest.mark.parametrize(("name", "choice"), [("second_prices.txt", []), ("prices.txt", ["dataset=second_prices"])])
def test_every_layout_of_prices_gives_its_closes_and_nothing_else(content, options, name, choice):
    found = read(name, content, *options, *choice)
    assert datasets(found) == ["second_prices"]
    assert found.rows("second_prices", "date", "security_id", "close") == [("2025-03-31", "S1", 12.5)]
    question, answer = found.outcomes[0].reading.asked["dataset"]
    assert answer == "second_prices" and "prices" in question.choices


def test_an_archives_name_counts_for_the_closes_in_it():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("HLD-B.csv", YAHOO)
        files.writestr("prices.csv", LONG)
        files.writestr("fx.csv", "date,currency,per_usd\n2025-03-31,CAD,1.4\n")
    found = read("second_prices.zip", archive.getvalue())
    assert sorted(datasets(found)) == ["fx", "second_prices", "second_prices"]
    assert "not its corporate actions" in found.warnings


def test_a_layout_with_no_closes_is_refused():
    assert "layout has none" in read("second_prices.csv", ishares(("A", "ALPHA", "Financials", 5))).refusal
    assert "price_date=YYYY-MM-DD" in read("second_prices.sdc", sdc()).refusal


def test_what_is_saved_for_one_source_does_not_decide_the_others_files():
    def saved(*found):
        return {each.outcomes[0].signature: each.outcomes[0].mapping for each in found}

    chosen = saved(
        read("b.csv", LONG, "dataset=second_prices"), read("b.csv", VENDOR, "dataset=second_prices", *MAPPING)
    )
    assert datasets(read("closes.csv", LONG, mappings=chosen)) == ["prices"]
    assert "which dataset" in read("b.csv", VENDOR, mappings=chosen).refusal
    assert datasets(read("second_prices.csv", VENDOR, mappings=chosen)) == ["second_prices"]
    both = saved(read("a.csv", VENDOR, "dataset=prices", *MAPPING)) | chosen
    assert datasets(read("a.csv", VENDOR, mappings=both)) == ["prices"]


def test_a_market_folder_keeps_the_two_apart(tmp_path):
    (tmp_path / "prices.csv").write_text(LONG)
    absent = Market.from_folder(tmp_path).table("second_prices", required=False)
    assert absent.empty and list(absent) == ["date", "security_id", "close", "source", "row"]
    for year, close in ((2024, 7), (2025, 8)):
        (tmp_path / f"second_prices-{year}.csv").write_text(f"date,security_id,close\n{year}-03-31,S1,{close}\n")
        market = Market.from_folder(tmp_path)
        assert market.prices.close.tolist() == [[12.5]] and market.table("second_prices")["close"].iloc[-1] == close
