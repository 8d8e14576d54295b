"""An identifier reaches only a line of the market that it, or its row, names."""

import pytest

from methodologies import Market
from methodologies.data import Known
from methodologies.data.layouts.file_names import ticker_in_name
from tests.engine.reading.downloads import SECURITIES, Read

US = "NY,NY,Wexley Foods Inc,WXY,USD,US,US,XNYS,30,,,,\n"
DE = "FR,FR,Waxmann Chemie AG,WXY,EUR,DE,DE,XETR,15,,,,\n"
OTHERS = (
    "JOINED,JOINED,Wexal Inc,WXYL,USD,US,US,XNAS,45,,,,\n"
    "BT,BT,Beta Telecom Plc,BE.A,GBP,GB,GB,XLON,50,,,,\n"
    "VOTE,VOTE,Mack Spices Voting,MKS-V,USD,US,US,XNYS,30,,,,\n"
    "NORD,NORD,Nord Bank,NDB SE,SEK,FI,SE,XSTO,40,,,,\n"
    "SZ,SZ,Pingu Bank,000007,CNY,CN,CN,XSHE,40,,,,\n"
    "BRB,BRB,Barker B,BRRB,USD,US,US,XNYS,40,,,,\n"
)


def prices(lines, *rows, header="ticker", options=(), known=None):
    text = f"date,{header},close\n" + "".join(f"2025-03-03,{row},{at + 1}\n" for at, row in enumerate(rows))
    return Read({"securities.csv": SECURITIES + lines, "prices.csv": text}, *options, known=known)


def reached(read):
    return [security for _, security in read.rows("prices", "close", "security_id")]


def test_a_ticker_reaches_the_line_of_its_market():
    expected = {
        **dict.fromkeys(("WXY.DE", "WXY.F", "WXY GY", "WXY GR Equity", "wxy.de"), "FR"),
        **dict.fromkeys(("WXY.N", "WXY US", "WXY UN Equity", "WXY UW"), "NY"),
        **{"BE-A.L": "BT", "BE/A LN Equity": "BT", "BRRb.N": "BRB", "BRR/B US": "BRB", "BRR.B": "BRB"},
        **{"MKS.V": "VOTE", "NDB SE": "NORD", "NDB-SE.ST": "NORD", "000007.SZ": "SZ", "7 CH Equity": "SZ"},
    }
    rows = "".join(f"2025-03-{at + 1:02},{each},1\n" for at, each in enumerate(expected))
    files = {"securities.csv": SECURITIES + US + DE + OTHERS, "prices.csv": f"date,ticker,close\n{rows}"}
    read = Read(files, "units=major")
    assert [security for _, security in read.rows("prices", "date", "security_id")] == list(expected.values())


def test_no_other_market_will_do_and_none_is_suggested():
    identifiers = ["WXY.L", "WXY.DE", "WXY.SA", "WXY GY", "WXY ZZ Equity", "000007.SS"]
    read = prices(US + OTHERS, *identifiers)
    assert "match.WXY.L=ID" in read.refusal
    assert {key: each.suggestion for key, each in read.outcomes[1].reading.unmatched.items()} == dict.fromkeys(
        identifiers, ""
    )


@pytest.mark.parametrize(
    ("header", "german", "american"),
    [
        ("Exchange", "Xetra", "NYSE"),
        ("Exchange", "GY", "NMS"),
        ("Country", "Germany", "US"),
        ("Currency", "EUR", "USD"),
        ("listing_country", "DE", "US"),
    ],
)
def test_a_rows_own_market_narrows_the_match(header, german, american):
    rows = (f"WXY,{german}", f"WXY,{american}")
    assert reached(prices(US + DE, *rows, header=f"ticker,{header}")) == ["FR", "NY"]
    alone = prices(US, *rows, header=f"ticker,{header}")
    assert "only NY (Wexley Foods Inc, US, USD)" in alone.refusal
    (label,) = alone.outcomes[1].reading.unmatched
    assert reached(prices(US, *rows, header=f"ticker,{header}", options=[f"match.{label}=skip"])) == ["NY"]


def test_a_market_is_no_identifier():
    assert "row 2: security_id is blank" in prices(US, ",NYSE", header="ticker,exchange").refusal


