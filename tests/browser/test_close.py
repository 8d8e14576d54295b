"""A held day, its release, a retraction and a VIX correction in a browser, on the small market."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from indexapp.closes.models import Release
from indexapp.marketdata.services import withdraw
from indexapp.signing.models import Signature
from indexapp.volatility.models import VixValue
from tests.browser.people import confirm, press
from tests.closes.market import MAY_6, MAY_7, levels, prices, two_indices, upload
from tests.engine.volatility import chains

pytestmark = pytest.mark.django_db(transaction=True)


def enter_signs_nothing(page, name):
    before = Signature.objects.count()
    press(page, name)
    dialog = page.get_by_role("dialog")
    page.keyboard.press("Enter")
    dialog.get_by_label("Reason").fill("Checked")
    for field in (dialog.get_by_label("Reason"), dialog.get_by_role("checkbox").first):
        field.press("Enter")
    dialog.get_by_role("button", name="Cancel").click()
    page.reload()
    assert Signature.objects.count() == before


def test_a_held_day_is_released_for_both_indices_and_retracted_when_its_prices_are_withdrawn(empty_desk, visit):
    desk = two_indices(empty_desk)
    record = upload(desk, desk.analyst, prices=prices(MAY_7, C=20, A=10.1))
    page = visit("approver", "/")
    expect(page.get_by_text("2 are held back")).to_be_visible()
    page.get_by_role("link", name="Close board").click()
    expect(page.get_by_role("row").filter(has_text="S&P 500 ESG")).to_contain_text("C Inc. +100.0%")
    page.get_by_role("link", name="See the cause and the way out").click()
    expect(page.locator(".notices .warning").first).to_contain_text("It moves the level by 900.0 bp")
    enter_signs_nothing(page, "Release")
    confirm(page, "Release", Reason="A takeover bid")
    expect(page.get_by_text("Released. The close is running again.")).to_be_visible()
    desk.run_jobs()
    expect(page.get_by_text("Released by approver: A takeover bid").first).to_be_visible()
    assert (Release.objects.count(), levels()[MAY_7]) == (2, pytest.approx(109.4))

    withdraw(desk.analyst, record, "The wrong day's file")
    desk.run_jobs()
    page.goto("/")
    page.get_by_role("link", name="Decide", exact=True).click()
    expect(page.get_by_role("main")).to_contain_text("analyst withdrew import")
    enter_signs_nothing(page, "Retract")
    confirm(page, "Retract", Reason="The file was wrong")
    expect(page.get_by_text("Your decision is recorded.")).to_be_visible()
    desk.run_jobs()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Retracted")
    assert max(levels()) == MAY_6

    page = visit("analyst", "/close/indices/sp500-esg/limits/")
    page.get_by_label("Every day, until it is signed").check()
    page.get_by_label("Reason").fill("A new vendor")
    press(page, "Submit for approval")
    expect(page.get_by_text("Otherwise: Off")).to_be_visible()


def test_enter_does_not_restate_a_vix_value(empty_desk, visit):
    empty_desk.add(**{name: frame.to_csv(index=False) for name, frame in chains.frames(chains.snapshot()).items()})
    corrected = pd.DataFrame([(chains.TIME, chains.NEAR, 90, "put", 2, 3)], columns=chains.QUOTE_COLUMNS)
    empty_desk.add(option_quotes=corrected.to_csv(index=False))
    page = visit("approver", "/indices/b3-ibovespa-vix/")
    page.get_by_role("link", name="Review correction").click()
    enter_signs_nothing(page, "Restate")
    confirm(page, "Restate", Reason="The exchange corrected it")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Restated")
    page.goto(f"/indices/vix-values/{VixValue.objects.get(revision=2).pk}/")
    expect(page.get_by_role("heading", name="From the two terms to the value")).to_be_visible()
