"""A what-if becomes a new index, which is then rebalanced: in Chromium, with real workers and no restart."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import confirm, press, sign_in
from tests.closes.market import daily_sample
from tests.committee import csv_rows
from tests.instance.running import running_instance


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


def test_a_what_if_becomes_a_new_index_and_is_rebalanced(browser, tmp_path):
    market = daily_sample().new_list("2018-01-02", "ABCDEF", "house-list").folder(tmp_path / "market")
    with running_instance(tmp_path / "home", "--data", market) as instance:
        analyst, approver = (sign_in(browser, instance, name) for name in ("analyst", "approver"))
        analyst.goto("/indices/sp500-esg/methodology/")
        follow(analyst, "Start a what-if")
        analyst.get_by_label("Title").fill("Some coal, no banks")
        press(analyst, "Clone")

        follow(analyst, "Edit Business activities")
        limit = analyst.get_by_role("group", name="Limits: thermal_coal_power").get_by_label("Revenue from")
        limit.fill("150")
        press(analyst, "Save")
        expect(limit).to_have_accessible_description(
            "This should be less than or equal to 100. At least 0, at most 100."
        )
        limit.fill("15")
        expect(analyst.locator("#sentence")).to_contain_text("15% of revenue or more")
        press(analyst, "Save")
        follow(analyst, "Universe, calendar and currency")
        analyst.get_by_label("Universe").select_option("house-list")
        press(analyst, "Save")
        press(analyst, "Remove Worst scores in the industry group")
        expect(analyst.get_by_role("heading", name="4 differences from the base")).to_be_visible()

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
        assert analyst.faults + approver.faults == []
