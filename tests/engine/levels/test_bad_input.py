import pickle

import pytest

from methodologies import DataError, LevelError, State
from tests.engine.levels.desk import DAYS, Desk, basket

CASES = {
    "row 1: the dividend of A on 2025-03-06 is 50, which is not below": Desk().action("A", 3, "dividend", amount=50),
    "is 55, which is not below the previous close of 50": (
        Desk().action("A", 3, "dividend", amount=30).action("A", 3, "dividend", amount=25)
    ),
    "row 1: the special_dividend of A on 2025-03-06 is 60": Desk().action("A", 3, "special_dividend", amount=60),
    "the child 'Z', which is not in securities": Desk().action("A", 3, "spin_off", ratio=1, new_security_id="Z"),
    "B, which the index already holds": Desk().action("A", 3, "spin_off", ratio=1, new_security_id="B"),
    "K, which has no close": Desk().spin_off(3, trades_from=9),
    "conflicts with the split in corporate_actions, row 2": (
        Desk().action("A", 3, "split", ratio=2).action("A", 3, "split", ratio=2)
    ),
    "delisting of A on 2025-03-06 conflicts with the rights": (
        Desk().action("A", 3, "delisting").action("A", 3, "rights", ratio=1, price=1)
    ),
    "no london rate for EUR on 2025-03-06": Desk().security("A", currency="EUR", date=DAYS[3]),
}


@pytest.mark.parametrize(("message", "desk"), CASES.items(), ids=list(CASES))
def test_bad_input_stops_the_index_on_its_day_and_no_earlier(message, desk):
    with pytest.raises(LevelError, match=message) as caught:
        desk.run()
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.security_id, error.day) == ("A", DAYS[3])
    assert desk.run(until=2).levels["pr"].tolist() == [1000] * 3


def test_bad_input_for_another_security_stops_nothing():
    desk = Desk().action("C", 3, "dividend", amount=99).action("C", 2, "spin_off", ratio=1, new_security_id="Z")
    assert desk.run(basket(ids="AB")).levels["pr"].tolist() == [1000] * 6


def test_a_rate_stands_for_a_week_at_most():
    with pytest.raises(LevelError, match=r"EUR on 2025-03-11 \(the last is of 2025-03-03\)"):
        Desk(days=9).security("A", currency="EUR").fx("EUR", [1]).run()


def test_the_london_fixing_does_not_stand_in_for_sydney():
    with pytest.raises(LevelError, match="no sydney rate for AUD"):
        Desk().fx("AUD", [1.5] * 6).run(currencies=("AUD",), sydney_fixing=("AUD",))


def test_a_constituent_with_no_close_stops_the_index_when_it_would_join():
    with pytest.raises(LevelError, match="D has no close in prices on or before 2025-03-04") as caught:
        Desk().security("D").shares("D", 0, 1).run(basket(), basket(3, "AD", price=1))
    assert (caught.value.security_id, caught.value.day) == ("D", DAYS[4])


def test_an_index_that_loses_everything_stops():
    with pytest.raises(LevelError, match="no constituent with any value on 2025-03-05"):
        Desk().action("C", 2, "delisting").run(basket(ids="C"))


@pytest.mark.parametrize("terms", [{"awf": float("nan")}, {"ids": "AA"}, {"ids": ""}, {"removal_prices": {"A": 1}}])
def test_an_impossible_basket_is_refused(terms):
    with pytest.raises(DataError, match="The reconstitution of 2025-03-03"):
        basket(**terms)


@pytest.mark.parametrize(("text", "message"), [('{"format": 2}', "has format 2"), ("[", "cannot be read")])
def test_an_unreadable_state_is_refused(text, message):
    with pytest.raises(DataError, match=message):
        State.from_json(text)
