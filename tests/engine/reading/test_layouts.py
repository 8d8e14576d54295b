from datetime import date

import pandas as pd
import pytest

from indexapp.distribution.layouts.constituents import ConstituentList, as_sdc
from methodologies.data import Known
from tests.engine.reading.downloads import MASTER, Read, cotahist, ishares, workbook

HOLDINGS = [("TWNA", "TWIN INC CLASS A", "Communication", 3000), ("TWNB", "TWIN INC CLASS B", "Communication", 1000)]
SPDR = [
    ["Fund Name:", "A trust"],
    ["Ticker Symbol:", "SPY"],
    ["Holdings:", "As of 21-Mar-2025"],
    [],
    ["Name", "Ticker", "Identifier", "SEDOL", "Weight", "Sector", "Shares Held", "Local Currency"],
    ["TWIN INC CL B", "TWN.B", "012345203", "2000019", 25.0, "-", 1100, "USD"],
    ["US DOLLAR", "-", "999USDZ92", "-", 0.1, "-", 55.5, "USD"],
    ["OTHER NAME", "TWNC", "012345302", "2000020", 74.9, "-", 3300, "USD"],
    [],
    ["Past results say nothing of the future."],
]


def test_holdings_are_securities_a_list_for_each_universe_and_shares():
    read = Read({"IVV.csv": ishares(*HOLDINGS)}, "universe=sp500, world")
    assert read.rows("securities", "security_id", "company_id", "gics", "exchange", "domicile") == [
        ("TWNA", "TWNA", "50", "XNYS", "US"),
        ("TWNB", "TWNA", "50", "XNYS", "US"),
    ]
    assert read.rows("memberships", "date", "universe") == [("2025-03-20", "sp500")] * 2 + [("2025-03-20", "world")] * 2
    assert read.rows("shares", "security_id", "shares", "iwf", "row") == [("TWNA", 3000, 1, 7), ("TWNB", 1000, 1, 8)]
    assert "row 9: 1 row with no listed equity left out: USD CASH" in read.warnings
    scaled = Read({"IVV.csv": ishares(*HOLDINGS)}, "float_market_cap=8e4")
    assert scaled.rows("shares", "shares") == [(2000,), (6000,)]


def test_another_fund_needs_answers_and_one_ticker_in_two_countries_is_two_securities():
    rows = [
        ("MEL", "ONE", "Utilities", 5, "New Zealand", "New Zealand Exchange Ltd", "NZD", "-"),
        ("MEL", "TWO", "Utilities", 7, "China", "Bolsa De Madrid", "EUR", "-"),
    ]
    files = {"fund.csv": ishares(*rows, fund="iShares Clean Air ETF")}
    assert "universe=ID" in Read(files).refusal and "shares=held or shares=none" in Read(files).refusal
    read = Read(files, "universe=air", "shares=held")
    assert read.rows("securities", "security_id", "currency", "domicile", "listing_country") == [
        ("MEL", "NZD", "NZ", "NZ"),
        ("MEL.ES", "EUR", "CN", "ES"),
    ]
    assert read.rows("shares", "security_id", "shares") == [("MEL", 5), ("MEL.ES", 7)]


def test_a_second_fund_fills_in_codes_and_finds_share_classes_by_cusip():
    read = Read({"spy.xlsx": workbook(SPDR), "ivv.csv": ishares(*HOLDINGS)})
    assert read.rows("securities", "security_id", "company_id", "cusip", "gics") == [
        ("TWNA", "TWNA", "", "50"),
        ("TWNB", "TWNA", "012345203", "50"),
        ("TWNC", "TWNA", "012345302", "50"),
    ]
    assert read.rows("memberships", "date", "security_id")[2:] == [("2025-03-21", "TWNB"), ("2025-03-21", "TWNC")]


def test_a_funds_share_counts_are_not_mixed_with_true_ones_unasked():
    true = "date,security_id,shares,iwf\n2025-01-02,TWNA,600000,0.5\n"
    first = Read({"ivv.csv": ishares(*HOLDINGS), "shares.csv": true})
    stored = {table.dataset.name: table.rows for each in first.outcomes for table in each.tables}
    assert "are 0.01 times the float shares" in Read({"ivv.csv": ishares(*HOLDINGS)}, known=Known(stored.get)).refusal


