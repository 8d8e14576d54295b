"""What an index's page says of its base date and of a currency with no rates."""

import pytest
from playwright.sync_api import expect

from indexapp.indices.backtests import request_backtest
from tests.closes.market import daily_sample

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_backtest_says_where_its_base_value_is_and_which_currency_it_lacks(empty_desk, visit):
    empty_desk.load(daily_sample().new_list("2018-01-02", "ABCDG", "sp-canada-largemidcap"))
    asked = request_backtest(empty_desk.analyst, "canada-esg")
    assert empty_desk.settled(asked.job).error == ""
    page = visit("analyst", asked.get_absolute_url())
    expect(page.get_by_text("so it has the base value on its first day")).to_be_visible()
    page.get_by_label("Currency").select_option("CAD")
    expect(page.get_by_text("No levels in CAD.")).to_be_visible()
