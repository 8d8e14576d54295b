"""A closure from its proposal to the retraction that it causes, in a browser."""

from datetime import date

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.people import confirm, press
from tests.closes.market import MAY_5, daily_sample, levels

pytestmark = pytest.mark.django_db(transaction=True)
TITLE = "New York Stock Exchange shut on 2025-05-05"


def test_a_closure_is_proposed_signed_and_retracts_its_published_day(empty_desk, visit, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *_: date(2026, 11, 2))
    market = daily_sample()
    market.rows["securities"][0]["exchange"] = "XSHG"
    empty_desk.load(market)
    empty_desk.published()

    analyst = visit("analyst", "/close/")
    expect(analyst.get_by_text("The calendar of Shanghai Stock Exchange ends soon")).to_be_visible()
    analyst.get_by_role("link", name="Add its holidays").click()
    expect(analyst.get_by_label("Exchange")).to_have_value("XSHG")
    analyst.get_by_label("Exchange").select_option("XNYS")
    analyst.get_by_label("Days", exact=True).fill("5 May")
    analyst.get_by_label("Reason").fill("A <b>storm</b>")
    press(analyst, "Submit for approval")
    expect(analyst.get_by_text("is not a date written as YYYY-MM-DD")).to_be_visible()
    analyst.get_by_label("Days", exact=True).fill("2025-05-05")
    press(analyst, "Submit for approval")
    expect(analyst.get_by_role("heading", name=TITLE)).to_be_visible()
    expect(analyst.get_by_role("button", name="Approve")).to_have_count(0)

    approver = visit("approver", "/")
    expect(approver.get_by_role("link", name="The calendar of Shanghai Stock Exchange")).to_be_visible()
    approver.get_by_role("link", name=TITLE).click()
    expect(approver.locator(".terms").first).to_contain_text("a correction to retract its level of 2025-05-05")
    expect(approver.locator(".terms").first).to_contain_text("A <b>storm</b>")
    confirm(approver, "Approve")
    expect(approver.get_by_text("The calendar is being changed")).to_be_visible()
    empty_desk.run_jobs()
    expect(approver.get_by_role("heading", name="As approver signed it")).to_be_visible()

    approver.goto("/calendar/?month=2025-05")
    expect(approver.get_by_text("New York Stock Exchange is shut")).to_be_visible()
    approver.get_by_role("link", name="Closures").click()
    expect(approver.get_by_role("row").filter(has_text="2025-05-05")).to_contain_text("Adopted")

    approver.goto("/")
    approver.get_by_role("link", name="Decide").click()
    expect(approver.get_by_role("listitem").filter(has_text=TITLE)).to_be_visible()
    assert MAY_5 in levels()
    confirm(approver, "Retract", Reason="It was shut")
    expect(approver.get_by_role("dialog")).to_be_hidden()
    approver.wait_for_load_state()
    empty_desk.run_jobs()
    assert MAY_5 not in levels()

    analyst.reload()
    analyst.get_by_role("link", name="Take it back").click()
    expect(analyst.get_by_label("It is open after all")).to_be_checked()
    expect(analyst.get_by_label("Days", exact=True)).to_have_value("2025-05-05")
