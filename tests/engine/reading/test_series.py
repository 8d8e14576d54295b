"""Tables of series: FX on any base, Bloomberg's sheets, and the output of yfinance and yahooquery."""

import csv
import io
import re
from datetime import date

import pandas as pd
import pytest
from pytest import approx

from tests.engine.reading.downloads import SECURITIES, Read, workbook

MASTER = SECURITIES + "A,A,Aspen,ASP,USD,US,US,XNYS,45,,,,\nB,B,Birch,BIR,EUR,DE,DE,XETR,45,,,,\n"
# A dollar buys 0.8 euros, 120 yen and 0.64 pounds.
FX = {
    "the ECB's history": "Date,USD,JPY,BGN,GBP,\n2025-03-14,1.25,150.0,N/A,0.8,\n",
    "the ECB's day": "Date, USD, JPY, CZK, GBP, \n14 March 2025, 1.25, 150.0, N/A, 0.8, \n",
    "a column of ones": "date,GBP,USD,EUR,JPY\n2025-03-14,1,1.5625,1.25,187.5\n",
    "for a dollar": "date,EUR,JPY,GBP\n2025-03-14,0.8,120,0.64\n",
    "in dollars": "date,EUR,JPY,GBP\n2025-03-14,1.25,0.00833333333333,1.5625\n",
    "pairs": "Date,EUR/USD,USDJPY,EURGBP\n2025-03-14,1.25,120,0.8\n",
    "Yahoo": "Date,EURUSD=X,JPY=X,GBP=X\n2025-03-14,1.25,120,0.64\n",
    "Bloomberg": ",EUR Curncy,JPY Curncy,GBPUSD Curncy\nDates,PX_LAST,PX_LAST,PX_LAST\n2025-03-14,1.25,120,1.5625\n",
}
CLOSES = [("2025-03-13", "A", 20.5), ("2025-03-13", "B", 31.25), ("2025-03-14", "A", 21.0)]
HISTORIES = {
    "Bloomberg's builder": "Start Date,2025-03-13,,,\nEnd Date,,,,\n,,,,\n,ASP US Equity,,BIR GY Equity,\n"
    ",Last Price,Volume,Last Price,Volume\nDates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME\n"
    "2025-03-13,20.5,100,31.25,200\n2025-03-14,21,300,#N/A N/A,#N/A N/A\n",
    "Bloomberg's blocks": "BIR GY Equity,,,ASP US Equity,\nDate,PX_LAST,,Date,PX_LAST\n"
    "2025-03-13,31.25,,2025-03-13,20.5\n,,,2025-03-14,21\n",
    "Bloomberg's pairs": "Date,ASP US Equity,Date,BIR GY Equity\n2025-03-14,21,2025-03-13,31.25\n2025-03-13,20.5,,\n",
    "Bloomberg's closes": "Dates,ASP US Equity,BIR GY Equity\n2025-03-14,21,#N/A Field Not Applicable\n"
    "2025-03-13,20.5,31.25\n",
    "yfinance": "Price,Adj Close,Adj Close,Close,Close,Volume,Volume\nTicker,ASP,BIR.DE,ASP,BIR.DE,ASP,BIR.DE\n"
    "Date,,,,,,\n2025-03-13,19.1,30.1,20.5,31.25,100,200\n2025-03-14,19.6,,21,,300,\n",
    "yfinance by ticker": "Ticker,ASP,ASP,BIR.DE,BIR.DE\nPrice,Close,Adj Close,Close,Adj Close\nDate,,,,\n"
    "2025-03-13,20.5,19.1,31.25,30.1\n2025-03-14,21,19.6,,\n",
    "yahooquery": "symbol,date,volume,close,low,open,high,adjclose\nASP,2025-03-13,100,20.5,1,1,1,19.1\n"
    "ASP,2025-03-14,300,21,1,1,1,19.6\nBIR.DE,2025-03-13,200,31.25,1,1,1,30.1\n",
}


def saved_again(text, how):
    rows = list(csv.reader(io.StringIO(text)))
    if how == "workbook":
        typed = [[float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in row] for row in rows]
        return "download.xlsx", workbook(typed)
    separator, encoding, spelling, mark = how
    out = io.StringIO()
    for row in rows:
        row = [format(date.fromisoformat(c), spelling) if re.fullmatch(r"\d{4}-.*", c) else c for c in row]
        csv.writer(out, delimiter=separator).writerow(re.sub(r"^( ?\d+)\.(\d+)$", rf"\1{mark}\2", c) for c in row)
    return "download.csv", out.getvalue().encode(encoding)


SAVINGS = pytest.mark.parametrize(
    "how",
    [(",", "utf-8", "%Y-%m-%d", "."), (";", "cp1252", "%d.%m.%Y", ","), ("\t", "utf-16", "%b %d, %Y", "."), "workbook"],
)


@SAVINGS
@pytest.mark.parametrize("form", FX)
def test_a_wide_table_of_rates_is_restated_for_one_dollar(form, how):
    rows = Read(dict([saved_again(FX[form], how)])).rows("fx", "date", "currency", "per_usd")
    assert rows == [
        ("2025-03-14", "EUR", approx(0.8)),
        ("2025-03-14", "GBP", approx(0.64)),
        ("2025-03-14", "JPY", approx(120)),
    ]


