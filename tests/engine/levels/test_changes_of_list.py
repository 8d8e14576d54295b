"""Leaving the parent's list, changes of listing, early S&P/B3 spin-offs, and two removals on one day."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from methodologies import (
    LevelError,
    State,
    adjusted_proforma,
    calculate_levels,
    catalogue_definition,
    catalogue_ids,
    coming_events,
    current_holdings,
    describe_change,
)
from methodologies.definitions.loader import parse_definition
from tests.engine.levels.desk import DAYS, Desk, basket, event, index

WAITS = {"shares": "fixed", "parent_deletions": "next_rebalance"}


def shares(history, day, at="close"):
    return history.holdings(DAYS[day], at)["index_shares"].to_dict()


def relisted(day=3, *, trades_from=0, delisted=False, days=8):
    """A's company moves to N, with 250 shares at 16 euros, or 20 dollars."""
    desk = Desk(days).security("N", currency="EUR").close("N", trades_from, 16.0).shares("N", 0, 250)
    desk.rows["securities"][-1]["company_id"] = "A"
    if delisted:
        desk.action("A", day, "delisting").close("A", day, None)
    return desk.fx("EUR", [0.8] * days).members(day, "BCN")


def test_only_the_esg_indices_and_smallcap_select_follow_a_deletion_at_once():
    for definition in map(catalogue_definition, catalogue_ids()):
        follows = definition.family in ("esg", "ipsa") or definition.id == "b3-smallcap-select"
        assert (definition.parent_deletions != "next_rebalance") == follows, definition.id


def test_a_stock_that_leaves_the_parent_stays_until_it_is_delisted():
    desk = Desk().members(1, "AB").close("C", 2, 25.0).action("C", 4, "delisting")
    history = desk.run(**WAITS)
    assert history.levels["pr"].tolist() == pytest.approx([1000, 1000, 1050, 1050, 1050, 1050])
    assert (set(shares(history, 3)), set(shares(history, 4))) == (set("ABC"), set("AB"))


def test_a_pending_basket_keeps_it_too():
    market, pending = Desk().members(2, "AB").market(), basket(4, price=1)
    assert list(adjusted_proforma(index(**WAITS), market, pending, DAYS[3]).index) == list("ABC")
    assert list(adjusted_proforma(index(), market, pending, DAYS[3]).index) == list("AB")


@pytest.mark.parametrize("delisted", [False, True])
@pytest.mark.parametrize("trades_from", [0, 3])
@pytest.mark.parametrize("changes", [{}, WAITS])
def test_a_new_listing_takes_the_place_of_the_old(changes, trades_from, delisted):
    desk = relisted(trades_from=trades_from, delisted=delisted).close("N", 4, 17.6)
    history = desk.run(basket(awf=[0.6, 1, 1]), **changes)
    assert shares(history, 3) == pytest.approx({"B": 100, "C": 100, "N": 150})
    # 3,000 of 8,000 rises by a tenth.
    assert history.levels.query("currency == 'USD'")["pr"].iloc[[3, 4]].tolist() == pytest.approx([1000, 1037.5])
    told = [describe_change(row) for row in history.divisor_log.query("currency == 'USD'").itertuples()]
    assert told == [
        "N takes the place of another listing of its company, and joins at 16.",
        "A gives way to another listing of its company, and leaves at 50.",
    ]


@pytest.mark.parametrize(("changes", "expected"), [({}, 600), (WAITS, 500)])
def test_float_follows_the_new_lines_shares_and_fixed_shares_keep_the_value(changes, expected):
    desk = relisted().shares("N", 1, 300).action("N", 3, "split", ratio=2).close("N", 3, 8.0)
    history = desk.run(**changes)
    assert shares(history, 3)["N"] == pytest.approx(expected)
    np.testing.assert_allclose(history.levels["pr"], 1000)


@pytest.mark.parametrize("delisted", [False, True])
@pytest.mark.parametrize("trades_from", [0, 3, 4])
def test_the_parents_own_levels_go_on_through_a_new_listing_with_or_without_a_close(trades_from, delisted):
    history = relisted(trades_from=trades_from, delisted=delisted).close("N", 4, 17.6).universe()
    assert shares(history, 3) == {"B": 100, "C": 100, "N": 250}
    # 5,000 of 10,000 rises by a tenth.
    assert history.levels["pr"].iloc[:5].tolist() == pytest.approx([1000, 1000, 1000, 1000, 1050])


