"""What-ifs and announcements on their way to approval: in Chromium, with real workers and no restart."""

from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.people import confirm, press, sign_in
from tests.closes.market import daily_sample
from tests.committee import csv_rows
from tests.instance.running import running_instance


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    folder = tmp_path_factory.mktemp("what-ifs")
    market = daily_sample().new_list("2018-01-02", "ABCDEF", "house-list").folder(folder / "market")
    with running_instance(folder / "home", "--data", market) as running:
        yield running


@pytest.fixture
def people(browser, instance):
    analyst, approver = (sign_in(browser, instance, name) for name in ("analyst", "approver"))
    yield analyst, approver
    assert analyst.faults + approver.faults == []


def has_status(page, status):
    expect(page.get_by_role("heading", level=1)).to_contain_text(status)


def clone(page, title):
    page.goto("/what-ifs/new/")
    page.get_by_label("Title").fill(title)
    press(page, "Clone")
    has_status(page, "Draft")
    return page.url


def change(page, rule, label, value):
    follow(page, f"Edit {rule}")
    page.get_by_label(label).fill(value)
    press(page, "Save")


def propose(page, day):
    confirm(page, "Compare")
    expect(page.get_by_role("img", name="Back-test")).to_be_visible()
    follow(page, "Propose")
    form = page.get_by_role("form", name="As a dated version")
    form.get_by_label("Effective").fill(str(day))
    form.get_by_label("Summary").fill("A change of rules.")
    press(page, "Propose the version")
    has_status(page, "Submitted")


def test_a_what_if_becomes_a_new_index_and_is_rebalanced(people):
    analyst, approver = people
    analyst.goto("/indices/sp500-esg/methodology/")
    follow(analyst, "Start a what-if")
    analyst.get_by_label("Title").fill("Some coal, no banks")
    press(analyst, "Clone")

    follow(analyst, "Edit Business activities")
    limit = analyst.get_by_role("group", name="Limits: thermal_coal_power").get_by_label("Revenue from")
    limit.fill("150")
    press(analyst, "Save")
    expect(limit).to_have_accessible_description(
        "This should be less than or equal to 100. "
        "A company is out at this percentage of its revenue or more, such as 5. At least 0, at most 100."
    )
    limit.fill("15")
    expect(analyst.locator("#sentence")).to_contain_text("15% of revenue or more")
    press(analyst, "Save")
    follow(analyst, "Universe, calendar and currency")
    analyst.get_by_label("Universe").select_option("house-list")
    press(analyst, "Save")
    expect(analyst.get_by_role("main")).to_contain_text("New York Stock Exchange")
    for answer, left in (("Cancel", 3), ("Remove", 4)):
        press(analyst, "Remove Worst scores in the industry group")
        analyst.get_by_role("dialog").get_by_role("button", name=answer).click()
        expect(analyst.get_by_role("heading", name=f"{left} differences from the base")).to_be_visible()

    confirm(analyst, "Compare")
    expect(analyst.get_by_role("img", name="Back-test").locator(".main-svg").first).to_be_visible()
    follow(analyst, "Constituents")
    expect(analyst.get_by_role("row", name="F Inc.")).to_contain_text("Out of the base: Thermal coal power")
    follow(analyst, "Propose")
    form = analyst.get_by_role("form", name="As a new index")
    for label, text in {"Id": "house-esg", "Name": "House ESG Index", "Summary": "Our own list."}.items():
        form.get_by_label(label).fill(text)
    press(analyst, "Propose the index")
    expect(analyst.get_by_role("heading", level=1)).to_contain_text("Submitted")

    approver.goto(analyst.url)
    confirm(approver, "Approve")
    expect(approver.get_by_role("heading", level=1)).to_contain_text("Adopted")

    analyst.goto("/indices/")
    follow(analyst, "House ESG Index")
    follow(analyst, "Prepare a rebalance")
    analyst.get_by_label("Event").select_option("2025-04-30")
    press(analyst, "Calculate")
    press(analyst, "Submit for approval")
    expect(analyst.get_by_role("heading", level=1)).to_contain_text("Submitted")
    approver.goto(analyst.url)
    confirm(approver, "Approve")
    confirm(approver, "Publish")
    expect(approver.get_by_text("Entitled clients can download")).to_be_visible()
    rows = csv_rows(approver.request.get(f"/api/v1/rebalances/{analyst.url.split('/')[-2]}/proforma.csv").body())
    # F now passes and ranks first. With A and B it covers exactly 75% of software.
    weights = {row["security_id"]: float(row["weight"]) for row in rows}
    assert weights == pytest.approx({"F": 13 / 75, "A": 40 / 75, "B": 22 / 75})


