"""Reused tickers, changed names, and choices that hold for a whole delivery."""

import pandas as pd
import pytest

from methodologies.data import DATASETS, Known, superseding
from methodologies.data.identifiers.names import is_respelling
from tests.engine.reading.downloads import SECURITIES, Read, ishares

OLD = ishares(("VNT", "VINTNER BREWING CORP", "Consumer Staples", 3), day="Mar 20, 2018")
NEW = ishares(("VNT", "HALCYON ROBOTICS INC", "Industrials", 3), day="Mar 20, 2024")
CLOSES = "date,ticker,close\n2018-06-01,VNT,1\n2024-03-19,VNT,2\n2024-03-20,VNT,3\n"
FIRST = "A,A,Vintner Brewing,VNT,USD,US,US,XNYS,30,,,,\n"
SECOND = "B,B,Halcyon Robotics,VNT,USD,US,US,XNAS,20,{},,,\n"
DELISTING = "ex_date,security_id,type\n2020-05-04,A,delisting\n"


def stored(*reads):
    """What these deliveries leave for the next."""
    outcomes = [outcome for read in reads for outcome in read.outcomes]
    assert not any(read.refusal for read in reads)

    def rows(name):
        found = [table.rows for each in outcomes for table in each.tables if table.dataset.name == name]
        return superseding(DATASETS[name], found) if found else None

    lists = rows("memberships")
    aliases = {key: chosen for each in outcomes for key, chosen in each.resolutions.items()}
    return Known(rows, None if lists is None else pd.Timestamp(lists["date"].max()), aliases)


def reached(read):
    return [security for _, security in read.rows("prices", "close", "security_id")]


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("VINTNER BREWING CORP", "Vintner Brewing Corporation, The", True),
        ("VINTNER BREWING INC CLASS A", "Vintner Brewing Co. Cl B", True),
        ("VINTNER INTERNATIONAL SERVICES HOL", "Vintner Intl Svcs Holdings Inc", True),
        ("Vintner (Eli) & Co", "ELI VINTNER", True),
        ("O'Vintner Automotive", "O VINTNER AUTOMOTIVE INC", True),
        ("Münchner Glas AG", "MUENCHNER GLAS N AG", True),
        ("IVM", "INTERNATIONAL VINTNER MACHINES CORP", True),
        ("VINTNER PPTYS FINANCE INC", "Vintner Properties Financial", True),
        ("BANK OF NEW VINTNER MALTON CORP", "BNV Malton", True),
        ("VINTNER BREWING CORP", "VINTNER ROBOTICS CORP", False),
        ("FIRST BREWING CORP", "VINTNER BREWING CORP", False),
        ("ENERGY CORP", "HALCYON ENERGY CORP", False),
        ("ALPHA INC", "OMEGA INC", False),
    ],
)
def test_a_respelling_is_the_same_name(first, second, same):
    assert is_respelling(first, second) == is_respelling(second, first) == same


def test_another_name_behind_a_ticker_is_a_question_with_both_cures():
    refusal = Read({"new.csv": NEW, "old.csv": OLD}).refusal
    assert "it is named HALCYON ROBOTICS INC, but VNT is named VINTNER BREWING CORP" in refusal
    assert "match.VNT=VNT, or match.VNT=new" in refusal


def test_a_name_that_keeps_its_first_word_and_its_sector_is_only_a_warning():
    read = Read({"old.csv": OLD, "new.csv": OLD.replace("BREWING", "BRANDS").replace("2018", "2024")})
    assert (read.refusal, "VNT is VINTNER BRANDS CORP here" in read.warnings) == ("", True)
    assert "is unmatched" in Read({"old.csv": OLD, "new.csv": NEW.replace("HALCYON", "VINTNER")}).refusal


@pytest.mark.parametrize("option", ["match.VNT=new", "new.csv:match.VNT=new", "prices.csv:match.VNT=new"])
def test_another_company_has_the_ticker_from_its_first_list(option):
    files = {"prices.csv": CLOSES, "new.csv": NEW, "old.csv": OLD, "later.csv": NEW.replace("2024", "2025")}
    read = Read(files, option)
    assert read.rows("securities", "security_id", "company_id", "date") == [
        ("VNT", "VNT", None),
        ("VNT.US", "VNT.US", "2024-03-20"),
    ]
    assert reached(read) == ["VNT", "VNT", "VNT.US"]
    again = Read(files, option, known=stored(read))
    assert again.rows("memberships", "date", "security_id") == read.rows("memberships", "date", "security_id")
    wide = Read({"prices.csv": "Date,VNT\n2018-06-01,1\n2024-06-03,2\n"}, known=stored(read))
    assert (reached(wide), "several holders" in wide.warnings) == (["VNT", "VNT.US"], True)


def test_the_earlier_company_may_arrive_later():
    first = Read({"new.csv": NEW})
    second = Read({"old.csv": OLD}, "match.VNT=new", known=stored(first))
    assert reached(Read({"prices.csv": CLOSES}, known=stored(first, second))) == ["VNT.US", "VNT.US", "VNT"]


def test_a_renamed_company_is_asked_about_once():
    renamed = Read({"new.csv": NEW, "old.csv": OLD}, "match.VNT=VNT")
    names = [("VNT", "2024-03-20", "HALCYON ROBOTICS INC"), ("VNT", None, "VINTNER BREWING CORP")]
    assert renamed.rows("securities", "security_id", "date", "name") == names
    assert Read({"new.csv": NEW, "old.csv": OLD}, known=stored(renamed)).refusal == ""
    third = NEW.replace("HALCYON ROBOTICS", "TERTIUS PAPER").replace("2024", "2025")
    assert "it is named TERTIUS PAPER" in Read({"third.csv": third}, known=stored(renamed)).refusal
    coded = ishares(("VNT", "TERTIUS PAPER", "Materials", 3, "United States", "NASDAQ", "USD", "US5949181045"))
    assert "it is named TERTIUS PAPER" in Read({"third.csv": coded}, known=stored(renamed)).refusal
    first = Read({"new.csv": NEW})
    older = Read({"old.csv": OLD}, "match.VNT=VNT", known=stored(first))
    assert Read({"old.csv": OLD.replace("2018", "2017")}, known=stored(first, older)).refusal == ""


