"""Pence for pounds, figures divided by splits, and 1.234: each is found or asked about."""

import pandas as pd
import pytest

from methodologies import DataError, Market
from methodologies.data import Known, read_dataset
from tests.engine.reading.downloads import SECURITIES, Read

MASTER = SECURITIES + (
    "L,L,Larch,LAR,GBP,GB,GB,XLON,45,,,,\nJ,J,Juniper,JUN,ZAR,ZA,ZA,XJSE,45,,,,\n"
    "T,T,Tamarisk,TAM,ILS,IL,IL,XTAE,45,,,,\nU,U,Umber,UMB,USD,GB,GB,XLON,45,,,,\nA,A,Aspen,ASP,USD,US,US,XNYS,45,,,,\n"
)
YAHOO = "Date,Open,High,Low,Close,Adj Close,Volume,Dividends,Stock Splits\n"
PENCE = YAHOO + "2025-03-13,1,1,1,1234.5,1220,70,0,0\n2025-03-14,1,1,1,1221,1221,80,13.5,0\n"
ACTIONS = "ex_date,security_id,type,amount,ratio\n"


def stored(closes=(), actions=""):
    """As an instance that holds the securities, these closes and these actions."""
    tables = {"securities": MASTER, "corporate_actions": ACTIONS + actions}
    tables = {name: read_dataset(f"{name}.csv", text.encode()).rows for name, text in tables.items()}
    rows = pd.DataFrame(closes, columns=["date", "security_id", "close"]).astype({"date": "datetime64[s]"})
    return Known(tables.get, closes=lambda month: rows[rows["date"].dt.month == month.month])


def read(name, text, *options, **known):
    return Read({name: text}, *options, known=stored(**known))


@pytest.mark.parametrize(("name", "unit"), [("LAR.L.csv", "pence"), ("JUN.JO.csv", "cents"), ("TAM.csv", "agorot")])
def test_a_vendors_history_in_a_minor_unit_is_asked_about_and_restated(name, unit):
    assert f"Are the figures in {unit}" in read(name, PENCE).refusal
    minor = read(name, PENCE, "units=minor")
    assert minor.rows("prices", "close", "volume") == [(12.21, 80), (12.345, 70)]
    assert minor.rows("corporate_actions", "amount") == [(0.135,)]
    assert read(name, PENCE, "units=major").rows("prices", "close") == [(1221,), (1234.5,)]


def test_a_london_line_in_dollars_is_left_alone():
    assert read("UMB.L.csv", PENCE, "*:units=minor").rows("prices", "close") == [(1221,), (1234.5,)]


def test_the_stored_close_of_the_day_before_shows_the_unit():
    found = read("LAR.L.csv", PENCE, closes=[("2025-03-12", "L", 12.1)])
    assert found.rows("prices", "close") == [(12.21,), (12.345,)]
    assert "the figures of L are in pence, and are stored in pounds" in found.warnings


def test_a_vendors_closes_that_agree_with_stored_ones_are_still_asked_about():
    assert "units=minor" in read("LAR.L.csv", PENCE, closes=[("2025-03-13", "L", 1234.5)]).refusal


def test_our_own_file_is_asked_about_only_if_it_is_a_hundred_times_the_stored_close():
    text = "date,security_id,close\n2025-03-03,L,1234.5\n2025-03-03,A,50\n"
    assert read("prices.csv", text).rows("prices", "close") == [(1234.5,), (50,)]
    closes = [("2025-02-28", "L", 12.1), ("2025-02-28", "A", 49)]
    assert (
        "row 2: L's close is 1,234.5, where a close of 12.1 pounds" in read("prices.csv", text, closes=closes).refusal
    )
    assert read("prices.csv", text, "units=minor", closes=closes).rows("prices", "close") == [(12.345,), (50,)]


def test_a_wide_sheet_with_market_codes_and_a_download_of_dividends_are_asked_about():
    wide = "Date,LAR LN Equity,ASP US Equity\n2025-03-13,1234.5,50\n"
    assert "in pence or in pounds" in read("prices.csv", wide).refusal
    assert read("prices.csv", wide, "units=minor").rows("prices", "close") == [(12.345,), (50,)]
    assert "in pence or in pounds" in read("LAR.L.csv", "Date,Dividends\n2025-03-14,13.5\n").refusal


def test_a_dividend_above_half_the_stored_close_may_be_in_pence():
    text, closes = ACTIONS + "2025-03-14,L,dividend,13.5,\n", [("2025-03-12", "L", 12.1)]
    assert "L's payment is 13.5" in read("corporate_actions.csv", text, closes=closes).refusal
    assert read("corporate_actions.csv", text.replace("13.5", "0.135"), closes=closes).refusal == ""


SPLIT = "2025-03-13,A,split,,4\n"
ADJUSTED = "Date,ASP\n2025-03-11,25.25\n2025-03-12,25.5\n2025-03-13,25.75\n"


def test_closes_that_do_not_follow_a_known_split_are_asked_about_and_restated():
    refusal = read("prices.csv", ADJUSTED, actions=SPLIT).refusal
    assert "row 4: A splits 4 for 1 on 2025-03-13, but its close goes from 25.5 to 25.75" in refusal
    restated = read("prices.csv", ADJUSTED, "closes=split_adjusted", actions=SPLIT)
    assert restated.rows("prices", "date", "close") == [("2025-03-11", 101), ("2025-03-12", 102), ("2025-03-13", 25.75)]
    assert read("prices.csv", ADJUSTED.replace("25.25", "101").replace("25.5", "102"), actions=SPLIT).refusal == ""