def test_a_stale_what_if_is_brought_up_to_date_rejected_and_adopted_before_a_pending_version(people):
    (analyst, approver), worst = people, "Worst scores in the industry group"
    soon, later = (date.today() + timedelta(days) for days in (30, 120))
    second = clone(analyst, "Narrower")
    old_tab = analyst.context.new_page()
    old_tab.goto(f"{second}rules/selection/")
    change(analyst, "Selection", "Core coverage (%)", "50")
    change(analyst, worst, "Worst excluded (%)", "20")
    old_tab.get_by_label("Buffer (%)").fill("90")
    press(old_tab, "Save")
    expect(old_tab.get_by_role("alert")).to_contain_text("was “65%” and is now “50%”")
    follow(old_tab, "Open the form again")
    expect(old_tab.get_by_label("Core coverage (%)")).to_have_value("50")

    approver.goto(clone(analyst, "Stricter"))
    change(analyst, worst, "Worst excluded (%)", "30")
    propose(analyst, later)
    approver.reload()
    confirm(approver, "Approve")
    has_status(approver, "Adopted")

    analyst.goto(second)
    expect(analyst.get_by_role("listitem").filter(has_text="from “25%” to “30%”")).to_be_visible()
    follow(analyst, "Bring up to date")
    analyst.get_by_label("The base's: 30%").check()
    press(analyst, "Bring up to date")
    expect(analyst.get_by_role("heading", name="1 difference from the base", exact=True)).to_be_visible()
    propose(analyst, soon)
    approver.goto(second)
    confirm(approver, "Reject", Reason="Consult the clients first.")
    has_status(approver, "Rejected")
    analyst.goto("/what-ifs/")
    expect(analyst.get_by_role("row", name="Narrower")).to_contain_text("By approver: Consult the clients first.")
    follow(analyst, "Narrower")
    expect(analyst.get_by_text("Rejected by approver")).to_be_visible()
    propose(analyst, soon)
    expect(analyst.get_by_text("Rejected by approver")).to_have_count(0)

    approver.reload()
    press(approver, "Approve")
    dialog = approver.get_by_role("dialog")
    expect(dialog).to_contain_text(f"The version adopted for {later} keeps its date")
    expect(dialog.get_by_text("Core coverage")).to_have_count(2)
    expect(dialog).not_to_contain_text("Worst")
    approver.keyboard.press("Enter")
    dialog.get_by_label("Comment").press("Enter")
    has_status(approver, "Submitted")
    dialog.get_by_role("button", name="Approve").click()
    has_status(approver, "Adopted")


def test_an_announcement_is_rejected_written_again_and_signed(people):
    analyst, approver = people
    analyst.goto("/portal/drafts/new/")
    analyst.get_by_label("Subject").fill("A holiday")
    analyst.get_by_label("Text").fill("No files on Monday.")
    analyst.locator("[name=indices][value=sp500-esg]").dispatch_event("click")
    press(analyst, "Submit for approval")
    has_status(analyst, "Waiting")
    approver.goto(analyst.url)
    confirm(approver, "Reject", Reason="It is on Tuesday.")
    has_status(approver, "Rejected")

    analyst.reload()
    expect(analyst.get_by_text("Rejected by approver: It is on Tuesday.")).to_be_visible()
    follow(analyst, "Start a new one from this")
    analyst.get_by_label("Text").fill("No files on Tuesday.")
    press(analyst, "Submit for approval")
    has_status(analyst, "Waiting")
    approver.goto(analyst.url)
    press(approver, "Approve and publish")
    dialog = approver.get_by_role("dialog")
    for shown in ("No files on Tuesday.", "S&P 500 ESG Index", "Received by"):
        expect(dialog).to_contain_text(shown)
    dialog.get_by_label("Comment").press("Enter")
    has_status(approver, "Waiting")
    dialog.get_by_role("button", name="Approve and publish").click()
    has_status(approver, "Published")
