"""Holdings that name no country or currency, from the questions about their new securities to the import."""

import pytest
from playwright.sync_api import expect

from indexapp.marketdata.snapshots import current_imports, market_of
from tests.browser.test_upload_grid import desk as desk
from tests.engine.reading.funds import FUNDS

pytestmark = pytest.mark.django_db(transaction=True)


def test_holdings_ask_only_for_what_their_new_securities_lack(desk):
    page = desk.page
    desk.upload("holdings.csv", FUNDS["vanguard-us"].text())
    expect(page.get_by_text("Vanguard holdings").first).to_be_visible()
    page.get_by_label("Universe").fill("world")
    page.get_by_label("Float shares").select_option("held")
    desk.settle("Apply answers")

    expect(page.get_by_text("does not give the currency of the new MWE").first).to_be_visible()
    page.get_by_text("How the file is read").click()
    page.get_by_label("Currency of MWE").fill("EUR")
    desk.settle("Apply answers")

    expect(page.get_by_text("(Fixed income, as of 03/17/2023) is not read")).to_be_visible()
    desk.settle("Import")
    market = market_of(current_imports())
    assert market.table("securities").set_index("ticker")["currency"].to_dict() == {"HBRO": "USD", "MWE": "EUR"}
    assert sorted(market.table("shares")["shares"]) == [4_200, 12_500]