def test_company_data_goes_by_its_market_unless_the_name_shows_the_company():
    def scores(row):
        return Read({"securities.csv": SECURITIES + US, "esg_scores.csv": f"date,ticker,name,country,score\n{row}\n"})

    assert "is unmatched" in scores("2025-01-31,WXY,Waxmann Chemie,Germany,50").refusal
    assert scores("2025-01-31,WXY,Wexley Foods,Ireland,50").rows("esg_scores", "company_id") == [("NY",)]


def test_a_choice_holds_only_on_its_market():
    assert "'WXY GY' is unmatched" in prices(US, "WXY GY", options=["match.WXY=NY"]).refusal
    assert "no security in DE has it" in prices(US, "OLD GY", options=["match.OLD.DE=WXY"]).refusal
    chosen = prices(US + DE, "OLD GY", "OLD.N", options=["match.OLD.DE=WXY", "match.OLD=WXY US Equity"])
    assert reached(chosen) == ["FR", "NY"]
    assert chosen.outcomes[1].resolutions == {"OLD (DE)": "FR", "OLD": "NY"}
    crossed = prices(US, "WXY GY", options=["match.WXY GY=NY"])
    assert (reached(crossed), "a line of another market" in crossed.warnings) == (["NY"], True)


def test_matches_that_the_first_release_remembered_work_without_crossing_markets():
    known = Known(aliases={"OLDDE": "FR", "GONE": "NY", "BEAL": "BT"})
    assert reached(prices(US + DE, "OLD.DE", "GONE US Equity", known=known)) == ["FR", "NY"]
    for identifier in ("GONE GY Equity", "GONE.SA", "BEAL"):
        assert "is unmatched" in prices(US + DE + OTHERS, identifier, known=known).refusal


@pytest.mark.parametrize(
    ("name", "security"),
    [("BE-A.L", "BT"), ("WXY GY Equity", "FR"), ("prices-WXY.de", "FR"), ("BRRb.N", "BRB"), ("000007.SZ_daily", "SZ")],
)
def test_a_files_name_names_its_market(name, security):
    history = "Date,Open,High,Low,Close,Adj Close,Volume\n2025-03-03,1,1,1,1,1,5\n"
    files = {"securities.csv": SECURITIES + US + DE + OTHERS, f"{name}.csv": history}
    assert reached(Read(files, "units=major")) == [security]


def test_wide_headers_keep_their_markets_with_and_without_securities(tmp_path):
    (tmp_path / "prices.csv").write_text("Date,WXY US Equity,WXY GY Equity,BRRb.N\n2025-03-03,1,2,3\n")
    assert list(Market.from_folder(tmp_path).table("prices")["security_id"]) == ["WXY US", "WXY GY", "BRRb.N"]
    (tmp_path / "securities.csv").write_text(SECURITIES + US + DE + OTHERS)
    assert list(Market.from_folder(tmp_path).table("prices")["security_id"]) == ["NY", "FR", "BRB"]


@pytest.mark.parametrize(
    ("name", "ticker"),
    [
        *(("WXY_GY_Equity", "WXY GY Equity"), ("WXY_L", "WXY.L"), ("M&M.NS", "M&M.NS"), ("700 HK 2024", "700 HK")),
        *(("BRK-B", "BRK-B"), ("daily_adjusted_IBM", "IBM"), ("PRICES_PM", "PM"), ("WXY_SS", None), ("A_B", None)),
    ],
)
def test_the_ticker_in_a_files_name(name, ticker):
    assert ticker_in_name(f"{name}.csv") == ticker


def test_a_faulty_code_is_named_as_the_cause():
    assert "give the check digit 5" in prices(US, "US0378331004", header="isin").refusal
    damaged = ("WXY,3.78E+107",)
    assert "column.cusip_code=ignore" in prices(US, *damaged, header="ticker,CUSIP Code").refusal
    assert reached(prices(US, *damaged, header="ticker,CUSIP Code", options=["column.CUSIP Code=ignore"])) == ["NY"]
    whole = Read({"securities.csv": SECURITIES + US.replace(",,,,", ",,,3.78E+107,")})
    assert "column.cusip=ignore" in whole.refusal


@pytest.mark.parametrize("header", ["cusip", "id"])
def test_a_short_cusip_finds_its_own_issuer(header):
    lines = US.replace(",,,,", ",,,012345310,") + DE.replace(",,,,", ",,,123453102,")
    lines += "AP,AP,Apple Inc,AAPL,USD,US,US,XNAS,45,,US0378331005,,\n"
    assert reached(prices(lines, "12345310", header=header)) == ["FR"]
    assert reached(prices(lines, "37833100", header=header)) == ["AP"]
