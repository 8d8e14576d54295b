"""The committee's main job in Chromium, on a real instance with its own PostgreSQL, worker and web server."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import confirm, downloaded, press, sign_in
from tests.committee import WEIGHTS, csv_rows, sample
from tests.instance.running import running_instance


def test_an_analyst_prepares_an_approver_publishes_and_a_client_downloads(browser, tmp_path):
    with running_instance(tmp_path / "home", "--data", sample().folder(tmp_path / "market")) as instance:
        analyst, approver, client = (sign_in(browser, instance, name) for name in ("analyst", "approver", "client"))

        analyst.goto("/rebalances/")
        analyst.get_by_role("link", name="Prepare a rebalance").click()
        analyst.get_by_label("Event").select_option("2025-04-30")
        press(analyst, "Calculate")
        expect(analyst.get_by_role("heading", level=1)).to_contain_text("Draft")
        expect(analyst.locator(".plot .barlayer .point").first).to_be_visible()
        address = analyst.url

        analyst.get_by_role("link", name="Exclusions").click()
        analyst.get_by_role("searchbox").press_sequentially("coal")
        expect(analyst.get_by_text("1 of 2 exclusions")).to_be_visible()
        assert "q=coal" in analyst.url
        analyst.get_by_role("link", name="F Inc.").click()
        expect(analyst.get_by_text("Thermal coal power is 12% of revenue; the limit is 5%.").first).to_be_visible()

        analyst.goto(address)
        press(analyst, "Submit for approval")
        expect(analyst.get_by_role("heading", level=1)).to_contain_text("Submitted")
        expect(analyst.get_by_role("button", name="Approve")).to_have_count(0)

        approver.goto("/")
        approver.get_by_role("link", name="Review and approve").click()
        confirm(approver, "Approve")
        expect(approver.get_by_role("heading", level=1)).to_contain_text("Approved")
        assert client.goto(address).status == 404
        client.goto("/")
        expect(client.get_by_role("link", name="CSV")).to_have_count(0)

        confirm(approver, "Publish")
        expect(approver.get_by_text("Entitled clients can download the files now.")).to_be_visible()
        client.reload()
        rows = csv_rows(downloaded(client, "CSV"))
        assert {row["security_id"]: float(row["weight"]) for row in rows} == pytest.approx(WEIGHTS, abs=1e-15)
        assert analyst.faults + approver.faults + client.faults == []
