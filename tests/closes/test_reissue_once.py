"""A pending pro-forma is reissued when an event's terms change, and never because a price moved."""

from datetime import date

import pytest

from indexapp.closes.event_terms import EventTerms
from indexapp.closes.models import Reissue
from indexapp.distribution.models import Announcement
from indexapp.distribution.proformas import proforma, publish
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.rebalances.services import deciding, preparing
from tests.closes.market import MAY_6, MAY_7, prices
from tests.committee import csv_rows

ACTIONS = "ex_date,security_id,type,amount,ratio,price,new_security_id\n"
EVENTS = {
    "special dividend": ("A,special_dividend,1,,,", "A,special_dividend,2,,,", "A Inc. pays a special dividend of 1 a"),
    "split": ("A,split,,2,,", "A,split,,4,,", "A Inc. splits, 2 for 1."),
    # At a close of 10, both offers give an adjusted close of 9.
    "rights": ("A,rights,,0.25,5,", "A,rights,,1,8,", "A Inc. offers rights to 0.25 new shares for each at 5."),
    "spin-off": ("A,spin_off,,0.5,,N", "A,spin_off,,2,,N", "New Inc. is spun off, 0.5 for each share"),
    "delisting": ("A,delisting,,,,", None, "A Inc. is delisted"),
}
CHILD = (
    "security_id,company_id,name,ticker,currency,domicile,listing_country,exchange,gics\n"
    "N,N,New Inc.,N,USD,US,US,XNYS,45103010\n"
)


@pytest.fixture
def pending(live):
    live.add(securities=CHILD)
    rebalance = live.settled(preparing.prepare_special(live.analyst, "sp500-esg", MAY_6, date(2025, 5, 20), "A test"))
    rebalance = deciding.submit(live.analyst, rebalance)
    return live.settled(publish(live.approver, deciding.approve(live.approver, rebalance, rebalance.run.result_hash)))


def told():
    assert not any("pro-forma" in warning for warning in LiveIndex.objects.get().warnings)
    return [each.text for each in Announcement.objects.filter(title__endswith="reissued").order_by("pk")]


def let_prices_move(desk):
    for day, close in (("2025-05-07", 10.1), ("2025-05-08", 10.23), ("2025-05-09", 10)):
        desk.add(prices=prices(day, A=close))
    assert str(LiveIndex.objects.get().last_day) == "2025-05-09"


@pytest.mark.parametrize(("terms", "changed", "words"), EVENTS.values(), ids=EVENTS)
def test_once_for_the_event_and_once_for_new_terms(live, pending, terms, changed, words):
    live.add(corporate_actions=f"{ACTIONS}2025-05-15,{terms}\n")
    let_prices_move(live)
    (text,) = told()
    assert f"2025-05-15: {words}" in text
    if changed:
        live.add(corporate_actions=f"{ACTIONS}2025-05-15,{changed}\n")
        live.add(prices=prices("2025-05-12", A=10.1))
    assert (len(told()), pending.files.count()) == ((2, 9) if changed else (1, 6))


def test_two_dividends_on_a_holiday_and_a_deletion_are_told_once(live, pending):
    members = "date,universe,security_id\n" + "".join(f"2025-05-16,sp500,{each}\n" for each in "BCDEFG")
    dividends = "2025-05-10,A,special_dividend,1,,,\n2025-05-10,A,special_dividend,0.5,,,\n"
    live.add(corporate_actions=ACTIONS + dividends, memberships=members)
    let_prices_move(live)
    (text,) = told()
    assert all(words in text for words in ("of 1 a share", "of 0.5 a share", "A Inc. is deleted"))


@pytest.mark.parametrize(("adjusted", "reissues"), [("8.7", 0), ("7.7", 1)], ids=["same terms", "other terms"])
def test_what_the_first_release_stored_counts_if_the_terms_are_the_same(live, pending, adjusted, reissues):
    events = [
        f"2025-05-15: A pays a special dividend: the previous close goes from 9.7 to {adjusted}.",
        "2025-05-15: B offers rights: the previous close goes from 1,005 to 805.",
        "2025-05-15: N is spun off, and joins at a price of zero with 4,500 index shares.",
        "2025-05-16: D is delisted, and leaves at 9.123.",
    ]
    Reissue.objects.create(rebalance=pending, events=events)
    actions = ("15,A,special_dividend,1,,,", "15,B,rights,,0.25,5,", "15,C,spin_off,,0.5,,N", "16,D,delisting,,,,")
    live.add(corporate_actions=ACTIONS + "".join(f"2025-05-{each}\n" for each in actions))
    let_prices_move(live)
    assert len(told()) == reissues


def test_a_new_share_count_is_told_once(live, pending):
    live.add(shares="date,security_id,shares,iwf\n2025-05-15,A,50000,1\n")
    let_prices_move(live)
    (text,) = told()
    assert "A Inc. has new shares" in text and csv_rows(proforma(pending, "csv")[1])[0]["index_shares"] == "50000"


def test_with_fixed_shares_the_last_close_before_a_rights_issue_is_one_of_its_terms(desk):
    desk.add(corporate_actions=f"{ACTIONS}2025-05-09,A,rights,,1,8,\n")
    definition = definition_of("sp500-esg").model_copy(update={"shares": "fixed"})
    event = "2025-05-09: A offers rights: the previous close goes from 10 to 9."
    early, final = (
        EventTerms(definition, market_of(current_imports()), day).of(event).words for day in (MAY_7, date(2025, 5, 8))
    )
    assert (early.endswith("at 8."), final.endswith("at 8, on a previous close of 10.")) == (True, True)
