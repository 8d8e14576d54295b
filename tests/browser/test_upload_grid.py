"""An awkward file from refusal to import on the preview's grid, and the next day's file with no clicks."""

import pytest
from playwright.sync_api import expect

from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import current_imports, market_of
from tests.browser.people import press

pytestmark = pytest.mark.django_db(transaction=True)


def valuation(day, count):
    """Row 5 is the header. The closes are 10.5, 11.5 and so on."""
    rows = [f"Q{at};Firm {at};{10 + at},5;{at * 7};{'0,25' if at == 1 else ''}" for at in range(count)]
    titles = ["Northbank custody report", f"Valuation as of {day}", "Name;Type;Currency;Status", ""]
    below = ["", "Cash accounts", "Account;Balance", "Main;1200,50"]
    return "\n".join([*titles, "Kürzel;<b>Titel</b>;Schluss;Stück;Dividende", *rows, *below, ""])


@pytest.fixture
def desk(empty_desk, visit, monkeypatch):
    monkeypatch.setattr(imported, "send", lambda sender, data_import: None)

    class Desk:
        page = visit("analyst", "/data/upload/")

        def settle(self, act):
            with self.page.expect_navigation():
                press(self.page, act) if isinstance(act, str) else act()
            # The page reloads itself when its job ends, so it is left meanwhile.
            address = self.page.url
            self.page.goto("about:blank")
            empty_desk.run_jobs()
            self.page.goto(address)

        def upload(self, name, text):
            self.page.goto("/data/upload/")
            self.page.get_by_label("Files").set_input_files(
                {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
            )
            self.settle("Preview")

    return Desk()


def test_an_awkward_file_is_mapped_once_and_the_next_needs_no_clicks(desk):
    page = desk.page
    heading = page.get_by_role("heading", level=1)

    def row(number):
        return page.locator(f"tr[data-row='{number}']")

    desk.upload("northbank.csv", valuation("3 March 2025", 200))
    expect(heading).to_contain_text("Refused")
    expect(row(5)).to_contain_text("<b>Titel</b>")
    expect(row(209)).to_contain_text("1200,50")
    page.get_by_label("Go to a row").fill("120")
    page.keyboard.press("Enter")
    expect(row(120)).to_contain_text("Firm 114")
    expect(page.get_by_label("Row 120 is the last")).to_be_focused()

    page.get_by_label("Row 205 is the last").check()
    page.get_by_label("Row 3 is the header").focus()
    page.keyboard.press("ArrowDown")
    expect(page.get_by_label("Header row")).to_have_value("5")
    expect(row(3)).to_contain_class("is-unread")
    expect(row(208)).to_contain_class("is-unread")
    expect(page.get_by_text("Not applied yet")).to_be_visible()
    desk.settle(lambda: page.keyboard.press("Enter"))

    page.get_by_label("Dataset").select_option(label="Prices")
    desk.settle("Apply answers")
    page.get_by_label("Read Kürzel as").select_option(label="Ticker")
    page.get_by_label("Read Schluss as").select_option(label="Close, as traded")
    expect(row(6).get_by_role("cell", name="10,5")).not_to_contain_class("is-unused")
    expect(row(6).get_by_role("cell", name="Firm 0")).to_contain_class("is-unused")
    page.get_by_label("Date", exact=True).fill("2025-03-03")
    desk.settle("Read it this way")
    expect(page.get_by_text("the column Dividende looks like dividends")).to_be_visible()
    page.get_by_role("link", name="Choose how to read it").click()
    expect(page.get_by_label("Read Dividende as")).to_be_focused()
    page.get_by_label("Read Dividende as").select_option(label="Dividends per share")
    desk.settle("Read it this way")
    expect(page.get_by_text("The table is rows 6 to 205 of 209, and 3 of 5 columns are read.")).to_be_visible()
    expect(page.get_by_text("The table ends at its first blank row.")).to_be_visible()
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.set_viewport_size({"width": 1400, "height": 900})
    desk.settle("Import")

    desk.upload("northbank (1).csv", valuation("4 March 2025", 230))
    expect(heading).to_contain_text("Ready")
    page.get_by_text("A saved mapping is used").click()
    expect(page.get_by_text("The date is the one in the title.")).to_be_visible()
    desk.settle("Import")
    market = market_of(current_imports())
    closes = market.table("prices").groupby("date")["close"].agg(["count", "max"])
    assert [(str(day.date()), *figures) for day, *figures in closes.itertuples()] == [
        ("2025-03-03", 200, 209.5),
        ("2025-03-04", 230, 239.5),
    ]
    assert list(market.table("corporate_actions")["amount"]) == [0.25, 0.25]

    page.goto("/data/imports/")
    page.get_by_role("link", name="saved mappings").click()
    desk.settle("Change")
    page.get_by_label("Read Stück as").select_option(label="Volume")
    desk.settle("Read it this way")
    desk.settle("Import")
    desk.upload("northbank.csv", valuation("5 March 2025", 3))
    expect(page.get_by_label("Read Stück as")).to_have_value("volume")
    page.get_by_text("A saved mapping is used").click()
    desk.settle("Forget it")
    expect(heading).to_contain_text("Refused")
    page.goto("/data/mappings/")
    expect(page.get_by_text("No mapping is saved")).to_be_visible()