def test_a_b3_portfolio_must_agree_with_its_total():
    text = (
        "IBXX - Carteira do Dia 08/07/25\nCódigo;Ação;Tipo;Qtde. Teórica;Part. (%)\n"
        "AAAA3;ALFA;ON  NM;1.250.000;60,000;\n"
        "AAAA4;ALFA;PN  N1;750.000;40,000;\nQuantidade Teórica Total;;;2.000.000;100,000\nRedutor;;;1.234,5\n"
    )
    read = Read({"carteira.csv": text.encode("latin-1")})
    assert read.rows("securities", "company_id", "type") == [("AAAA3", "common"), ("AAAA3", "preferred")]
    assert read.rows("shares", "date", "shares") == [("2025-07-08", 1_250_000), ("2025-07-08", 750_000)]
    assert "add up to 1,250,001" in Read({"carteira.csv": text.replace("750.000", "1")}).refusal


def test_cotahist_keeps_every_cash_quote_and_divides_by_the_factor():
    quotes = [
        ("AAAA3", "08", "010", "ON", 3618, 1),
        ("FUND11", "14", "010", "CI", 203300, 10),
        ("AAAA3F", "96", "020", "ON", 3600, 1),
    ]
    read = Read({"COTAHIST_D31032025.TXT": cotahist(*quotes)})
    assert read.rows("prices", "security_id", "close", "volume", "value_traded") == [
        ("AAAA3", 36.18, 700, 1234.56),
        ("FUND11", 203.3, 700, 1234.56),
    ]
    assert "AAAA3 with an exceptional status" in read.warnings and "trailer" not in read.warnings
    assert "5 lines, but its trailer counts 1,745" in Read({"c.txt": cotahist(*quotes, stated=1745)}).warnings
    assert "no trailer" in Read({"c.txt": cotahist(*quotes)[:-247]}).warnings
    assert "row 4: the line has 194 characters" in Read({"c.txt": cotahist(*quotes)[:-300]}).refusal


def test_alpha_vantage_gives_traded_closes_and_actions_under_the_ticker_in_its_name():
    text = (
        ",1. open,2. high,3. low,4. close,5. adjusted close,6. volume,7. dividend amount,8. split coefficient\n"
        "2025-03-04,1,1,1,10,10,200,0.5000,2.0\n2025-03-03,1,1,1,21,9.9,100,0.0000,1.0\n"
    )
    read = Read({"securities.csv": MASTER, "daily_adjusted_HLD-B.csv": text})
    assert read.rows("prices", "security_id", "close") == [("S1", 10), ("S1", 21)]
    assert read.rows("corporate_actions", "ex_date", "type", "amount", "ratio") == [
        ("2025-03-04", "dividend", 0.5, None),
        ("2025-03-04", "split", None, 2),
    ]
    assert "ticker=TICKER" in Read({"download.csv": text}).refusal


@pytest.mark.parametrize(("dividend_day", "warned"), [(0, True), (1, False)])
def test_dividends_dated_before_the_fall_in_price_are_pointed_out(dividend_day, warned):
    days = pd.bdate_range("2025-01-06", periods=21)
    rows = [
        f"{day.date()},1,1,1,{100 - 5 * ((at + 2) // 3)},{5 * (at % 3 == dividend_day)},1"
        for at, day in enumerate(days)
    ]
    text = "\n".join(["timestamp,open,high,low,close,dividend_amount,split_coefficient", *rows])
    assert ("one day before the ex-date" in Read({"IBM.csv": text}).warnings) is warned


def test_yahoos_closes_are_taken_back_to_what_was_traded():
    header = "Date,Open,High,Low,Close,Adj Close,Volume"
    rows = ["2025-03-03,1,1,1,30.2525,29,400", "2025-03-04,1,1,1,31,30,500", "2025-03-05,null,null,null,null,null,null"]
    plain = {"AAA.csv": "\n".join([header, *rows])}
    assert "row 2: close is 30.2525, which looks adjusted for a split" in Read(plain).refusal
    traded = [("2025-03-03", 121.01, 100), ("2025-03-04", 31, 500)]
    assert Read(plain, "splits=2025-03-04:4").rows("prices", "date", "close", "volume") == traded
    read = Read({"AAA.csv": f"{header},Dividends,Stock Splits\n{rows[0]},0.25,0\n{rows[1]},0,4\n"})
    assert read.rows("prices", "date", "close", "volume") == traded
    assert read.rows("corporate_actions", "amount", "ratio") == [(1, None), (None, 4)]


