"""A regional index is also published in its own currency, where the instance has rates for it."""

import pytest

from indexapp.closes import corrections
from indexapp.closes.currency_changes import CurrencyProposal, propose
from indexapp.closes.models import Correction
from indexapp.core.errors import NotAllowed, Refused
from indexapp.distribution.models import Announcement, PublishedFile
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import published_levels
from indexapp.marketdata.services import withdraw
from indexapp.signing import changes
from tests.closes.market import MAY_6, MAY_7, SESSIONS, daily_sample, prices, table, upload
from tests.committee import EFFECTIVE

INDEX = "canada-esg"
# It holds A, B and G, of 40, 22 and 23.
A = 40 / 85


def rates(days):
    return "date,currency,per_usd\n" + "".join(f"{day},CAD,{1.4 if day < '2025-05-05' else 1.414}\n" for day in days)


def gone_live(desk, days=()):
    desk.load(daily_sample().new_list("2018-01-02", "ABCDG", "sp-canada-largemidcap"))
    if days:
        desk.add(fx=rates(days))
    desk.published(EFFECTIVE, INDEX)
    return desk


def closes(day):
    rows = published_levels(INDEX)
    return rows[rows["date"].dt.date == day].set_index("currency")["pr"].to_dict()


def test_with_rates_it_is_published_in_both_currencies(empty_desk):
    gone_live(empty_desk, SESSIONS)
    assert closes(MAY_6) == pytest.approx({"USD": 100, "CAD": 101})


@pytest.mark.parametrize("days", [(), SESSIONS[:5]], ids=["no rates", "old rates"])
def test_without_rates_it_goes_on_in_dollars_and_later_rates_restate_nothing(empty_desk, days):
    desk = gone_live(empty_desk, days)
    assert closes(MAY_6) == pytest.approx({"USD": 100})

    desk.add(fx=rates([*SESSIONS, str(MAY_7)]), prices=prices(MAY_7))

    state = LiveIndex.objects.get()
    assert closes(MAY_7) == pytest.approx({"USD": 100})
    assert (state.stop_reason, state.parent_warnings, Correction.objects.count()) == ("", [], 0)


def test_every_page_opens_in_a_currency_that_the_index_lacks(empty_desk, page, analyst):
    gone_live(empty_desk)
    for tab in ("", "levels/", "constituents/", "divisor-log/"):
        assert "No live levels in CAD" in page(analyst).get(f"/indices/{INDEX}/{tab}?currency=CAD").text
    assert page(analyst).get(f"/indices/{INDEX}/factsheet/?currency=CAD").status_code == 200


def files():
    return list(PublishedFile.objects.order_by("pk").values_list("sha256", flat=True))


def test_a_signed_currency_starts_with_the_next_day_and_leaves_the_past_alone(empty_desk, make_user, page):
    desk, both = gone_live(empty_desk), make_user("both", "analyst", "approver")
    with pytest.raises(Refused, match="need its FX rates from the index's first live close, 2025-04-30"):
        propose(both, INDEX, "CAD", "Clients ask")
    desk.add(fx=rates([*SESSIONS, str(MAY_7)]))
    before, change = files(), propose(both, INDEX, "CAD", "Clients ask")
    with pytest.raises(NotAllowed, match="You proposed this new currency"):
        changes.approve(both, CurrencyProposal(change))
    changes.approve(desk.approver, CurrencyProposal(change)), desk.run_jobs()
    assert files() == before and Announcement.objects.filter(title__endswith="levels in CAD").count() == 1
    with pytest.raises(Refused, match="no currency left to add"):
        propose(both, INDEX, "CAD", "Again")

    desk.add(prices=prices(MAY_7, A=10.5))
    assert closes(MAY_6) == pytest.approx({"USD": 100})
    assert closes(MAY_7) == pytest.approx({"USD": 100 + 5 * A, "CAD": (100 + 5 * A) * 1.01})
    rows = table(PublishedFile.objects.get(kind="levels", date=MAY_7))
    assert [row["DAILY RETURN"] for row in rows if row["CURRENCY CODE"] == "CAD"] == [""] * 3
    assert not Correction.objects.exists()
    for tab in ("", "levels/", "constituents/", "divisor-log/"):
        assert "published since 2025-05-07" in page(both).get(f"/indices/{INDEX}/{tab}?currency=CAD").text
    assert page(both).get(f"/indices/{INDEX}/factsheet/?currency=CAD").status_code == 200

    desk.add(prices=prices(MAY_6, A=10.25))
    desk.settled(corrections.decide(desk.approver, Correction.objects.get(), "A late close", restate=True))
    assert closes(MAY_6) == pytest.approx({"USD": 100 + 2.5 * A}) and Correction.objects.get().status == "restated"


def test_a_held_index_can_be_given_a_currency(empty_desk):
    desk = gone_live(empty_desk)
    desk.add(fx=rates([*SESSIONS, str(MAY_7)]), prices=prices(MAY_7, A=1))
    assert LiveIndex.objects.get().stopped_on == MAY_7
    assert propose(desk.analyst, INDEX, "CAD", "Clients ask").based_on == EFFECTIVE


@pytest.mark.parametrize("signed", [False, True])
def test_rates_that_are_withdrawn_before_its_first_day_stop_only_the_new_currency(empty_desk, signed):
    desk = gone_live(empty_desk)
    brought = upload(desk, desk.analyst, fx=rates([*SESSIONS, str(MAY_7)]))
    proposal = CurrencyProposal(propose(desk.analyst, INDEX, "CAD", "Clients ask"))
    if signed:
        changes.approve(desk.approver, proposal)
    withdraw(desk.analyst, brought, "The wrong rates"), desk.run_jobs()
    with pytest.raises(Refused, match="adopted already" if signed else "Import them first"):
        changes.approve(desk.approver, proposal)
    desk.add(prices=prices(MAY_7))
    assert closes(MAY_7) == pytest.approx({"USD": 100})
