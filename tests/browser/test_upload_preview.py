"""An upload's preview and the Data page while an index is live, in Chromium, on the small market."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import press
from tests.closes.market import MAY_7, prices

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def jobs_left_queued(monkeypatch):
    """The Data page needs the survey, but not what each of the indices lacks."""
    monkeypatch.setattr("indexapp.quality.survey_job.index_ids", list)
    return []


def test_a_preview_shows_dates_and_holds_and_the_data_page_what_is_late(live, visit):
    page = visit("analyst", "/data/upload/")
    close = page.get_by_role("region", name="The daily close")

    def settle(button):
        with page.expect_navigation():
            press(page, button)
        # The page reloads itself when its job ends, so it is left meanwhile.
        address = page.url
        page.goto("about:blank")
        live.run_jobs()
        page.goto(address)

    def upload(**texts):
        page.goto("/data/upload/")
        files = [
            {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()
        ]
        page.get_by_label("Files").set_input_files(files)
        settle("Preview")

    upload(prices=prices(MAY_7, D=100) + "2025-05-06,A,10.1\n2052-05-07,B,10\n")
    expect(page.get_by_text("Dated 2025-05-06 to 2052-05-07")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text("row 10: 1 row is dated in the future, on 2052-05-07")
    expect(close).to_contain_text("S&P 500 ESG Index would be held on 2025-05-07.")
    expect(close).to_contain_text("from 10 on 2025-05-06 to 100 on 2025-05-07")
    expect(close).to_contain_text("What it published for 2025-05-06 would change.")
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size({"width": 1400, "height": 900})

    page.get_by_text("How the file is read").click()
    page.get_by_label("Dataset").select_option(label="Second source's closes")
    settle("Apply answers")
    expect(page.get_by_role("rowheader", name="Second source's closes")).to_be_visible()
    expect(close).to_contain_text("No live index would be held")
    live.add(fx="date,currency,per_usd\n2025-05-05,EUR,0.9\n2025-05-06,EUR,9\n")
    page.reload()
    expect(close).to_contain_text("Other data has been imported or withdrawn since")
    settle("Import")

    page.goto("/data/")
    expect(page.get_by_role("row", name="Prices prices")).to_contain_text("Late")
    expect(page.get_by_role("row", name="FX rates")).to_contain_text("No live index uses it")
    expect(page.get_by_role("row", name="Second source's closes")).to_contain_text("rows dated up to 2052-05-07")
    page.goto("/data/findings/")
    page.get_by_role("link", name="FX jump").click()
    expect(page.get_by_text("as if the decimal point had moved")).to_be_visible()
