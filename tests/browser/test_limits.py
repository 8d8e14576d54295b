"""The Limits tab of an optimised index."""

import pytest
from playwright.sync_api import expect

from tests.rebalances.test_optimised import MARCH, adopt_low_carbon

pytestmark = pytest.mark.django_db(transaction=True)


def test_the_limits_that_bind_come_first_with_their_figures(empty_desk, visit):
    adopt_low_carbon(empty_desk)
    page = visit("analyst", f"{empty_desk.draft(MARCH, 'house').get_absolute_url()}limits/")
    rows = page.get_by_role("region", name="Limits on the index").locator("tbody tr")
    expect(rows.first.locator("th, td")).to_have_text(
        ["Cap of 32.2 on average Carbon (70% of the parent's)", "Binds", "46", "46", "32.2", "32.2"]
    )
    expect(rows.filter(has_text="55% stock cap")).to_contain_text("Does not bind")
    page.set_viewport_size({"width": 360, "height": 800})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
