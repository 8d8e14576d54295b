"""Events that fall together between a reference date and an effective date."""

from datetime import date

import pandas as pd
import pytest

from methodologies import Market, adjusted_proforma, backtest, load_definition, with_overrides
from tests.engine.exposure.firms import Firm, add, frames
from tests.engine.levels import desk
from tests.engine.markets import GLOBAL_LISTS, TAKE_ALL, Line, Sample

DAYS = tuple(pd.bdate_range("2025-03-27", "2025-08-05").strftime("%Y-%m-%d"))
FIRST, JULY = date(2025, 4, 30), date(2025, 7, 31)
OTHERS = [f"F{n:02}" for n in range(30)]


def sample(index):
    """BIG beside 30 companies of a tenth of its size."""
    lists = (load_definition(index).parent, *GLOBAL_LISTS)
    return Sample(Line("BIG", 1000, lists=lists), *(Line(name, lists=lists) for name in OTHERS), days=DAYS)


def relist(market, index, day, *, trades_from=None, iwf=1.0):
    """BIG's company moves to NEW, with twice the shares at 7."""
    old = market.rows["securities"][0]
    market.add("securities", **old | {"security_id": "NEW", "ticker": "NEW"})
    market.add("shares", date=day, security_id="NEW", shares=2e6, iwf=iwf)
    for each in (each for each in DAYS if each >= (trades_from or day)):
        market.add("prices", date=each, security_id="NEW", close=7.0)
    return market.new_list(day, ["NEW", *OTHERS], load_definition(index).parent)


def after_july(market, index):
    definition = with_overrides(load_definition(index), TAKE_ALL, FIRST)
    return backtest(definition, market.market(), FIRST, date(2025, 8, 4)).history.holdings(JULY, "open")["weight"]


@pytest.mark.parametrize("index", ["sp500-esg", "sp500-value-esg"])
def test_a_removal_between_a_change_of_listing_and_a_review_leaves_the_new_line_in(index):
    market = relist(sample(index), index, "2025-07-08")
    market.add("designations", date="2025-07-15", company_id="F00", name="msa_removed", value="true")
    weight = 0.09 if index == "sp500-value-esg" else 1400 / 4300
    expected = {"NEW": weight} | dict.fromkeys(OTHERS[1:], (1 - weight) / 29)
    assert after_july(market, index).to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("iwf", [1.0, 0.5])
@pytest.mark.parametrize(("day", "trades_from"), [("2025-07-08", None), ("2025-07-28", "2025-06-02")])
def test_a_new_listing_starts_at_its_cap(day, trades_from, iwf):
    index = "sp500-value-esg"
    market = relist(sample(index), index, day, trades_from=trades_from, iwf=iwf)
    assert after_july(market, index)["NEW"] == pytest.approx(0.09)


def test_a_reweighting_does_not_bring_back_a_stock_that_the_parent_dropped_and_lists_again():
    market = sample("sp500-value-esg").new_list("2025-07-08", ["BIG", *OTHERS[1:]], "sp500-value")
    weights = after_july(market.new_list("2025-07-17", ["BIG", *OTHERS], "sp500-value"), "sp500-value-esg")
    assert weights.to_dict() == pytest.approx({"BIG": 0.09} | dict.fromkeys(OTHERS[1:], 0.91 / 29))


@pytest.mark.parametrize(("spin_offs", "shares"), [("first_day", 100), ("next_rebalance", 200)])
def test_a_pending_basket_may_hold_a_child_before_it_is_spun_off(spin_offs, shares):
    market = desk.Desk().spin_off(3, trades_from=0).shares("K", 0, 100).members(3, "ABCK").market()
    index, pending = desk.index(shares="fixed", spin_offs=spin_offs), desk.basket(5, "AK", price=1)
    found = adjusted_proforma(index, market, pending, desk.DAYS[4])
    assert found["index_shares"].to_dict() == {"A": 100, "K": shares}


def test_a_timber_joiner_is_weighted_against_a_constituent_that_changed_its_listing():
    """BIG is capped at 40%, so the index holds less of it than its FMC. The joiner has 1,000 of 29,000."""

    def timber(name, **facts):
        return Firm(name, gics="15105010", judged={"timber_exposure": 1}, **facts)

    home, abroad = [timber(f"H{n}") for n in range(8)], [timber(f"S{n}", domicile="SE") for n in range(8)]
    tables = frames([timber("BIG", size=20_000), *home, *abroad])
    for name in ("securities", "prices", "shares"):
        rows = tables[name][tables[name]["security_id"] == "BIG"].assign(security_id="NEW")
        tables[name] = pd.concat([tables[name], rows], ignore_index=True)
    ids = ["NEW", *(name for name in tables["memberships"]["security_id"].unique() if name != "BIG")]
    add(tables, "memberships", *({"date": "2025-05-05", "universe": "sp-global-bmi", "security_id": x} for x in ids))
    mover = tables["securities"].set_index("security_id", drop=False).loc["S0"]
    add(tables, "securities", {**mover, "date": "2025-06-09", "domicile": "MX"})
    index, day = load_definition("us-canada-mexico-timber"), date(2025, 6, 9)
    run = backtest(index, Market.from_frames(tables), date(2025, 3, 1), day, currencies=["USD"])
    assert run.history.weights(day)["S0"] == pytest.approx(1 / 29)