def test_a_split_in_another_file_of_the_upload_counts_too():
    files = {"securities.csv": MASTER, "prices.csv": ADJUSTED, "corporate_actions.csv": ACTIONS + SPLIT}
    assert "closes=split_adjusted" in Read(files).refusal


def test_stored_closes_show_a_split_after_the_files_last_day():
    text, known = "date,security_id,close\n2025-03-11,A,25.25\n2025-03-12,A,25.5\n", {"actions": SPLIT}
    known["closes"] = [("2025-03-12", "A", 102.0)]
    assert "row 3: A closes at 25.5, where 102 is stored" in read("prices.csv", text, **known).refusal
    assert read("prices.csv", text, "closes=split_adjusted", **known).rows("prices", "close") == [(101,), (102,)]


def test_closes_on_another_scale_than_the_stored_ones_or_with_many_decimals_are_pointed_out():
    closes = [("2025-03-11", "A", 50.5), ("2025-03-12", "A", 51), ("2025-03-13", "A", 51.5)]
    assert "the closes of A differ by a constant factor" in read("prices.csv", ADJUSTED, closes=closes).warnings
    assert "row 3: a close of 25.51234 has more" in read("prices.csv", ADJUSTED.replace("25.5", "25.51234")).warnings


@pytest.mark.parametrize(("dividend", "options", "paid"), [(0.25, [], 1), (1, ["dividends=paid"], 1)])
def test_a_dividend_as_paid_among_yahoos_divided_closes_is_not_multiplied(dividend, options, paid):
    # The adjusted close shows a dividend of 1% of the close.
    rows = f"2025-03-11,1,1,1,25,24.75,4,0,0\n2025-03-12,1,1,1,25,25,4,{dividend},0\n2025-03-13,1,1,1,25,25,4,0,4\n"
    assert ("dividends=paid" in read("ASP.csv", YAHOO + rows).refusal) == bool(options)
    assert read("ASP.csv", YAHOO + rows, *options).rows("corporate_actions", "amount") == [(paid,), (None,)]


def test_yahoos_dividends_before_a_known_split_are_asked_about_and_restated():
    text = "Date,Dividends\n2025-02-03,0.25\n2025-05-02,0.26\n"
    assert "dividends=split_adjusted" in read("ASP.csv", text, actions=SPLIT).refusal
    restated = read("ASP.csv", text, "dividends=split_adjusted", actions=SPLIT)
    assert restated.rows("corporate_actions", "amount") == [(0.26,), (1,)]


@pytest.mark.parametrize(("amount", "is_odd"), [(24, True), (0.0024, True), (0.4, False)])
def test_a_dividend_far_from_the_stored_ones_is_pointed_out(amount, is_odd):
    earlier = "2024-09-03,A,dividend,0.96,\n2024-12-03,A,dividend,0.96,\n" + SPLIT
    found = read("corporate_actions.csv", f"{ACTIONS}2025-06-03,A,dividend,{amount},\n", actions=earlier)
    assert ("is far out of line with its others, which are about 0.24" in found.warnings) is is_odd


def test_an_odd_split_is_pointed_out_in_the_preview():
    found = read("ASP.csv", YAHOO + "2025-03-12,1,1,1,25,25,4,0,0\n2025-03-13,1,1,1,25,25,4,0,1.253\n")
    assert "row 3: A's split of 1.253 for 1 on 2025-03-13 has an odd ratio" in found.warnings


@pytest.mark.parametrize(("other", "closes"), [("987", None), ("2.500", None), ("0.987", 1.234), ("1234.567", 1.234)])
def test_three_decimals_in_a_comma_separated_file_are_asked_about_if_the_column_leaves_it_open(other, closes):
    text = f"date,security_id,close\n2025-03-12,A,1.234\n2025-03-13,A,{other}\n"
    if closes:
        assert (closes,) in read("prices.csv", text).rows("prices", "close")
    else:
        assert "row 2: close is '1.234'" in read("prices.csv", text).refusal
        assert (1234,) in read("prices.csv", text, "decimal=comma").rows("prices", "close")


def test_a_column_of_currencies_says_which_rows_are_in_pence():
    text = "date,ticker,close,currency\n2025-03-13,LAR,1234.5,GBp\n2025-03-13,ASP,50,USD\n"
    assert read("prices.csv", text).rows("prices", "security_id", "close") == [("A", 50), ("L", 12.345)]
    alone = read_dataset("prices.csv", text.replace("ticker", "security_id").encode())
    assert alone.rows["close"].tolist() == [12.345, 50]
    assert "pence as pounds" in " ".join(alone.warnings)
    assert read("LAR.L.csv", PENCE, "LAR.L.csv:currency=GBX").rows("corporate_actions", "amount") == [(0.135,)]


def test_a_figure_in_another_currency_than_the_securitys_is_refused(tmp_path):
    (tmp_path / "securities.csv").write_text(MASTER)
    (tmp_path / "prices.csv").write_text("date,security_id,close,Currency\n2025-03-13,L,12,GBP\n2025-03-13,A,46,EUR\n")
    with pytest.raises(DataError, match="row 3: the currency is EUR, but A is quoted in USD"):
        Market.from_folder(tmp_path).table("prices")
