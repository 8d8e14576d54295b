"""What a file says outside its usual columns, such as a currency, a base or a market, is never passed over."""

import pytest
from pytest import approx

from methodologies import DataError, Market
from tests.engine.reading.downloads import Read
from tests.engine.reading.test_units import MASTER, read

HISTORY = "Date,Open,High,Low,Close,Adj Close,Volume\n2025-03-13,1,1,1,30,29,80\n2025-03-14,1,1,1,31,30,40\n"
SPLITS = "2025-03-18,A,split,,4\n2025-09-01,A,split,,2\n"
BLOOMBERG = "Security,LAR LN Equity\nCurrency,{}\n\nDate,PX_LAST\n2025-03-14,1650\n"


@pytest.mark.parametrize(("day", "close"), [("2025-03-17", 31), ("2025-06-02", 124), ("2025-09-01", 248)])
@pytest.mark.parametrize("text", [HISTORY, ",ASP US Equity\nDates,PX_LAST\n2025-03-14,31\n"])
def test_a_history_that_ends_before_a_split_is_restated_by_the_day_of_its_download(text, day, close):
    assert "A splits 4 for 1 on 2025-03-18, after its last close" in read("ASP.csv", text, actions=SPLITS).refusal
    assert read("ASP.csv", text, f"downloaded={day}", actions=SPLITS).rows("prices", "date", "close")[-1][1] == close


def test_only_a_close_from_before_the_split_vouches_for_such_a_history():
    assert read("ASP.csv", HISTORY, actions=SPLITS, closes=[("2025-03-12", "A", 30.5)]).refusal == ""
    assert "downloaded=" in read("ASP.csv", HISTORY, actions=SPLITS, closes=[("2025-03-18", "A", 30.5)]).refusal
    assert "downloaded=" in read("ASP.csv", HISTORY, actions=SPLITS, closes=[("2025-03-12", "A", 122)]).refusal


def test_splits_that_are_given_or_shown_are_not_undone_twice():
    given = read("ASP.csv", HISTORY, "splits=2025-03-18:4", actions=SPLITS)
    shown = read("ASP.csv", HISTORY, "closes=split_adjusted", actions=SPLITS, closes=[("2025-03-13", "A", 120)])
    assert given.rows("prices", "close") == shown.rows("prices", "close") == [(120,), (124,)]


def test_the_currency_in_a_title_is_heeded():
    assert read("prices.csv", BLOOMBERG.format("GBp")).rows("prices", "close") == [(16.5,)]
    assert "the title says that the figures are in USD" in read("prices.csv", BLOOMBERG.format("USD")).refusal
    overruled = read("prices.csv", BLOOMBERG.format("USD"), "currency=local", "units=minor")
    assert overruled.rows("prices", "close") == [(16.5,)]


@pytest.mark.parametrize(
    ("header", "key"), [("Close (GBX)", "close_gbx"), ("Price (p)", "price_p"), ("Last pence", "last_pence")]
)
def test_the_minor_unit_in_a_header_is_heeded(header, key):
    found = read("prices.csv", f"date,security_id,{header}\n2025-03-14,L,1650\n", f"column.{key}=close")
    assert found.rows("prices", "close") == [(16.5,)]


def test_headers_with_another_currency_or_with_two_are_refused():
    text = "date,ticker,Close (EUR),Dividend (GBP)\n2025-03-14,LAR,19,0.2\n"
    options = ("prices.csv", text, "column.close_eur=close")
    assert "the header says that the figures are in EUR" in read(*options, "column.dividend_gbp=ignore").refusal
    assert "the figures are in EUR and GBP" in read(*options, "column.dividend_gbp=dividends").refusal


def test_a_sign_in_a_cell_must_be_that_of_the_securitys_currency(tmp_path):
    text = "date,security_id,close\n2025-03-14,L,£16.5\n2025-03-14,A,{}40\n"
    assert read("prices.csv", text.format("$")).rows("prices", "close") == [(16.5,), (40,)]
    (tmp_path / "securities.csv").write_text(MASTER)
    (tmp_path / "prices.csv").write_text(text.format("€"), "utf-8")
    with pytest.raises(DataError, match="row 3: the currency is EUR, but A is quoted in USD"):
        Market.from_folder(tmp_path).table("prices")


def test_a_small_dividend_in_cents_does_not_pass_for_a_large_one_in_rand():
    text, closes = "ex_date,ticker,type,amount\n2025-03-14,JUN,{},60\n", [("2025-03-13", "J", 200)]
    assert "in cents or in rand" in read("corporate_actions.csv", text.format("dividend"), closes=closes).refusal
    assert read("corporate_actions.csv", text.format("special_dividend"), closes=closes).refusal == ""


@pytest.mark.parametrize(
    ("header", "home", "abroad"),
    [("Market", "XNYS", "XETR"), ("Market", "US", "DE"), ("RIC", "ASP.N", "ASP.DE"), ("BBG Code", "ASP UN", "ASP GY")],
)
def test_a_market_beside_the_ticker_narrows_a_quote(header, home, abroad):
    text = f"date,ticker,{header},close\n2025-03-14,ASP,{{}},40\n"
    assert read("prices.csv", text.format(home)).rows("prices", "security_id") == [("A",)]
    assert "no security in DE has it" in read("prices.csv", text.format(abroad)).refusal


