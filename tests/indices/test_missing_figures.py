"""Official levels always show, and a figure that is missing says why."""

import math

import pytest

from indexapp.indices.backtests import request_backtest
from methodologies import MethodologyError, load_definition, parent_levels
from methodologies.levels.parent import parent_levels_in
from tests.closes.market import MAY_1, MAY_6, SESSIONS, daily_sample
from tests.indices.conftest import DAYS, moving_sample

PAGE = "/indices/sp500-esg/"


def with_unpriced_member(market, days, kinds=("pr", "tr")):
    """Z joins the parent in May 2025 and never has a close. The official levels stay at 5,000."""
    market.rows["securities"].append(market.rows["securities"][0] | {"security_id": "Z", "company_id": "Z"})
    market.add("shares", date="2018-01-02", security_id="Z", shares=1000, iwf=1)
    for each in "ABCDEFGZ":
        market.add("memberships", date="2025-05-02", universe="sp500", security_id=each)
    for day in days:
        for kind in kinds:
            market.add("benchmark_levels", date=day, universe="sp500", return_type=kind, currency="USD", level=5000)
    return market


def test_the_engine_keeps_official_levels_when_the_calculation_fails():
    index, market = load_definition("sp500-esg"), with_unpriced_member(daily_sample(), SESSIONS).market()
    levels = parent_levels(index, market, MAY_1, MAY_6, "USD")
    assert (levels["tr"].tolist(), levels["ntr"].isna().all()) == ([5000] * 4, True)
    (warning,) = levels.attrs["warnings"]
    assert warning.startswith("The parent's levels in USD cannot be calculated.") and "Z" in warning
    with pytest.raises(MethodologyError, match="EUR"):
        parent_levels_in(index, market, MAY_1, MAY_6, ("USD", "EUR"))


def test_an_unpriced_member_costs_only_the_series_that_is_not_official(empty_desk, page, client_user):
    empty_desk.load(with_unpriced_member(moving_sample(), DAYS))
    empty_desk.settled(request_backtest(empty_desk.analyst, "sp500-esg").job)
    empty_desk.published()
    for address in (PAGE, f"{PAGE}factsheet/"):
        shown = page(empty_desk.analyst).get(address).context
        returns = len(shown["compared"].index) - 1
        expected = pytest.approx(0.04 * math.sqrt(252 / returns))
        assert (shown["periods"][-1]["tracking_error"], shown["missing"]) == (expected, [])
        assert shown["compared"].parent_name == "S&P 500 (official)"
        net = page(empty_desk.analyst).get(f"{address}?returns=ntr")
        assert net.context["periods"][-1]["tracking_error"] == expected
        assert "500 has no net total return in USD" in net.text and "Z" in net.context["missing"][1]
        theirs = page(client_user).get(f"{address}?returns=ntr").context["missing"]
        assert "has no net total return" in theirs[0] and "Z" not in " ".join(theirs)


def test_with_no_official_levels_the_page_gives_the_cause(empty_desk, page):
    empty_desk.load(with_unpriced_member(daily_sample(), []))
    empty_desk.published()
    first, cause = page(empty_desk.analyst).get(PAGE).context["missing"]
    assert "has no total return in USD" in first and "tracking error" in first and "Z" in cause


def test_a_gap_in_the_official_levels_is_named_and_costs_no_other_day(empty_desk, page):
    empty_desk.load(with_unpriced_member(moving_sample(), DAYS.drop(["2025-04-30", "2025-05-06"])))
    empty_desk.settled(request_backtest(empty_desk.analyst, "sp500-esg").job)
    empty_desk.published()
    shown = page(empty_desk.analyst).get(PAGE)
    assert len(shown.context["compared"].parent) == len(shown.context["compared"].index) - 2
    assert "on 2 days from 2025-04-30 to 2025-05-06: no official level is imported" in shown.text
    assert "12 months to 2025-05-05" in shown.text


def test_a_young_index_says_what_it_waits_for(empty_desk, page):
    empty_desk.load(daily_sample(until="2025-04-30"))
    empty_desk.published()
    for address in (PAGE, f"{PAGE}factsheet/"):
        text = page(empty_desk.analyst).get(address).text
        assert all(words in text for words in ("needs 20 daily returns", "need three closes", "needs a second close"))


def test_a_net_return_that_stops_says_why(live, page):
    live.add(
        corporate_actions="ex_date,security_id,type,amount\n2025-05-07,A,dividend,0.1\n",
        securities="date,security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics\n"
        "2025-05-07,A,A,A Inc.,A,USD,CH,US,XNYS,45103010\n",
        prices="date,security_id,close\n" + "".join(f"2025-05-07,{each},10\n" for each in "ABCDEFG"),
    )
    for tail in ("?returns=ntr", "levels/", "factsheet/?returns=ntr"):
        assert "blank on 2025-05-07: a dividend had no withholding rate" in page(live.analyst).get(PAGE + tail).text
