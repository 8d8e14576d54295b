import pandas as pd
import pytest

from methodologies import DataError
from methodologies.data.files import read_dataset

HEADERS = {
    "prices": "date,security_id,close",
    "shares": "date,security_id,shares,iwf",
    "esg_scores": "date,company_id,score",
    "gss": "date,company_id,status",
    "involvement": "date,company_id,category",
    "corporate_actions": "ex_date,security_id,type,amount,ratio,price",
    "fx": "date,currency,per_usd",
    "designations": "date,company_id,name,value",
    "rbics": "date,company_id,code,revenue_pct,focus",
    "option_quotes": "time,expiry,strike,type,bid,ask",
}


def read(name, *rows, header=None):
    return read_dataset(f"{name}.csv", "\n".join([header or HEADERS[name], *rows]).encode())


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("prices", ["2025-01-02,A,0"], "close is '0'; expected a number above 0"),
        ("prices", ["2025-01-02,A,inf"], "close is 'inf'"),
        ("prices", ["2025-01-02,A,"], "close is blank"),
        ("prices", ["2025-01-02,,1"], "security_id is blank"),
        ("prices", ["2025-01-02,\x1bA,1"], "security_id is '\\x1bA'; expected text"),
        ("prices", ['2025-01-02,A,"1,234"'], "Give the option decimal=point or decimal=comma"),
        ("prices", ["01/02/2025,A,1"], "date is '01/02/2025', and no row shows the order of day and month"),
        ("prices", ["2025-02-30,A,1"], "date is '2025-02-30'"),
        ("prices", ["2025-01-02,A,1", "", "2025-01-02,A,2"], "differs from row 2, which has the same date and sec"),
        ("shares", ["2025-01-02,A,1,85"], "iwf is '85'; expected a number from 0 to 1"),
        ("esg_scores", ["2025-01-02,A,100.1"], "expected a number from 0 to 100"),
        ("gss", ["2025-01-02,A,fine"], "expected compliant, watchlist or non_compliant"),
        ("involvement", ["2025-01-02,A,oil_sands", "2025-01-02,A,none"], "stands beside another category"),
        ("corporate_actions", ["2025-01-02,A,dividend,,,"], "amount is blank"),
        ("corporate_actions", ["2025-01-02,A,split,,,"], "ratio is blank"),
        ("corporate_actions", ["2025-01-02,A,rights,,1,"], "price is blank"),
        ("fx", ["2025-01-02,GBp,80"], "three-letter ISO currency code in capitals"),
        ("fx", ["2025-01-02,USD,2"], "per_usd of USD is not 1"),
        ("designations", ["2025-01-02,A,state_owned,maybe"], "value must be true or false"),
        ("rbics", ["2025-01-02,A,101010101010,5,maybe"], "focus is 'maybe'; expected true or false"),
        ("option_quotes", ["2025-01-02T10:00,2025-02-12,1,put,1,2"], "expected a time with its offset"),
    ],
)
def test_a_bad_row_is_named_with_its_file_and_cause(name, rows, cause):
    with pytest.raises(DataError) as error:
        read(name, *rows)
    assert str(error.value).startswith(f"{name}.csv, row {len(rows) + 1}: ")
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("date,security_id,quote", "row 1: no column close, which prices needs. It has date, security_id and quote"),
        ("date,close,close", "row 1: the column close appears more than once"),
    ],
)
def test_a_bad_header_is_refused(header, message):
    with pytest.raises(DataError, match=message):
        read("prices", "2025-01-02,A,1", header=header)


def test_ten_problems_are_shown_and_the_rest_counted():
    with pytest.raises(DataError, match=r"row 11: close is '-1'.*\nprices.csv: 15 more problems"):
        read("prices", *["2025-01-02,A,-1"] * 25)


def test_a_parquet_row_is_numbered_from_one():
    frame = pd.DataFrame({"date": pd.to_datetime(["2025-01-02"] * 2), "security_id": ["A", None], "close": 1.0})
    with pytest.raises(DataError, match="row 2: security_id is blank"):
        read_dataset("prices.parquet", frame.to_parquet())


def test_a_repeated_price_counts_once_with_a_warning():
    prices = read("prices", *["2025-01-02,A,1"] * 2)
    assert len(prices.rows) == 1
    assert prices.warnings[0].endswith("row 3; each is counted once.")


def test_whatever_is_not_read_raises_a_warning():
    assert read("prices", "2025-01-02,A,1,5", header="Closes\ndate,security_id,close,bid").warnings == [
        "prices.csv, row 1: a title above the header is not read.",
        "prices.csv: the column bid is not part of prices and is not used.",
    ]