def test_a_split_with_no_adjusted_close_beside_it_is_asked_about():
    rows = "2025-03-03,1,1,1,50,400,0,0\n2025-03-04,1,1,1,50,400,0,2\n"
    files = {"AAA.csv": f"Date,Open,High,Low,Close,Volume,Dividends,Stock Splits\n{rows}"}
    assert "row 3: there is a split" in Read(files).refusal
    assert Read(files, "closes=split_adjusted").rows("prices", "close", "volume") == [(100, 200), (50, 400)]
    assert Read(files, "closes=traded").rows("prices", "close", "volume") == [(50, 400), (50, 400)]


def test_adjusted_closes_never_pass_for_traded_ones():
    auto_adjusted = "Date,Open,High,Low,Close,Volume,Dividends,Stock Splits\n2025-03-03,1,1,1,29.873412,400,0,0\n"
    assert "may be adjusted itself" in Read({"AAA.csv": auto_adjusted}).refusal
    files = {"prices.csv": "date,ticker,Adj Close\n2025-03-03,A,9.5\n"}
    assert "An adjusted close is not the traded one" in Read(files).refusal
    assert "Adj Close is an adjusted price" in Read(files, "column.Adj Close=close").refusal


def test_a_level_export_names_its_series_in_the_header():
    rows = [
        ["As of:", "Mar 04, 2025"],
        [],
        ["Effective date ", "S&P 500 (USD) NTR"],
        [date(2025, 3, 4), 233.5],
        [],
        ["A long note"],
    ]
    levels = Read({"export.xlsx": workbook(rows)}).rows(
        "benchmark_levels", "universe", "return_type", "currency", "level"
    )
    assert levels == [("sp500", "ntr", "USD", 233.5)]


def test_our_own_sdc_file_loads_back():
    line = {"name": "=1+1", "ticker": "A", "isin": "", "cusip": "037833100", "sedol": "", "company_id": "C"}
    line |= {"gics": "45103010", "exchange": "XNYS", "domicile": "IE", "listing_country": "US", "currency": "USD"}
    line |= {"close": 1.234, "fx": 1.0, "shares": 900.0, "iwf": 0.5, "awf": 1.0, "factor": 1.0, "index_shares": 450.0}
    lines = pd.DataFrame([line | {"weight": 1.0}], ["007"])
    content = as_sdc(ConstituentList("mine", "Mine", date(2025, 4, 30), date(2025, 3, 31), lines))
    read = Read({"mine.sdc": content}, "price_date=2025-03-31")
    assert read.rows("securities", "security_id", "name", "cusip", "domicile") == [("007", "=1+1", "037833100", "IE")]
    assert read.rows("memberships", "date", "universe", "security_id") == [("2025-04-30", "mine", "007")]
    assert (read.rows("shares", "shares", "iwf"), read.rows("prices", "close")) == ([(900, 0.5)], [(1.234,)])
    assert "its LINE COUNT is 2" in Read({"mine.sdc": content.replace(b"COUNT:\t1", b"COUNT:\t2")}).refusal


def test_sustainalytics_levels_become_involvement_records():
    activities = [
        "Small Arms Civilian (Assault)",
        "Small Arms Civilian (Non-assault)",
        "Tobacco Products Retail",
        "Gambling",
    ]
    header = ",".join(["Ticker", *(f"{each}-Level of Involvement Id" for each in activities)])
    text = f"{header}\n,171711112999,171721112999,172915112999,171911112999\nHLDB,1,3,2,0\nNEW,0,0,0,5\nNA,,,,\n"
    read = Read({"securities.csv": MASTER, "pi_20250228.csv": text})
    assert read.rows("involvement", "date", "company_id", "category", "level", "provider") == [
        ("2025-02-28", "C1", "small_arms_civilian", 3, "Sustainalytics"),
        ("2025-02-28", "C1", "tobacco_retail", 2, "Sustainalytics"),
        ("2025-02-28", "C2", "none", None, "Sustainalytics"),
        ("2025-02-28", "C4", "not_covered", None, "Sustainalytics"),
    ]
    assert "row 3: Tobacco Products Retail-Level" in Read({"pi_20250228.csv": text.replace("3,2,0", "3,7,0")}).refusal
