from datetime import date

import pytest

from methodologies.quality import closes
from tests.engine.quality.tape import DAYS, IDS, Tape

DAY, NEXT, THIRD = "2025-03-11", "2025-03-12", "2025-03-13"


def test_a_clean_market_has_no_findings():
    assert Tape().found() == []


@pytest.mark.parametrize(("factor", "severity"), [(0.5, "warning"), (100, "warning"), (2 / 3, "note"), (0.75, None)])
def test_a_jump_with_no_action(factor, severity):
    assert Tape().scale(factor, DAY).found() == ([("price_jump", severity, "S00", DAY)] if severity else [])


def test_a_jump_gives_its_figures_and_rows_and_lasts_until_the_shares_are_restated():
    tape = Tape().scale(0.5, DAYS[2]).add("shares", date="2025-04-01", security_id="S00", shares=1_000_000, iwf=1)
    (found,) = tape.findings()
    assert found.text == (
        "The close goes from 101 on 2025-01-03 to 50 on 2025-01-06: a fall of 50.5%, with no corporate action."
    )
    assert found.rows == (("prices", 31), ("prices", 61))
    assert found.until == date(2025, 3, 31)


@pytest.mark.parametrize(
    ("kind", "terms"),
    [
        ("split", {"ratio": 2}),
        ("special_dividend", {"amount": 50}),
        ("dividend", {"amount": 50}),
        ("rights", {"ratio": 2, "price": 25}),
        ("spin_off", {"ratio": 1, "new_security_id": "S01"}),
    ],
)
def test_an_action_explains_a_fall_by_half(kind, terms):
    assert Tape().scale(0.5, DAY).act(DAY, kind, **terms).found() == []


def test_a_split_on_a_day_with_no_close_explains_the_next_close():
    tape = Tape().scale(0.5, DAY).act(DAY, "split", ratio=2)
    tape.closes.loc[DAY, "S00"] = None
    assert tape.found() == []


def test_a_split_with_the_ratio_upside_down_is_a_jump():
    (found,) = Tape().scale(0.5, DAY).act(DAY, "split", ratio=0.5).findings()
    assert found.kind == "price_jump" and "after allowing for its split" in found.text


@pytest.mark.parametrize("last", [DAY, NEXT])
def test_a_spike_is_one_finding(last):
    assert Tape().scale(3.5, DAY, last).found() == [("price_spike", "warning", "S00", DAY)]


def test_three_days_away_are_two_jumps():
    assert [row[0] for row in Tape().scale(3.5, DAY, THIRD).found()] == ["price_jump", "price_jump"]


@pytest.mark.parametrize(("moved", "dated", "word"), [(DAY, NEXT, "earlier"), (NEXT, DAY, "later")])
def test_a_split_dated_a_day_off_is_one_finding(moved, dated, word):
    (found,) = Tape().scale(15, moved).act(dated, "split", ratio=1 / 15).findings()
    assert (found.kind, str(found.date), str(found.until)) == ("misdated_split", DAY, NEXT)
    assert f"1 session {word}" in found.text and found.rows[0] == ("corporate_actions", 1)


@pytest.mark.parametrize(("ratio", "flagged"), [(0.01, True), (1.25, True), (1.02, False)])
def test_a_split_with_no_move(ratio, flagged):
    assert Tape().act(DAY, "split", ratio=ratio).found() == [("split_without_move", "warning", "S00", DAY)] * flagged


@pytest.mark.parametrize(("sessions", "severity"), [(4, None), (5, "note"), (9, "note"), (10, "warning")])
def test_an_unchanged_close(sessions, severity):
    tape = Tape()
    tape.closes.loc[DAYS[20 : 20 + sessions], "S00"] = 100.5
    assert tape.found() == ([("stale_price", severity, "S00", DAYS[20])] if severity else [])


def test_a_members_closes_may_stop_only_with_a_delisting():
    tape = Tape()
    tape.closes.loc[DAYS[-5:], "S00"] = None
    assert tape.found() == [("stale_price", "warning", "S00", DAYS[-6])]
    assert tape.act(DAYS[-5], "delisting").found() == []


def test_yesterdays_file_delivered_again():
    tape = Tape()
    tape.closes.loc[DAYS[-1]] = tape.closes.loc[DAYS[-2]]
    assert tape.found() == [("stale_price", "warning", "XNYS", DAYS[-1])]


@pytest.mark.parametrize("day", ["2025-03-15", "2025-04-18"])
def test_rows_on_a_saturday_or_a_holiday(day):
    tape = Tape().act(day, "dividend", "S05", amount=0.1)
    tape.closes.loc[day, ["S00", "S01"]] = 100.5
    assert tape.found() == [("action_on_closed_day", "note", "S05", day), ("price_on_closed_day", "note", "XNYS", day)]
    assert tape.findings()[1].security_ids == ("S00", "S01")


@pytest.mark.parametrize(("kept", "flagged"), [(24, False), (23, True)])
def test_a_last_day_with_under_four_fifths_of_the_rows(kept, flagged):
    tape = Tape()
    tape.closes.loc[DAYS[-1], IDS[kept:]] = None
    found = [(each.kind, each.security_ids, each.until) for each in tape.findings()]
    assert found == [("truncated_delivery", tuple(IDS[kept:]), None)] * flagged


def test_missing_sessions_are_one_finding():
    tape = Tape()
    tape.closes = tape.closes.drop([DAY, NEXT])
    (found,) = tape.findings()
    assert (found.kind, str(found.date), str(found.until)) == ("truncated_delivery", DAY, NEXT)


@pytest.mark.parametrize(("day", "amount", "flagged"), [(DAY, 0.3, True), (NEXT, 0.3, True), (DAY, 0.2, False)])
def test_a_duplicate_dividend(day, amount, flagged):
    tape = Tape().act(DAY, "dividend", amount=0.3).act(day, "dividend", amount=amount)
    assert (
        tape.act("2025-06-11", "dividend", amount=0.3).found()
        == [("duplicate_dividend", "warning", "S00", DAY)] * flagged
    )


@pytest.mark.parametrize(("places", "size"), [([40], 0.1), ([10, 30, 50, 70, 90], 0.03)])
def test_dividends_dated_the_day_before_the_drop(places, size):
    early, right = Tape(), Tape()
    for at in places:
        for tape, dated in ((early, at - 1), (right, at)):
            tape.act(DAYS[dated], "dividend", amount=tape.closes["S00"].iloc[at - 1] * size).scale(1 - size, DAYS[at])
    assert early.found() == [("early_dividend", "warning", "S00", DAYS[places[0] - 1])]
    assert right.found() == []


def test_a_market_that_is_checked_in_parts_has_each_fault_found_once(monkeypatch):
    monkeypatch.setattr(closes, "_CELLS_AT_ONCE", 7 * len(DAYS))
    tape = Tape().scale(0.5, DAY).scale(100, NEXT, security=IDS[-1])
    assert tape.found() == [("price_jump", "warning", IDS[-1], NEXT), ("price_jump", "warning", "S00", DAY)]


def test_one_close_with_a_mistyped_year_does_not_make_the_others_stale():
    tape = Tape()
    tape.closes.loc["2062-06-30", "S00"] = 100
    assert [each[0] for each in tape.found()] == ["truncated_delivery"]
