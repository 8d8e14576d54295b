"""A regional index is also published in its own currency, where the instance has rates for it."""

import pytest

from indexapp.closes.models import Correction
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import published_levels
from tests.closes.market import MAY_6, MAY_7, SESSIONS, daily_sample, prices
from tests.committee import EFFECTIVE

INDEX = "canada-esg"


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