def test_a_definition_that_does_not_say_deletes_at_once():
    stored = catalogue_definition("global-water").model_dump(mode="json", exclude={"parent_deletions"})
    own = parse_definition(stored | {"parent": "sp500", "id": "own"}, "an index of release 0.1.0")
    desk = Desk().members(0, "ABC", universe="sp-global-bmi").members(2, "AB", universe="sp-global-bmi")
    history = calculate_levels(own, desk.market(), [basket()], DAYS[3], currencies=["USD"])
    assert (set(shares(history, 1)), set(shares(history, 2))) == (set("ABC"), set("AB"))


def test_an_index_that_did_not_hold_the_old_line_gains_nothing():
    assert set(shares(relisted().run(basket(ids="BC")), 4)) == set("BC")


@pytest.mark.parametrize("delisted", [False, True])
@pytest.mark.parametrize("day", [2, 3, 4, 5, 6])
@pytest.mark.parametrize("changes", [{}, WAITS])
def test_a_pending_basket_follows_a_change_of_listing_after_its_reference_date(changes, day, delisted):
    desk, pending = relisted(day, delisted=delisted), basket(5, "AB", price=3, reference=1, awf=[2, 1])
    expected = pytest.approx({"B": 100, "N": 500})
    assert shares(desk.run(basket(), pending, **changes), 6) == expected
    assert adjusted_proforma(index(**changes), desk.market(), pending, DAYS[6])["index_shares"].to_dict() == expected


def test_a_review_that_judged_the_old_line_decides_for_the_new_one():
    desk, review = relisted(), basket(5, "AB", "review", reference=1)
    assert set(shares(desk.run(basket(), review), 6)) == set("BN")
    removal = replace(basket(5, "BC", "review", reference=1), leavers=frozenset("A"))
    assert set(shares(desk.run(basket(), removal), 6)) == set("BC")


def test_resuming_after_a_change_of_listing_gives_the_same_holdings():
    market, baskets = relisted().market(), [basket(), basket(5, "AB", "review", reference=1)]
    whole = calculate_levels(index(), market, baskets, DAYS[7])
    for day in range(7):
        state = State.from_json(whole.state(DAYS[day]).to_json())
        assert shares(calculate_levels(index(), market, baskets, DAYS[7], start=state), 7) == shares(whole, 7)


def test_clients_of_an_index_that_waits_hear_only_of_a_change_of_listing():
    market = relisted().members(5, "BN").market()
    told = [coming_events(market, "ABC", DAYS[1], 14, deletions=follows) for follows in (True, False)]
    assert [each[["security_id", "new_security_id"]].to_numpy().tolist() for each in told] == [
        [["A", "N"], ["C", ""]],
        [["A", "N"]],
    ]


def test_an_early_spin_off_does_not_join_and_its_parent_keeps_its_weight():
    desk = Desk().spin_off(2).close("A", 3, 44.0).close("K", 3, 1.0)
    history = desk.run(shares="fixed", spin_offs_join_after=DAYS[2], currencies=("USD",))
    assert shares(history, 2) == pytest.approx({"A": 125, "B": 100, "C": 100})
    assert history.levels["pr"].tolist() == pytest.approx([1000, 1000, 1000, 1050, 1050, 1050])
    assert history.levels["divisor"].tolist() == pytest.approx([10] * 6)
    assert "K" in shares(desk.run(shares="fixed", spin_offs_join_after=DAYS[1]), 2)


def test_an_early_spin_off_is_valued_at_its_close_before_the_ex_date_and_joins_if_it_has_none_yet():
    early = {"shares": "fixed", "spin_offs_join_after": DAYS[5]}
    assert shares(Desk().spin_off(2).close("K", 1, 25.0, 2).run(**early), 2)["A"] == pytest.approx(200)
    assert "K" in shares(Desk().spin_off(2, trades_from=4).run(**early), 2)
    with pytest.raises(LevelError, match="is worth 50 a share, which is not below the previous close of 50"):
        Desk().spin_off(2).close("K", 2, 50.0).run(**early)


def test_five_b3_indices_have_the_early_treatment():
    dates = {name: catalogue_definition(name).spin_offs_join_after for name in catalogue_ids()}
    five = ("enhanced-value", "inverse-risk", "low-volatility", "momentum", "quality")
    assert {name: day for name, day in dates.items() if day} == {f"b3-{name}": date(2015, 9, 30) for name in five}


def test_a_second_removal_of_a_day_starts_from_what_the_first_leaves():
    market, first = Desk().market(), basket(3, "AB", "removal", price=1)
    assert list(current_holdings(index(), market, [basket(), first], event(3, "removal", 1)).index) == list("AB")
    assert list(current_holdings(index(), market, [basket(), first], first.event).index) == list("ABC")
