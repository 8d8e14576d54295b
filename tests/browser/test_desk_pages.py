"""Batches, readiness, the calendar, search, classification and the audit log, in Chromium with real workers."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.people import press, sign_in
from tests.desk.test_batches import BATCH, continent
from tests.engine.exposure.firms import Firm, frames
from tests.engine.markets import Line, Sample
from tests.instance.running import running_instance

CANADA, STATES = "S&P Canada LargeMidCap ESG Index", "S&P United States LargeMidCap ESG Index"


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    """Brazil's prices end early, Korea's one company has only a sector, and a water company awaits a judgement."""
    folder = tmp_path_factory.mktemp("desk")
    brazil = Sample(Line("BR", currency="BRL", lists=("sp-brazil-bmi",)), days=["2024-01-02"], padding=False)
    korea = Sample(Line("KR", gics="45", lists=("sp-korea-largemidcap",)), padding=False)
    parts = [continent().frames(), brazil.frames(), korea.frames(), frames([Firm("WATER", gics="55104010")])]
    (folder / "market").mkdir()
    for name in {name for part in parts for name in part}:
        rows = pd.concat(part[name] for part in parts if name in part)
        rows.to_csv(folder / "market" / f"{name}.csv", index=False)
    with running_instance(folder / "home", "--data", folder / "market") as running:
        yield running


@pytest.fixture(scope="module")
def people(browser, instance):
    pages = {name: sign_in(browser, instance, name) for name in ("analyst", "approver")}
    yield pages
    assert [fault for page in pages.values() for fault in page.faults] == []


def tick(page, address, *names):
    page.goto(address)
    page.get_by_label("Index", exact=True).uncheck()
    for name in names:
        page.get_by_role("checkbox", name=name).check()


def test_a_batch_that_fails_says_so_and_names_the_late_prices(people):
    page, name = people["analyst"], "S&P/B3 Low Volatility Index"
    tick(page, "/rebalances/batch/?family=b3&month=2025-03", name, "Inverse")
    press(page, "Calculate")
    late = "prices are in only up to 2024-01-02, and are needed up to the price date, 2025-03-12"
    expect(page.locator(".message.error")).to_contain_text("0 of 2 calculated; 2 failed.")
    expect(page.locator(".message.error")).to_contain_text(late)
    expect(page.locator(".message.success")).to_have_count(0)
    page.get_by_role("link", name=name).click()
    expect(page.locator(".message.error")).to_contain_text(f"The calculation failed. The parent's {late}")


def test_approving_and_publishing_a_batch_each_take_a_confirmation(people):
    analyst, approver = people.values()
    for button, done in (("Calculate", "calculated"), ("Submit for approval", "submitted")):
        tick(analyst, BATCH, CANADA, STATES)
        press(analyst, button)
        expect(analyst.locator(".message.success")).to_contain_text(f"2 of 2 {done}.")

    tick(approver, BATCH, CANADA, STATES)
    approver.keyboard.press("Enter")
    press(approver, "Approve")
    dialog = approver.get_by_role("dialog")
    expect(dialog).to_contain_text("G Inc. (100.0%)")
    approver.keyboard.press("Enter")
    dialog.get_by_label("Comment").press("Enter")
    press(approver, "Cancel")
    approver.reload()
    expect(approver.get_by_role("row", name=CANADA)).to_contain_text("Submitted")

    tick(approver, BATCH, CANADA, STATES)
    press(approver, "Approve")
    press(approver, "Approve 2 rebalances")
    expect(approver.locator(".message.success")).to_contain_text("2 of 2 approved.")
    tick(approver, BATCH, CANADA)
    press(approver, "Publish to clients")
    expect(dialog).to_contain_text(CANADA)
    expect(dialog).not_to_contain_text(STATES)
    press(approver, "Publish 1 rebalance")
    expect(approver.locator(".message.success")).to_contain_text("1 of 1 published.")
    expect(approver.get_by_role("row", name=STATES)).to_contain_text("Approved")


def test_readiness_names_the_gics_code_that_stops_an_index(people):
    page = people["analyst"]
    page.goto("/data/readiness/")
    korea = page.get_by_role("row", name="S&P Korea LargeMidCap ESG Index").filter(has_text="GICS")
    expect(korea).to_contain_text("Waiting")
    expect(korea).to_contain_text("Only part of a GICS code for 1 of 1 member: KR.")


def test_a_calendar_entry_leads_to_preparing_it_and_then_to_the_rebalance_which_search_finds(people):
    page, name = people["analyst"], "S&P 500 ESG Index"

    def follow(status):
        page.goto("/calendar/?month=2026-04")
        day = page.locator(".month td", has_text="30").locator("details", has_text="Effective").last
        day.locator("summary").click()
        expect(day.locator("div", has_text=name)).to_contain_text(status)
        day.get_by_role("link", name=name).click()

    follow(re.compile("Not prepared|Scheduled"))
    press(page, "Calculate")
    expect(page.locator(".message.success")).to_contain_text("1 of 1 calculated.")
    follow("Draft")
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"{name}: reconstitution")
    address, title = page.url, f"{name}, reconstitution of 2026-04-30"
    page.goto("/search/")
    page.locator("main").get_by_role("searchbox").fill(title)
    page.get_by_role("link", name=title).click()
    expect(page).to_have_url(address)


def test_a_classification_goes_back_to_undecided(people):
    page = people["analyst"]
    page.goto("/rebalances/batch/?family=thematic&month=2025-10&index=global-water")
    press(page, "Calculate")
    expect(page.locator(".message.error")).to_contain_text("1 failed")
    for choice, said in (("1", "is classified"), ("", "is undecided again")):
        page.goto("/classification/company/?id=WATER")
        page.get_by_label("Exposure score").select_option(choice)
        page.get_by_label("Reason").fill("The annual report")
        press(page, "Save")
        expect(page.locator(".message.success")).to_contain_text(said)
    expect(page.get_by_role("row", name="WATER")).to_contain_text("Undecided")


def test_the_audit_page_verifies_the_chain(people):
    page = people["approver"]
    page.goto("/audit/")
    press(page, "Verify the chain")
    expect(page.locator("#chain")).to_contain_text("The chain was intact. Last verified by approver")
    page.set_viewport_size({"width": 375, "height": 700})
    for address in ("/audit/", "/audit/3/", "/jobs/", "/search/?q=esg", "/calendar/", BATCH):
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, address
