"""A live index gets its region's currency, in a browser."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import confirm, press
from tests.closes.market import MAY_7, SESSIONS, prices
from tests.closes.test_regional_currencies import INDEX, closes, gone_live, rates

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_currency_is_proposed_signed_and_published(empty_desk, visit):
    desk = gone_live(empty_desk)
    analyst = visit("analyst", f"/indices/{INDEX}/?currency=CAD")
    analyst.get_by_role("link", name="The committee can add it").click()
    expect(analyst.get_by_text("Import them first.")).to_be_visible()
    desk.add(fx=rates([*SESSIONS, str(MAY_7)]))
    analyst.reload()
    analyst.get_by_label("Reason").fill("Canadian funds ask")
    press(analyst, "Submit for approval")
    expect(analyst.get_by_role("button", name="Withdraw").first).to_be_visible()

    approver = visit("approver", "/")
    approver.get_by_role("link", name="Levels in CAD").click()
    confirm(approver, "Approve")
    expect(approver.get_by_text("It starts with the next day that is published.")).to_be_visible()
    desk.add(prices=prices(MAY_7))
    approver.reload()
    expect(approver.get_by_role("row").filter(has_text="CAD")).to_contain_text("Published since 2025-05-07")
    assert closes(MAY_7) == pytest.approx({"USD": 100, "CAD": 101})
