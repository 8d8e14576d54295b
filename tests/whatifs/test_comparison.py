import math
import subprocess
import sys

import pandas as pd
import pytest

from indexapp.whatifs import drafts
from indexapp.whatifs.services import editing
from tests.closes.market import daily_sample
from tests.committee import WEIGHTS, csv_rows, sample
from tests.whatifs.steps import NARROW, NARROW_WEIGHTS, compared


def test_the_figures_match_a_calculation_by_hand(empty_desk, api, page, auditor):
    """A gains 10% on 2024-06-03, and B is screened out in 2025. Nothing else moves."""
    market = sample(days=pd.bdate_range("2024-03-01", "2025-05-06").strftime("%Y-%m-%d"))
    for row in market.rows["prices"]:
        row["close"] = 11 if row["security_id"] == "A" and row["date"] >= "2024-06-03" else 10
    empty_desk.load(market.add("involvement", date="2025-03-03", company_id="B", category="oil_sands", revenue_pct=9))
    analyst = api(empty_desk.analyst)
    url = f"/api/v1/what-ifs/{analyst.post('/api/v1/what-ifs/', {'base': 'sp500-esg'}).data['id']}/"
    assert analyst.patch(url, {"changes": NARROW}).status_code == 200
    assert analyst.post(f"{url}compare/").data["status"] == "queued"
    empty_desk.run_jobs()

    found = analyst.get(f"{url}comparison/").data["figures"]
    base, whatif = found["base"], found["whatif"]
    assert (found["first_day"], found["last_day"]) == ("2024-04-30", "2025-05-06")
    assert (base["total_return"], whatif["total_return"]) == pytest.approx((4 / 100, 4 / 85))
    # One difference d among n returns has a sample deviation of d over the root of n. New York had 254 sessions.
    annual = math.sqrt(252 / 254)
    assert found["between"]["tracking_error"] == pytest.approx((4 / 85 - 4 / 100) * annual)
    assert whatif["tracking_error"] == pytest.approx((4 / 85 - 4 / 123) * annual)
    assert whatif["events"][0]["esg_score"] == pytest.approx((40 * 90 + 22 * 80 + 23 * 40) / 85)
    # Without B, software's 104 is covered by A 44, C 9 and D 6 in the what-if; the base also takes E's 10.
    assert whatif["esg_score"] == pytest.approx((44 * 90 + 9 * 70 + 6 * 60 + 23 * 40) / 82)
    assert whatif["turnover"] == pytest.approx(22 / 89)
    assert found["between"]["turnover"] == pytest.approx(10 / 92)
    lines = {row["security_id"]: row for row in analyst.get(f"{url}constituents/").data["results"]}
    assert {name: row["change"] for name, row in lines.items()} == dict.fromkeys("ACDG", "kept") | {"E": "deletion"}
    assert lines["E"]["base"] == pytest.approx(10 / 92) and "60%" in lines["E"]["reason"]
    shown = page(auditor).get(url.removeprefix("/api/v1") + "comparison/")
    assert len(shown.context["charts"]) == 7 and "4.71%" in shown.text


def test_another_universe_runs_where_the_base_cannot(empty_desk):
    empty_desk.load(daily_sample().new_list("2018-01-02", "ABG", "house-list"))
    whatif = editing.clone(empty_desk.analyst, "canada-esg")
    editing.edit(empty_desk.analyst, whatif, lambda draft: drafts.with_settings(draft, {"parent": "house-list"}))
    figures = compared(empty_desk, whatif).figures
    assert figures["base"] is None and "sp-canada-largemidcap" in figures["base_error"]
    assert (figures["whatif"]["parent"], figures["whatif"]["constituents"]) == ("house-list", 3)


def test_an_import_is_a_what_if_and_its_export_runs_on_the_command_line(desk, api, tmp_path):
    text = f"extends: sp500-esg\nid: narrow\nname: Narrow\nchanges: {NARROW}"
    created = api(desk.analyst).post("/api/v1/what-ifs/", {"yaml": text}).data
    assert (created["base"], created["status"], created["title"]) == ("sp500-esg", "draft", "Narrow")
    assert api(desk.analyst).get("/api/v1/indices/narrow/").status_code == 404
    assert desk.draft().run.constituents()["weight"].to_dict() == pytest.approx(WEIGHTS)
    (tmp_path / "narrow.yaml").write_bytes(api(desk.analyst).get(f"/api/v1/what-ifs/{created['id']}/yaml/").content)
    arguments = [tmp_path / "narrow.yaml", "--data", sample().folder(tmp_path / "market"), "--effective", "2025-04-30"]
    done = subprocess.run([sys.executable, "-m", "methodologies", "rebalance", *arguments], capture_output=True)
    held = {row["security_id"]: float(row["weight"]) for row in csv_rows(done.stdout) if row["status"] == "in"}
    assert held == pytest.approx(NARROW_WEIGHTS)
