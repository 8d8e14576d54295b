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
        analyst.get_by_label("Date").fill("2025-05-07")
        analyst.get_by_label("Reason").fill("The findings are grave")
        press(analyst, "Propose for the ticked indices")
        expect(analyst.get_by_role("link", name="Rebalance 2")).to_be_visible()

        approver.goto(analyst.url)
        press(approver, "Approve and publish")
        expect(approver.get_by_role("heading", level=1)).to_contain_text("Removed")

        (tmp_path / "prices.csv").write_text(prices("2025-05-07") + prices("2025-05-08").partition("\n")[2])
        instance.manage("import_data", tmp_path / "prices.csv")
        instance.manage("daily_close")
        client.goto("/portal/")
        expect(client.get_by_text("The index committee removes B Inc.")).to_be_visible()
        expect(client.get_by_text("Falsified")).to_have_count(0)
        client.goto("/indices/sp500-esg/divisor-log/")
        expect(client.get_by_role("row", name="Removal")).to_contain_text("7,800.00")

        prepare(analyst, "2026-04-30")
        analyst.get_by_role("link", name="Exclusions").click()
        expect(analyst.get_by_role("row", name="B Inc.")).to_contain_text(
            "barred until the reconstitution of 2027-04-30"
        )
        assert analyst.faults + approver.faults + client.faults == []
