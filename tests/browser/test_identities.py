"""An analyst splits a security and joins a line to a company, and mends a misread import, in Chromium."""

from functools import partial

import pytest
from playwright.sync_api import expect

from indexapp.quality.checking import check_data
from tests.browser.people import confirm, press
from tests.closes.market import MAY_7, prices
from tests.identities.released.storing import upgrade

pytestmark = pytest.mark.django_db(transaction=True)


def settled(desk, page, button):
    with page.expect_navigation():
        press(page, button)
    # The page reloads itself when its job ends, so it is left meanwhile.
    address = page.url
    page.goto("about:blank")
    desk.run_jobs()
    page.goto(address)


def test_a_split_and_a_join_show_their_effect_before_they_are_stored(live, visit):
    live.add(prices=prices(MAY_7, D=11))
    page = visit("analyst", "/data/security/?id=D")

    settle = partial(settled, live, page)

    def fill(heading, **fields):
        page.get_by_text(heading, exact=True).click()
        form = page.get_by_role("form", name=heading)
        for label, text in fields.items():
            form.get_by_label(label).fill(text)
        return form

    def fits_a_phone():
        page.set_viewport_size({"width": 360, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.set_viewport_size({"width": 1400, "height": 900})

    page.get_by_role("link", name="Identity").click()
    expect(page.get_by_role("row", name="Ticker D")).to_contain_text("New York Stock Exchange, US")
    given = {"First day": "2025-05-07", "Name of the new": "Dunlin", "Its CUSIP": "123456780", "Reason": "Reused"}
    form = fill("Split at a date", **given)
    press(page, "Preview")
    expect(form).to_contain_text("This is no CUSIP")
    fits_a_phone()
    form.get_by_label("Its CUSIP").fill("")
    settle("Preview")
    expect(page.get_by_role("region", name="The daily close")).to_contain_text("The largest change is -0.596%")
    expect(page.get_by_role("group", name="Indices that hold these lines")).to_contain_text("S&P 500 ESG Index")
    fits_a_phone()
    settle("Make this change")
    split = page.url
    page.get_by_role("link", name="D~2").click()
    expect(page.get_by_role("row", name="Name Dunlin")).to_contain_text("2025-05-07")
    page.goto(split)
    confirm(page, "Withdraw", Reason="It was one company after all")
    live.run_jobs()

    page.goto("/data/security/identity/?id=E")
    fill("Join another company", **{"A line of that company": "A", "Reason": "A second class"})
    settle("Preview")
    expect(page.get_by_role("region", name="Rebalances")).to_contain_text("15.00% of the index would change hands")
    fits_a_phone()
    settle("Make this change")
    page.goto("/data/security/identity/?id=A")
    expect(page.get_by_role("group", name="other lines").get_by_role("row")).to_have_count(2)
    expect(page.get_by_role("group", name="Changes of identity")).to_contain_text("A second class")
    fits_a_phone()


def test_a_misread_import_is_mended_as_its_finding_says(empty_desk, visit):
    record = upgrade(empty_desk, "market")[2]
    page = visit("analyst", "/data/findings/?kind=misread_import")
    page.get_by_role("link", name="Misread import").click()
    finding = page.url
    expect(page.get_by_text("VXL GY is unmatched")).to_be_visible()
    page.get_by_role("link", name=f"import {record.pk}").click()
    settled(empty_desk, page, "Read again")
    expect(page.get_by_text("1 stored row will be cancelled")).to_be_visible()
    settled(empty_desk, page, "Import")
    check_data()
    page.goto(finding)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Cured")
