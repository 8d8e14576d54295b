import pytest

from methodologies import DataError, Market
from methodologies.data import Known
from tests.engine.reading.downloads import MASTER, Read, ishares

TWINS = [("TWNA", "TWIN INC CLASS A", "Financials", 3), ("TWNB", "TWIN INC CLASS B", "Financials", 1)]
SECTORS = "Symbol,GICS Sector,GICS Sub-Industry\nTWN.A,Financials,Regional Banks\n"


def closes(header, *rows, options=(), known=None):
    text = "\n".join([f"date,{header},close", *rows])
    return Read({"securities.csv": MASTER, "prices.csv": text}, *options, known=known)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *(("ticker", each) for each in ("HLD.B", "HLD-B", "HLDB", "hld/b", "Ticker: HLD.B", "HLD/B US Equity")),
        *(("ISIN", "US0000000011"), ("CUSIP", "000000001"), ("SEDOL", "0000011"), ("id", "S1"), ("id", "US0000000011")),
    ],
)
def test_any_identifier_finds_the_security(header, value):
    assert closes(header, f"2025-03-03,{value},1").rows("prices", "security_id") == [("S1",)]


def test_a_ticker_is_that_of_the_rows_date():
    read = closes("ticker", "2025-01-31,OLD,1", "2025-03-03,OLD,2", "2025-01-30,NEW,3", "2025-03-03,NEW,4")
    assert read.rows("prices", "close", "security_id") == [(1, "S2"), (2, "S3"), (3, "S2"), (4, "S2")]


def test_an_unmatched_row_stops_the_import_until_it_is_resolved_or_given_up():
    rows = ["2025-03-03,NA,1", "2025-03-03,HLD.A,2", "2025-03-03,N/A,3"]
    assert "row 3: 'HLD.A' is unmatched" in closes("ticker", *rows).refusal
    assert "Also unmatched: N/A. Give the option match.HLD.A=S1" in closes("ticker", *rows).refusal
    resolved = closes("ticker", *rows, options=["match.HLD-A=S1", "unmatched=skip"])
    assert resolved.rows("prices", "security_id", "close") == [("S1", 2), ("S4", 1)]
    assert (resolved.outcomes[1].rejected, resolved.outcomes[1].resolutions) == ({"prices": 1}, {"HLDA": "S1"})
    assert closes("ticker", rows[1], known=Known(aliases={"HLDA": "S1"})).rows("prices", "security_id") == [("S1",)]


def test_a_ticker_does_not_overrule_another_isin_and_a_list_loses_no_member():
    assert "its ISIN is US0000000011" in closes("ticker,isin", "2025-03-03,HLDB,US9999999995,1").refusal
    files = {"securities.csv": MASTER, "memberships.csv": "date,universe,ticker\n2025-03-03,u,NA\n2025-03-03,u,GONE\n"}
    assert "row 3: ticker 'GONE' is not in securities" in Read(files, "unmatched=skip").refusal
    assert Read(files, "match.GONE=skip").rows("memberships", "security_id") == [("S4",)]


def test_a_blank_share_class_yields_and_two_scores_for_one_company_clash():
    files = {"ivv.csv": ishares(*TWINS), "esg-scores-2025-01-31.csv": "Tag;Score\nTWNA;NA\nTWNB;47\n"}
    assert Read(files).rows("esg_scores", "date", "company_id", "score") == [("2025-01-31", "TWNA", 47)]
    files["esg-scores-2025-01-31.csv"] = "Tag;Score\nTWNA;46\nTWNB;47\n"
    assert "row 3: differs from row 2" in Read(files).refusal


def test_a_classification_reaches_every_class_and_later_holdings_keep_it():
    first = Read({"sectors.csv": SECTORS, "ivv.csv": ishares(*TWINS)})
    fine = [("TWNA", "TWNA", "40101015"), ("TWNB", "TWNB", "40101015")]
    assert first.rows("securities", "security_id", "ticker", "gics") == fine
    known = Known({"securities": first.outcomes[1].tables[0].rows}.get)
    later = Read({"ivv.csv": ishares(*TWINS, day="Jun 20, 2025")}, known=known)
    assert later.rows("securities", "security_id", "ticker", "gics") == fine
    moved = Read({"sectors.csv": "ticker,gics,date\nTWNA,4030,2025-07-01\n"}, known=known)
    assert moved.rows("securities", "date", "name", "gics") == [("2025-07-01", "TWIN INC CLASS A", "4030")]


def test_a_new_ticker_holds_from_the_date_of_the_list_that_shows_it():
    listing = ("Financials", 3, "United States", "NASDAQ", "USD", "US0000000011")
    read = Read({"securities.csv": MASTER, "ivv.csv": ishares(("HOLD", "HOLDING", *listing))})
    assert {("S1", None, "HLD.B"), ("S1", "2025-03-20", "HOLD")} < set(
        read.rows("securities", "security_id", "date", "ticker")
    )
    assert read.rows("memberships", "security_id") == [("S1",)]


def test_a_folder_of_downloads_is_a_market_and_takes_its_options_from_a_file(tmp_path):
    files = {"IVV_holdings.csv": ishares(*TWINS), "sectors.csv": SECTORS, "esg_scores.csv": "ticker,score\nTWNB,47\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(DataError, match=r"(?s)date=YYYY-MM-DD.*options\.yaml"):
        Market.from_folder(tmp_path)
    (tmp_path / "options.yaml").write_text("esg*: {date: 2025-01-31}\nsectors.csv: {dataset: securities}\n")
    market = Market.from_folder(tmp_path)
    assert list(market.table("securities")["gics"]) == ["40101015"] * 2
    assert market.table("esg_scores")[["company_id", "source", "row"]].to_numpy().tolist() == [
        ["TWNA", "esg_scores.csv", 2]
    ]


@pytest.mark.parametrize(
    ("option", "message"), [("dat=1", "Did you mean date"), ("other.csv:date=1", "no file has that name")]
)
def test_an_option_that_would_do_nothing_is_refused(option, message):
    with pytest.raises(DataError, match=message):
        Read({"securities.csv": MASTER}, option)