def test_a_base_that_the_table_does_not_show_is_asked():
    files = {"fx.csv": "date,USD,JPY,GBP\n2025-03-14,1.25,150.0,0.8\n"}
    assert "Give the option base=EUR" in Read(files).refusal
    assert Read(files, "base=CHF").rows("fx", "currency", "per_usd")[0] == ("CHF", 0.8)
    assert "the option base is 'JPY'" in Read(files, "base=JPY").refusal


@pytest.mark.parametrize(
    "text", ["date,EUR,JPY\n2025-03-14,1.25,120\n", "date,EUR,GBP,JPY\n2025-03-14,1.25,1.5625,120\n"]
)
def test_dealers_quotes_never_pass_for_rates_per_dollar(text):
    assert "quote=market" in Read({"fx.csv": text}).refusal
    rates = dict(Read({"fx.csv": text}, "quote=market").rows("fx", "currency", "per_usd"))
    assert (rates["EUR"], rates["JPY"]) == (0.8, 120)


def test_rates_that_cannot_be_right_or_do_not_reach_the_dollar_are_refused():
    assert (
        "row 2: read in this way, one US dollar buys 0.008333 JPY"
        in Read({"fx.csv": "date,JPYUSD\n2025-03-14,120\n"}).refusal
    )
    assert "no column links GBP and EUR to the US dollar" in Read({"fx.csv": "date,EURGBP\n2025-03-14,0.8\n"}).refusal


def test_a_day_with_no_dollar_rate_is_named():
    read = Read({"eurofxref.csv": "Date,USD,JPY\n2025-03-14,1.25,150.0\n2025-03-13,N/A,151.0\n"})
    assert len(read.rows("fx", "date")) == 2
    assert "row 3: a rate is left out" in read.warnings


def test_tickers_that_are_also_currencies_are_closes_in_a_file_of_prices():
    assert Read({"prices.csv": "date,ALL,USD\n2025-03-14,190.5,48.25\n"}).rows("prices", "close") == [
        (190.5,),
        (48.25,),
    ]


@SAVINGS
@pytest.mark.parametrize("form", HISTORIES)
def test_a_history_of_several_tickers_is_read(form, how):
    name, content = saved_again(HISTORIES[form], how)
    name = name.replace("download", "prices") if form == "Bloomberg's closes" else name
    read = Read({"securities.csv": MASTER, name: content})
    assert read.rows("prices", "date", "security_id", "close") == CLOSES


def test_a_bloomberg_sheet_of_one_security_names_it_in_its_title():
    text = "Security,BIR GY Equity,\nPeriod,D,\n,,\nDate,PX_LAST,PX_VOLUME\n2025-03-13,31.25,200\n"
    assert Read({"securities.csv": MASTER, "grid.csv": text}).rows("prices", "security_id", "close", "volume") == [
        ("B", 31.25, 200)
    ]


@pytest.mark.parametrize("form", ["Bloomberg's builder", "Bloomberg's closes"])
def test_a_sheet_that_bloomberg_had_not_filled_is_refused(form):
    text = HISTORIES[form].replace("31.25", "#N/A Requesting Data...")
    assert "Bloomberg had not filled the sheet" in Read({"securities.csv": MASTER, "prices.csv": text}).refusal


@pytest.mark.parametrize("shape", ["fields first", "tickers first", "long"])
def test_a_frame_saved_as_parquet_has_its_splits_undone_for_each_ticker(shape):
    days = pd.to_datetime(["2025-03-13", "2025-03-14"]).tz_localize("America/New_York").rename("Date")
    fields = ["Open", "High", "Low", "Close", "Adj Close", "Volume", "Dividends", "Stock Splits"]
    lines = {
        "ASP": pd.DataFrame([[1, 1, 1, 10.25, 10.1, 200, 0.1, 0], [1, 1, 1, 10.5, 10.35, 300, 0, 2]], days, fields),
        "BIR.DE": pd.DataFrame([[1, 1, 1, 31.25, 31, 50, 0, 0], [1, 1, 1, 32.0, 32, 60, 0.25, 0]], days, fields),
    }
    frame = pd.concat(lines, axis=0 if shape == "long" else 1, names=["Ticker"])
    frame = frame.swaplevel(axis=1).sort_index(axis=1) if shape == "fields first" else frame
    read = Read({"securities.csv": MASTER, "download.parquet": frame.to_parquet()})
    closes = [("A", 10.5, 300), ("A", 20.5, 100), ("B", 31.25, 50), ("B", 32, 60)]
    assert read.rows("prices", "security_id", "close", "volume") == closes
    actions = [("A", 0.2, None), ("A", None, 2), ("B", 0.25, None)]
    assert read.rows("corporate_actions", "security_id", "amount", "ratio") == actions


def test_the_splits_of_a_download_with_several_tickers_are_given_by_ticker():
    files = {"securities.csv": MASTER, "download.csv": HISTORIES["yfinance"].replace("20.5", "5.125")}
    assert "splits=ASP:2024-06-10:10" in Read(files).refusal
    assert "names no ticker of the file" in Read(files, "splits=2025-03-14:4").refusal
    assert Read(files, "splits=ASP:2025-03-14:4").rows("prices", "date", "security_id", "close") == CLOSES


def test_yahooquerys_quote_of_the_running_day_is_pointed_out():
    text = HISTORIES["yahooquery"].replace("ASP,2025-03-14", "ASP,2025-03-14 11:02:31-04:00")
    assert "row 3: the date has a time" in Read({"securities.csv": MASTER, "download.csv": text}).warnings
