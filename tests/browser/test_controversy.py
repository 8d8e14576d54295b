"""An MSA case from record to removal, in Chromium, with real workers."""

from playwright.sync_api import expect

from tests.browser.people import confirm, press, sign_in
from tests.closes.market import daily_sample, prices
from tests.instance.running import running_instance


def prepare(analyst, day):
    analyst.goto("/rebalances/new/")
    analyst.get_by_label("Event").select_option(day)
    press(analyst, "Calculate")
    expect(analyst.get_by_role("heading", level=1)).to_contain_text("Draft")


def enter_sends_nothing(page, step):
    """Open the step's dialog, make its form valid, and press Enter on its title and in each of its fields."""
    press(page, step)
    dialog = page.get_by_role("dialog")
    # The page keeps what would be posted, so that nothing needs to be waited for.
    dialog.evaluate(
        """box => box.addEventListener("submit", event => {
            event.preventDefault();
            box.sent ||= event.submitter?.formMethod !== "dialog";
        })"""
    )
    page.keyboard.press("Enter")
    dialog.get_by_role("textbox").fill("Not yet")
    for field in dialog.locator("input:visible, textarea").all():
        field.press("Enter")
    assert not dialog.evaluate("box => box.sent")
    press(dialog, step)
    assert dialog.evaluate("box => box.sent")
    page.reload()


def test_a_case_ends_in_a_removal_and_the_company_is_barred_at_the_next_rebalance(browser, tmp_path):
    with running_instance(tmp_path / "home", "--data", daily_sample().folder(tmp_path / "market")) as instance:
        analyst, approver, client = (sign_in(browser, instance, name) for name in ("analyst", "approver", "client"))
        prepare(analyst, "2025-04-30")
        press(analyst, "Submit for approval")
        expect(analyst.get_by_role("heading", level=1)).to_contain_text("Submitted")
        approver.goto(analyst.url)
        confirm(approver, "Approve")
        confirm(approver, "Publish")
        expect(approver.get_by_text("Entitled clients can download")).to_be_visible()
        instance.manage("daily_close")

        analyst.goto("/controversies/new/")
        analyst.get_by_label("Company").fill("B Inc.")
        analyst.get_by_label("Category").select_option("Fraud")
        analyst.get_by_label("Evidence").fill("Falsified safety reports")
        press(analyst, "Record")
        expect(analyst.get_by_role("row", name="S&P 500 ESG Index")).to_contain_text("22.000%")
        analyst.get_by_label("Remove").check()
        analyst.get_by_label("Date").fill("2052-05-07")
        analyst.get_by_label("Price").fill("100")
        analyst.get_by_label("Reason").fill("The findings are grave")
        press(analyst, "Propose for the ticked indices")
        expect(analyst.get_by_label("Yes, I mean 2052-05-07")).to_be_visible()
        analyst.get_by_label("Date").fill("2025-05-07")
        press(analyst, "Propose for the ticked indices")
        expect(analyst.get_by_role("alert")).to_contain_text("USD 100 is 10.0 times the last close of B Inc.")
        analyst.get_by_label("Yes, I mean this price").check()
        press(analyst, "Propose for the ticked indices")
        expect(analyst.get_by_role("link", name="Rebalance 2")).to_be_visible()
        case = analyst.url

        approver.goto("/rebalances/2/")
        for step in ("Approve", "Reject"):
            enter_sends_nothing(approver, step)
        approver.goto(case)
        for step in ("Approve and publish", "Reject"):
            enter_sends_nothing(approver, step)
        enter_sends_nothing(analyst, "Withdraw")
        press(approver, "Approve and publish")
        dialog = approver.get_by_role("dialog")
        for said in ("publishes at once", "B Inc. (22.00%)", "raises the level by about 198.00%"):
            expect(dialog).to_contain_text(said)
        press(dialog, "Approve and publish")
        expect(approver.get_by_role("heading", level=1)).to_contain_text("Removed")

        (tmp_path / "prices.csv").write_text(prices("2025-05-07") + prices("2025-05-08").partition("\n")[2])
        instance.manage("import_data", tmp_path / "prices.csv")
        analyst.goto(case)
        analyst.get_by_role("link", name="Correct the price").click()
        analyst.get_by_label("Correct price").fill("10")
        analyst.get_by_label("Reason").fill("A zero too many")
        press(analyst, "Send for approval")
        expect(analyst.get_by_role("link", name="Rebalance 3")).to_be_visible()
        approver.goto(case)
        confirm(approver, "Approve and publish")
        expect(approver.get_by_role("heading", level=1)).to_contain_text("Removed")
        approver.set_viewport_size({"width": 390, "height": 800})
        assert approver.evaluate("document.documentElement.scrollWidth") <= 390

        instance.manage("daily_close")
        client.goto("/portal/")
        expect(client.get_by_text("The index committee removes B Inc.")).to_be_visible()
        expect(client.get_by_text("B Inc. is removed, from 100 to 10.")).to_be_visible()
        expect(client.get_by_text("Falsified")).to_have_count(0)
        client.goto("/indices/sp500-esg/divisor-log/")
        expect(client.get_by_role("row", name="Removal")).to_contain_text("7,800.00")

        prepare(analyst, "2026-04-30")
        analyst.get_by_role("link", name="Exclusions").click()
        expect(analyst.get_by_role("row", name="B Inc.")).to_contain_text(
            "barred until the reconstitution of 2027-04-30"
        )
        assert analyst.faults + approver.faults + client.faults == []
