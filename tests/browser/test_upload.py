"""From downloaded files to a draft rebalance, in Chromium, on an empty instance."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import press, sign_in
from tests.committee import csv_rows
from tests.engine.reading.downloads import ishares, workbook
from tests.instance.running import running_instance

TECH = "Information Technology"
HOLDINGS = [
    ("AAAA", "ALPHA INC CLASS A", TECH, 30_000),
    ("AAAB", "ALPHA INC CLASS B", TECH, 10_000),
    ("BRVB", "<b>BRAVO</b> CLASS B", TECH, 22_000),
    *[(name, f"{name} CORP", TECH, size * 1000) for name, size in (("C", 9), ("D", 6), ("E", 10), ("F", 13))],
    ("NA", "NATIONAL BANK", "Financials", 23_000),
]
TICKERS = [row[0] for row in HOLDINGS]
COMPANIES = [each for each in TICKERS if each != "AAAB"]
# Software is 100. F burns coal, and E has the worst score of six; Alpha, Bravo and C reach 71, and D brings 77.
WEIGHTS = {"AAAA": 0.30, "AAAB": 0.10, "BRVB": 0.22, "C": 0.09, "D": 0.06, "NA": 0.23}
FILES = {
    "IVV_holdings.csv": ishares(*HOLDINGS),
    "classification.csv": "Symbol,GICS Sub-Industry\nNA,Regional Banks\n"
    + "".join(f"{each},Application Software\n" for each in COMPANIES[:-1]),
    "closes.csv": ";".join(["Date", *TICKERS]) + "".join(f"\n{day}/03/2025" + ";12,5" * 8 for day in (28, 31)),
    "vendor.xlsx": workbook(
        [
            ["Kennung", "Note"],
            *zip(["AAAB", "BRV.A", "C", "D", "E", "F", "NA"], [90, 80, 70, 60, 50, 95, 40], strict=True),
        ]
    ),
    "pi_2025-02-28.csv": "Ticker,Thermal Coal Power Generation-Level of Involvement Id\n"
    + "".join(f"{each},{2 if each == 'F' else 0}\n" for each in COMPANIES),
    "gss-2025-02-28.csv": "Ticker,Status\n" + "".join(f"{each},Compliant\n" for each in COMPANIES),
}


def apply_answers(page):
    """Returns when the new preview is there."""
    job = page.locator("input[name=job]").input_value()
    press(page, "Apply answers")
    expect(page.locator("input[name=job]")).not_to_have_value(job)


def test_an_empty_instance_goes_from_downloads_to_a_draft_rebalance(browser, tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    with running_instance(tmp_path / "home", "--empty") as instance:
        page = sign_in(browser, instance, "analyst")
        page.goto("/rebalances/")
        page.get_by_role("link", name="Upload", exact=True).click()
        page.get_by_label("Files").set_input_files([tmp_path / name for name in FILES])
        press(page, "Preview")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Needs answers")

        holdings, closes, scores, levels = (
            page.get_by_role("region", name=name)
            for name in ("IVV_holdings.csv", "closes.csv", "vendor.xlsx", "pi_2025-02-28.csv")
        )
        holdings.get_by_text("How the file is read").click()
        holdings.get_by_label("Universe").fill("sp500, sp-global-largemidcap, sp-global-1200")
        levels.get_by_text("How the file is read").click()
        levels.get_by_label("Read by").select_option("any")
        closes.get_by_label("Dataset").select_option("prices")
        scores.get_by_label("Dataset").select_option("esg_scores")
        apply_answers(page)
        scores.get_by_label("Read Kennung as").select_option("ticker")
        scores.get_by_label("Read Note as").select_option("score")
        scores.get_by_label("Date", exact=True).fill("2025-02-28")
        apply_answers(page)
        expect(page.get_by_text("1 row will be left out")).to_be_visible()
        scores.get_by_label("Security for BRV.A").fill("BRVB")
        apply_answers(page)
        expect(page.get_by_text("will be left out")).to_have_count(0)
        press(page, "Import")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Import 1")

        page.goto("/rebalances/")
        page.get_by_role("link", name="Prepare a rebalance").click()
        page.get_by_label("Event").select_option("2025-04-30")
        press(page, "Calculate")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Draft")
        expect(page.get_by_role("link", name="<b>BRAVO</b> CLASS B").first).to_be_visible()
        rows = csv_rows(page.request.get("/api/v1/rebalances/1/proforma.csv").body())
        assert {row["security_id"]: float(row["weight"]) for row in rows} == pytest.approx(WEIGHTS)
        page.get_by_role("link", name="Exclusions").click()
        expect(page.get_by_text("at level 2, 5% to 10% of revenue; the limit is 5%.").first).to_be_visible()
        assert page.faults == []
