"""Current holdings, reissued pro-formas and coming events."""

from pytest import approx

from methodologies import adjusted_proforma, coming_events, current_holdings
from tests.engine.levels.desk import DAYS, Desk, basket, event, index


def current(desk, baskets, upcoming):
    return current_holdings(index(), desk.market(), baskets, upcoming)


def test_nothing_is_held_before_the_first_basket():
    assert current(Desk(), [], event(3)).empty
    assert current(Desk(), [basket()], event(0)).empty


def test_only_an_event_that_adds_nobody_sees_baskets_after_its_reference_date():
    desk = Desk().action("A", 2, "split", ratio=2).close("A", 2, 30)
    baskets = [basket(), basket(3, "AB", "removal")]
    assert list(current(desk, baskets, event(5, price=1)).index) == [*"ABC"]
    lines = current(desk, baskets, event(5, "review", price=1))
    assert lines["weight"].to_dict() == approx({"A": 5 / 8, "B": 3 / 8})
    assert lines["index_shares"].tolist() == [100, 100]


def test_a_review_sees_the_newcomers_of_a_rebalance_after_its_reference_date():
    assert list(current(Desk(), [basket(0, "AB"), basket(3, "BC")], event(5, "review", price=1)).index) == [*"BC"]


def test_a_constituent_that_leaves_before_the_price_date_is_current_with_no_weight():
    desk = Desk().action("C", 2, "delisting").close("A", 3, 70)
    assert current(desk, [basket()], event(5, price=3, reference=1))["weight"].tolist() == approx([0.7, 0.3, 0])


def test_last_closes_and_rates_stand_when_prices_end_early():
    desk = Desk(days=2).security("C", currency="EUR").fx("EUR", [1, 1]).action("A", 9, "split", ratio=2)
    lines = current(desk, [basket()], event(30, price=20))
    assert [*lines["weight"], *lines["index_shares"]] == approx([0.5, 0.3, 0.2, 200, 100, 100])


def test_a_proforma_takes_only_the_events_that_are_known():
    desk = Desk().action("A", 4, "split", ratio=2, announced=DAYS[2]).close("A", 4, 99)
    desk.shares("B", 4, 200, announced=DAYS[3]).members(5, "AB", announced=DAYS[3])
    market, pending = desk.market(), basket(4, price=1)
    early, middle, late = (adjusted_proforma(index(), market, pending, DAYS[day]) for day in (1, 2, 3))
    assert (early["index_shares"].tolist(), early.attrs["events"]) == ([100] * 3, [])
    assert middle.loc["A", ["close", "shares", "index_shares", "weight"]].tolist() == [25, 200, 200, 0.5]
    assert middle.attrs["events"] == ["2025-03-07: A splits: the previous close goes from 50 to 25."]
    assert late["weight"].to_dict() == approx({"A": 5 / 11, "B": 6 / 11})
    assert late["index_shares"].equals(desk.run(basket(), pending).holdings(DAYS[5])["index_shares"])


def test_coming_events_are_those_known_and_due():
    desk = Desk().action("A", 2, "dividend", amount=1).action("A", 3, "split", ratio=2, announced=DAYS[2])
    desk.action("B", 1, "dividend", amount=1).action("B", 9, "delisting").shares("B", 3, 100, iwf=0.5)
    desk.shares("C", 3, 120).members(4, "A", factor=0.5).members(4, "B")
    events = coming_events(desk.market(), "ABC", DAYS[1], 5)
    expected = ["A dividend", "B iwf", "C shares", "A factor", "C deletion"]
    assert (events["security_id"] + " " + events["type"]).tolist() == expected
    assert events["source"][0] == "corporate_actions, row 1"
    assert coming_events(desk.market(), [], DAYS[1], 5).empty
