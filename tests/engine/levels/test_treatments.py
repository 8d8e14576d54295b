import numpy as np
import pytest
from pytest import approx

from methodologies import calculate_levels, parent_levels
from tests.engine.levels.desk import DAYS, PARENT, Desk, basket, index


def held(history, day, at="close"):
    return history.holdings(DAYS[day], at)["index_shares"].to_dict()


def test_a_dividend_on_the_day_of_a_split_is_per_new_share():
    history = Desk().action("A", 1, "dividend", amount=1).action("A", 1, "split", ratio=2).close("A", 1, 24).run()
    assert history.levels.iloc[1][["pr", "tr"]].tolist() == approx([980, 1000])
    line = history.holdings(DAYS[1]).loc["A"]
    assert [line.price_return, line.total_return, line.dividend, line.net_dividend] == approx([-0.04, 0, 1, 0.7])


def test_a_last_close_that_stands_is_adjusted_and_reported():
    history = Desk().close("A", 1, None, until=3).action("A", 2, "split", ratio=2).close("A", 3, 26).run()
    assert history.levels["pr"][:4].tolist() == approx([1000, 1000, 1000, 1020])
    assert history.levels["unpriced_weight"].tolist() == approx([0, 0.5, 0.5, 0, 0, 0])
    assert "A (2 days)" in history.warnings[0]


@pytest.mark.parametrize(("exchange", "unpriced"), [("BVMF", 0), ("ZZZZ", 0.2)])
def test_a_holiday_at_home_is_not_a_missing_price(exchange, unpriced):
    # 4 March 2025 was Carnival.
    history = Desk().security("C", exchange=exchange).close("C", 1, None, until=2).run()
    assert history.levels["unpriced_weight"][1] == approx(unpriced)
    assert any("no calendar of ZZZZ" in warning for warning in history.warnings) == bool(unpriced)


def test_levels_stop_with_the_prices_and_the_next_open_is_known():
    desk = Desk(days=3).action("A", 3, "split", ratio=2)
    history = calculate_levels(index(), desk.market(), [basket()], DAYS[9])
    assert history.days == DAYS[:3]
    assert "Prices end on 2025-03-05" in history.warnings[0]
    assert held(history, 2, "open")["A"] == 200
    assert history.divisor_log.empty


@pytest.mark.parametrize("shares", ["float", "fixed"])
def test_an_index_follows_its_parents_deletions_but_not_its_additions(shares):
    desk = Desk().security("D").close("D", 0, 10).shares("D", 0, 100).members(2, "ABD")
    assert held(desk.run(shares=shares), 2) == {"A": 100, "B": 100}
    assert held(desk.universe(), 2) == {"A": 100, "B": 100, "D": 100}


def test_a_list_that_lags_does_not_bring_back_a_delisted_security():
    assert list(held(Desk().action("C", 1, "delisting").close("C", 1, None).members(3, "ABC").universe(), 4)) == [*"AB"]


def test_a_membership_factor_is_followed():
    assert held(Desk().members(2, "A", factor=0.5).members(2, "BC").run(), 2)["A"] == 50


def test_a_universe_keeps_a_spin_off_that_its_list_holds():
    history = Desk().spin_off().shares("K", 1, 150).members(1, "ABCK").universe()
    assert [held(history, day)["K"] for day in (1, 2)] == [100, 150]
    assert history.levels["pr"].tolist() == approx([1000] * 6)


def test_a_spin_off_waits_for_its_first_close():
    history = Desk().spin_off(trades_from=3).run(basket(), basket(2, "AB", "review"))
    assert [list(held(history, day)) for day in (3, 4)] == [[*"ABK"], [*"AB"]]
    assert "too low until it trades" in history.warnings[0]


@pytest.mark.parametrize(
    ("keep", "days"), [("first_day", [1]), ("next_rebalance", [1, 2]), ("next_reconstitution", [1, 2, 3, 4])]
)
def test_how_long_a_spin_off_stays(keep, days):
    baskets = basket(), basket(2, kind="reweighting", awf=3.0), basket(4)
    history = Desk().spin_off().run(*baskets, shares="fixed", spin_offs=keep)
    weights = {day: history.holdings(DAYS[day])["weight"].get("K") for day in range(6)}
    assert {day: weight for day, weight in weights.items() if weight} == approx(dict.fromkeys(days, 0.1))


@pytest.mark.parametrize(("shares", "expected"), [("float", {"A": 400, "B": 300}), ("fixed", {"A": 400, "B": 200})])
def test_waiting_index_shares_go_through_events(shares, expected):
    desk = Desk().action("A", 2, "split", ratio=2).close("A", 2, 25).shares("B", 3, 150).action("C", 3, "delisting")
    assert held(desk.run(basket(), basket(4, price=1, awf=2.0), shares=shares), 5) == expected


def test_a_review_only_removes():
    history = Desk().run(basket(awf=[1.0, 2.0, 3.0]), basket(2, "BC", "review"))
    assert held(history, 3) == {"B": 200, "C": 300}
    assert history.turnover(DAYS[2]) == approx(5 / 17)


def test_a_removal_price_counts_in_the_days_own_level():
    history = Desk().run(basket(), basket(2, "AB", "removal", removal_prices={"C": 5}))
    assert history.levels["pr"].tolist() == approx([1000, 1000, 850, 850, 850, 850])


def test_each_currency_has_its_own_fixing():
    desk = Desk(days=2).fx("AUD", [1.5, 1.8]).fx("AUD", [1.5, 1.65], fixing="sydney").fx("EUR", [1.0, 0.9])
    levels = desk.run(currencies=("USD", "AUD", "EUR"), sydney_fixing=("AUD",)).levels
    assert levels["pr"][3:].tolist() == approx([1000, 1100, 900])


def test_a_rate_that_stands_in_is_reported():
    history = Desk(days=3).security("C", currency="EUR").fx("EUR", [1, None, 2]).run()
    assert history.levels["pr"].tolist() == approx([1000, 1000, 900])
    assert history.warnings == ["fx has no london rate from EUR to USD on 2025-03-04; the last one stands."]


def test_a_change_of_currency_does_not_move_the_level():
    desk = Desk().security("C", currency="EUR", date=DAYS[2]).fx("EUR", [0.5] * 6).close("C", 2, 10)
    assert desk.run().levels["pr"].tolist() == approx([1000] * 6)


def test_no_withholding_rate_blanks_only_the_net_return():
    history = Desk().security("A", domicile="BM").action("A", 2, "dividend", amount=1).run()
    assert np.isnan(history.levels["ntr"]).tolist() == [False, False, True, True, True, True]
    assert history.levels["tr"].iloc[-1] == approx(1010)
    assert "no rate for BM" in history.warnings[0]


def test_official_parent_levels_are_used_where_they_exist():
    desk = Desk(days=2).close("A", 1, 55)
    for day, level in zip(DAYS, (4000, 4100), strict=False):
        desk.add("benchmark_levels", date=day, universe=PARENT, return_type="pr", currency="USD", level=level)
    levels = parent_levels(index(), desk.market(), DAYS[0], DAYS[1], "USD")
    assert [*levels["pr"], *levels["tr"]] == approx([4000, 4100, 1000, 1050])
    assert levels.iloc[0][["pr_source", "tr_source"]].tolist() == ["official", "calculated"]