def test_an_isin_settles_a_new_name_and_ticker():
    listing = ("Industrials", 3, "United States", "NASDAQ", "USD", "US0378331005")
    files = {
        "old.csv": ishares(("VNT", "VINTNER BREWING CORP", *listing), day="Mar 20, 2018"),
        "new.csv": ishares(("HLC", "HALCYON ROBOTICS INC", *listing)),
        "prices.csv": "date,ticker,close\n2018-06-01,VNT,1\n2025-06-02,HLC,2\n",
    }
    assert reached(Read(files)) == ["VNT", "VNT"]
    assert ("2025-03-20", "HLC", "HALCYON ROBOTICS INC") in Read(files).rows("securities", "date", "ticker", "name")


@pytest.mark.parametrize(
    ("start", "expected"), [("", ["A", "B", "B"]), ("2024-03-20", ["A", "B", "B"]), ("2018-06-01", ["B", "B", "B"])]
)
def test_a_delisting_or_a_date_hands_the_ticker_on(start, expected):
    securities = SECURITIES + FIRST + SECOND.format(start)
    files = {"prices.csv": CLOSES, "securities.csv": securities, "corporate_actions.csv": DELISTING}
    assert reached(Read(files)) == expected


def test_a_delisting_on_the_day_of_the_handover_is_the_earlier_holders():
    actions = "ex_date,ticker,type,amount\n2020-05-04,VNT,delisting,\n2020-05-04,VNT,dividend,1\n"
    read = Read({"securities.csv": SECURITIES + FIRST + SECOND.format("2020-05-04"), "corporate_actions.csv": actions})
    assert read.rows("corporate_actions", "security_id", "type") == [("A", "delisting"), ("B", "dividend")]


def test_a_ticker_does_not_reach_a_security_that_is_long_delisted():
    known = stored(Read({"securities.csv": SECURITIES + FIRST, "corporate_actions.csv": DELISTING}))
    assert reached(Read({"prices.csv": "date,ticker,close\n2020-05-05,VNT,1\n"}, known=known)) == ["A"]
    assert "row 3: 'VNT' is unmatched: A (Vintner" in Read({"prices.csv": CLOSES}, known=known).refusal
    assert reached(Read({"prices.csv": CLOSES}, "match.VNT=A", known=known)) == ["A"] * 3
    assert reached(Read({"prices.csv": CLOSES, "new.csv": NEW}, known=known)) == ["A", "VNT", "VNT"]


def test_two_names_behind_a_ticker_in_one_long_file_are_a_question():
    closes = "date,ticker,name,close\n2018-06-01,VNT,VINTNER BREWING,1\n2024-06-03,VNT,HALCYON ROBOTICS,2\n"
    refusal = Read({"securities.csv": SECURITIES + FIRST, "prices.csv": closes}).refusal
    assert "row 3: 'VNT' is unmatched: it is named HALCYON ROBOTICS" in refusal
    both = {"securities.csv": SECURITIES + FIRST + SECOND.format(""), "prices.csv": closes}
    assert reached(Read(both)) == ["A", "B"]
    lines = "date,ticker,name,currency,domicile,listing_country\n"
    lines += "2024-03-20,VNT,Halcyon Robotics,USD,US,US\n2018-03-20,VNT,Vintner Brewing,USD,US,US\n"
    assert "row 2: 'VNT' is unmatched" in Read({"securities.csv": lines}).refusal
    assert reached(Read({"securities.csv": lines, "prices.csv": CLOSES}, "match.VNT=new")) == ["VNT", "VNT", "VNT.US"]


@pytest.mark.parametrize("given_for", ["old.csv", "prices.csv"])
def test_a_match_holds_for_every_file_in_any_order_and_later(given_for):
    files = {"old.csv": OLD, "new.csv": NEW.replace("VNT", "HLC"), "prices.csv": CLOSES}
    for order in (list(files), list(reversed(files))):
        read = Read({name: files[name] for name in order}, f"{given_for}:match.VNT=HLC")
        assert reached(read) == ["HLC"] * 3
        assert read.rows("securities", "security_id", "ticker") == [("HLC", "HLC")]
    assert reached(Read({"prices.csv": CLOSES}, known=stored(read))) == ["HLC"] * 3


def test_a_remembered_match_overrules_only_the_security_that_it_was_chosen_over():
    both = SECURITIES + FIRST + SECOND.format("").replace("VNT", "HLC")
    read = Read({"securities.csv": both, "prices.csv": CLOSES}, "match.VNT=B")
    assert reached(Read({"prices.csv": CLOSES}, known=stored(read))) == ["B"] * 3
    assert reached(Read({"securities.csv": both, "prices.csv": CLOSES}, known=Known(aliases={"VNT": "B"}))) == ["A"] * 3


def test_a_match_for_scores_does_not_make_two_lines_of_a_list_one():
    lines = ishares(("TWN.A", "TWIN INC CLASS A", "Financials", 3), ("TWNB", "TWIN INC CLASS B", "Financials", 1))
    files = {"ivv.csv": lines, "esg_scores.csv": "date,ticker,score\n2025-01-31,TWN.A,4\n"}
    assert Read(files, "esg_scores.csv:match.TWN.A=TWNB").rows("shares", "security_id") == [("TWN.A",), ("TWNB",)]
