"""A has 100,000 shares from 2018 and closes at 10 on 2025-02-28, 03-28 and 03-31, the reference date."""

import pytest

from methodologies import DataError
from tests.engine.markets import Line, Sample, outcomes, weights


def with_actions(*actions, ex_date="2025-03-10"):
    sample = Sample(Line("A"), Line("B"))
    for action in actions:
        sample.add("corporate_actions", **{"ex_date": ex_date, "security_id": "A"} | action)
    return sample


SPLIT = {"type": "split", "ratio": 2}


def rights(price):
    return {"type": "rights", "ratio": 0.25, "price": price}


@pytest.mark.parametrize(
    ("actions", "shares"),
    [
        pytest.param([SPLIT], 200_000, id="a split"),
        pytest.param([SPLIT, {"type": "split", "ratio": 0.1, "ex_date": "2025-03-31"}], 20_000, id="two splits"),
        pytest.param([SPLIT | {"ex_date": "2025-04-01"}], 100_000, id="not a split after the reference date"),
        pytest.param([SPLIT | {"ex_date": "2018-01-02"}], 100_000, id="not a split that the row includes"),
        pytest.param([rights(9.99)], 125_000, id="rights below the previous close"),
        pytest.param([rights(10)], 100_000, id="not rights at the previous close"),
        pytest.param([rights(6), SPLIT], 200_000, id="not rights above the close after that day's split"),
        pytest.param([{"type": "special_dividend", "amount": 1}], 100_000, id="not a dividend"),
    ],
)
def test_the_last_share_count_is_carried_through(actions, shares):
    assert with_actions(*actions).screen().lines["shares"]["A"] == pytest.approx(shares)


@pytest.mark.parametrize(
    ("action", "close", "fmc"),
    [(SPLIT, 5, 1_000_000), (rights(5), 9, 1_125_000), ({"type": "special_dividend", "amount": 1}, 9, 900_000)],
)
def test_a_close_from_before_an_action_is_adjusted_for_it_and_flagged_as_stale(action, close, fmc):
    sample = with_actions(action).drop("prices", lambda row: row["security_id"] == "A" and row["date"] > "2025-03")
    result = sample.screen()
    assert list(result.lines.loc["A", ["close", "fmc"]]) == [close, fmc]
    assert [(notice.level, notice.security_ids) for notice in result.notices] == [("warning", ("A",))]


def test_a_split_between_the_price_date_and_the_effective_date_is_noted():
    result = with_actions(SPLIT, ex_date="2025-04-30").screen()
    assert [(notice.level, notice.security_ids) for notice in result.notices] == [("note", ("A",))]


def test_prices_that_end_before_the_price_date_make_the_result_indicative():
    result = Sample(Line("A"), Line("B"), days=["2025-03-28"]).screen()
    assert "only indicative" in result.notices[0].text


def test_a_security_with_no_close_or_no_shares_by_the_reference_date_is_out():
    sample = Sample(Line("A"), Line("B"), Line("C")).drop("shares", lambda row: row["security_id"] == "C")
    sample.drop("prices", lambda row: row["security_id"] == "B" and row["date"] < "2025-04")
    assert outcomes(sample.screen(), "fmc") == {"A": "passed", "B": "no_close", "C": "no_shares"}


def test_fmc_counts_the_iwf_and_the_membership_factor():
    sample = with_actions().add("shares", date="2025-01-02", security_id="A", shares=100_000, iwf=0.5)
    result = sample.new_list("2025-01-02", "A", factor=0.5).new_list("2025-01-02", "B").screen()
    assert weights(result) == {"A": 0.2, "B": 0.8}
    assert result.lines["index_shares"]["A"] == 25_000


def test_fmc_is_in_dollars_at_the_last_london_rate_to_the_reference_date():
    sample = Sample(Line("A", 100), Line("E", 100, currency="EUR"), Line("J", 2500, currency="JPY"))
    sample.add("fx", date="2025-03-28", currency="EUR", per_usd=0.8)
    sample.add("fx", date="2025-03-31", currency="EUR", per_usd=0.5, fixing="sydney")
    sample.add("fx", date="2025-04-01", currency="EUR", per_usd=0.4)
    sample.add("fx", date="2025-03-31", currency="JPY", per_usd=100)
    assert weights(sample.screen()) == pytest.approx({"A": 0.4, "E": 0.5, "J": 0.1})


def test_a_missing_rate_is_an_error():
    with pytest.raises(DataError, match=r"no london rate for EUR on or before 2025-03-31; .* to value E in USD"):
        Sample(Line("A"), Line("E", currency="EUR")).screen()


def test_a_special_dividend_as_large_as_the_close_is_an_error():
    sample = with_actions({"type": "special_dividend", "amount": 10})
    sample.drop("prices", lambda row: row["date"] > "2025-03")
    with pytest.raises(DataError, match="corporate_actions, row 1: the special dividend of 10 on A is not below"):
        sample.screen()
