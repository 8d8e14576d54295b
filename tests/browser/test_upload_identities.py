"""The preview asks about a ticker with another name, and offers its share classes to be refused."""

import pytest
from playwright.sync_api import expect

from indexapp.marketdata.snapshots import current_imports, market_of
from tests.browser.test_upload_grid import desk  # noqa: F401
from tests.engine.reading.downloads import ishares

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_reused_ticker_is_asked_about_and_a_proposed_company_is_refused(desk):  # noqa: F811
    page = desk.page
    desk.upload("old.csv", ishares(("VNT", "VINTNER BREWING CORP", "Materials", 3), day="Mar 20, 2018"))
    desk.settle("Import")
    twins = [(f"TWN{each}", f"TWIN INC CLASS {each}", "Financials", 3) for each in "AB"]
    desk.upload("new.csv", ishares(("VNT", "HALCYON ROBOTICS INC", "Industrials", 3), *twins))
    expect(page.get_by_text("Needs answers").first).to_be_visible()
    expect(page.get_by_text("but VNT is named VINTNER BREWING CORP").first).to_be_visible()
    expect(page.get_by_text("share classes of one company: TWNB with TWNA")).to_be_visible()
    page.get_by_label("Security for VNT").fill("new")
    page.get_by_text("How the file is read").click()
    expect(page.get_by_label("Company of TWNB")).to_have_value("TWNA")
    page.get_by_label("Company of TWNB").fill("own")
    desk.settle("Apply answers")
    desk.settle("Import")
    rows = market_of(current_imports()).table("securities")
    assert sorted(zip(rows["name"], rows["company_id"], strict=True)) == [
        ("HALCYON ROBOTICS INC", "VNT.US"),
        ("TWIN INC CLASS A", "TWNA"),
        ("TWIN INC CLASS B", "TWNB"),
        ("VINTNER BREWING CORP", "VNT"),
    ]