def test_a_column_of_rics_finds_securities():
    found = read("prices.csv", "RIC,Date,Price Close\nASP.N,2025-03-14,40\n")
    assert found.rows("prices", "security_id", "close") == [("A", 40)]


def test_two_codes_behind_one_ticker_are_not_silently_one_security():
    text = "date,ticker,isin,close\n2016-03-14,ASP,US0000000010,4\n2025-03-14,ASP,US0000000028,40\n"
    assert "the ISINs US0000000010 and US0000000028 behind this ticker" in read("prices.csv", text).refusal
    assert read("prices.csv", text, "match.ASP=A").rows("prices", "close") == [(4,), (40,)]


RATES = {
    "a column": "date,base,USD,JPY\n2025-03-14,GBP,1.6,192\n",
    "a title": "Units of currency per pound\nDate,USD,JPY\n2025-03-14,1.6,192\n",
    "a row for each pair": "date,base,quote,rate\n2025-03-14,GBP,USD,1.6\n2025-03-14,GBP,JPY,192\n",
}


@pytest.mark.parametrize("text", RATES.values(), ids=RATES)
def test_the_base_that_a_table_of_rates_states_is_heeded(text):
    assert Read({"fx.csv": text}).rows("fx", "currency", "per_usd") == [("GBP", approx(0.625)), ("JPY", approx(120))]


@pytest.mark.parametrize(
    ("name", "text", "options", "cause"),
    [
        ("fx.csv", "date,base,GBP,JPY\n2025-03-14,EUR,0.8,150\n", (), "no column links"),
        ("eurofxref.csv", "Date,GBP,JPY\n2025-03-14,0.8,150\n", (), "no column links"),
        ("fx.csv", "Date,USD,JPY\n2025-03-14,0.9,0.75\n", ("base=CHF",), "A rate for 100 units"),
        ("fx.csv", "date,currency,rate\n2025-03-14,GBP,1.6\n", ("column.rate=per_usd",), "buys 1.6 GBP"),
        ("fx.csv", "date,base,currency,rate\n2025-03-14,EUR,GBP,0.8\n", ("column.rate=per_usd",), "against EUR"),
        ("fx.csv", RATES["a row for each pair"] + "2025-03-14,GBP,JPY,190\n", (), "row 4: an earlier row has another"),
    ],
)
def test_rates_that_are_not_for_one_dollar_never_pass_for_them(name, text, options, cause):
    assert cause in Read({name: text}, *options).refusal


def test_yahoos_history_of_a_pair_gives_rates():
    text = "Date,Open,High,Low,Close,Adj Close,Volume\n2025-03-14,1,1,1,1.25,1.25,0\n"
    assert Read({"EURUSD=X.csv": text}).rows("fx", "currency", "per_usd") == [("EUR", approx(0.8))]


def test_a_receipt_in_holdings_does_not_take_its_companys_currency():
    text = (
        "As of 03/31/2025\n\nEquity\n,HOLDINGS,TICKER,% OF FUNDS*,COUNTRY,SECURITYDEPOSITORYRECEIPTTYPE,SHARES\n"
        ",Alder plc,ALDY,50%,GB,ADR,10\n,Beech AG ADR,BEEY,25%,DE,---,10\n,Cedar plc,CED,25%,GB,---,10\n"
    )
    found = Read({"fund.csv": text}, "universe=u", "shares=held", "currency=local")
    assert found.rows("securities", "ticker", "currency", "listing_country", "domicile") == [
        ("ALDY", "USD", "US", "GB"),
        ("BEEY", "USD", "US", "DE"),
        ("CED", "GBP", "GB", "GB"),
    ]


def test_a_refused_time_or_ratio_says_why():
    assert "A time in UTC may lie" in read("prices.csv", "date,ticker,close\n2025-03-13T15:00:00Z,ASP,40\n").refusal
    terms = "ex_date,ticker,type,ratio\n2025-03-14,ASP,split,5:4\n"
    assert "write new shares for one old" in read("corporate_actions.csv", terms).refusal


def test_a_history_that_disagrees_with_a_funds_price_is_pointed_out():
    fund = (
        'Fund Holdings as of,"Mar 14, 2025"\n\n'
        "Ticker,Name,Asset Class,Market Value,Weight (%),Shares,Price,Location,Exchange,Currency,Market Currency\n"
        "ASP,ASPEN,Equity,{0}0,100,10,{0},United States,NASDAQ,USD,USD\n"
    )
    for price, is_said in ((124, True), (31, False)):
        found = Read({"fund.csv": fund.format(price), "ASP.csv": HISTORY}, "fund.csv:universe=u", "shares=held")
        assert found.refusal == ""
        assert ("0.25 for the first. One of the two may be adjusted for a split" in found.warnings) == is_said


def test_a_header_in_cents_is_restated_or_refused_and_one_in_millions_is_pointed_out():
    text, option = "ex_date,security_id,type,Amount (cents)\n2025-03-14,{},dividend,20\n", "column.amount_cents=amount"
    assert read("corporate_actions.csv", text.format("J"), option).rows("corporate_actions", "amount") == [(0.2,)]
    assert "Convert the figure" in read("corporate_actions.csv", text.format("A"), option).refusal
    shares = read("shares.csv", "date,ticker,Shares (mn),iwf\n2025-03-14,ASP,20.5,1\n", "column.shares_mn=shares")
    assert "Shares (mn) seems to be in thousands or millions" in shares.warnings
