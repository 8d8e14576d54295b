"""An analyst chooses a file that is too large."""

from playwright.sync_api import expect

from methodologies.data import limits
from tests.browser.people import press


def test_a_file_over_the_limit_is_refused_as_it_is_chosen_and_by_the_server(visit, analyst, tmp_path, monkeypatch):
    large, small = tmp_path / "prices.csv", tmp_path / "shares.csv"
    large.write_bytes(b"1" * 3 * limits.MB)
    small.write_text("date\n")
    monkeypatch.setattr(limits, "FILE_BYTES", 2 * limits.MB)
    page = visit(analyst.username, "/data/upload/")
    page.get_by_label("Files").set_input_files([small, large])
    expect(page.get_by_role("alert")).to_have_text("prices.csv has 3 MB; the limit is 2 MB. Compress or split it.")
    press(page, "Preview")
    expect(page.get_by_role("heading", name="Upload data")).to_be_visible()
    page.get_by_label("Files").set_input_files(small)
    expect(page.get_by_role("alert")).to_have_count(0)

    # As from a page that was opened before the limit was lowered.
    large.write_bytes(b"1" * 2 * limits.MB)
    monkeypatch.setattr(limits, "FILE_BYTES", limits.MB)
    page.get_by_label("Files").set_input_files(large)
    press(page, "Preview")
    expect(page.get_by_text("prices.csv has more than 1 MB, which is the limit")).to_be_visible()
    page.get_by_role("link", name="Open the page again").click()
    expect(page.get_by_role("heading", name="Upload data")).to_be_visible()
