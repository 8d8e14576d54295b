import json
import re

import plotly.graph_objects as go
import pytest

from tests.committee import csv_rows, sample

TABS = ("", "weights/", "exclusions/", "securities/", "exposure/", "record/", "security/?id=A")
HOSTILE = '=1+1<b onmouseover="x">'


def charts_on(text):
    return [json.loads(spec) for spec in re.findall(r'<script type="application/json">(.*?)</script>', text)]


def test_a_security_shows_every_rule_with_its_figures_and_its_data_row(desk, page):
    text = page(desk.analyst).get(f"{desk.draft().get_absolute_url()}security/?id=F").text
    assert "Thermal coal power is 12% of revenue; the limit is 5%." in text
    assert re.search(r"involvement\.csv of import \d+, row 7", text)
    assert "The ESG score is 95." in text
    assert "Not applied" in text


def test_charts_are_valid_plotly_and_hold_the_sector_weights(desk, page):
    charts = charts_on(page(desk.analyst).get(f"{desk.draft().get_absolute_url()}exposure/").text)
    proforma, parent = next(go.Figure(chart) for chart in charts).data
    assert dict(zip(proforma.y, proforma.x, strict=True)) == {"Information Technology": 0.77, "Financials": 0.23}
    assert parent.x == pytest.approx((100 / 123, 23 / 123))
    assert [len(go.Figure(chart).data) for chart in charts] == [2, 1, 2, 1]


def test_the_export_is_the_current_view(desk, page):
    address = f"{desk.draft().get_absolute_url()}weights/?export=csv"

    def ids(query):
        return [row["security_id"] for row in csv_rows(page(desk.analyst).get(address + query).content)]

    assert ids("") == ["A", "G", "B", "C", "D"]
    assert ids("&sort=esg_score&sector=Information+Technology") == ["D", "C", "B", "A"]
    assert ids("&q=g+inc") == ["G"]
    assert ids("&sort=nonsense&q=%00(") == []


def test_a_button_appears_only_for_those_who_may_press_it(desk, page, auditor, make_user):
    rebalance = desk.submitted()

    def steps(user):
        text = page(user).get(rebalance.get_absolute_url()).text
        return set(re.findall(rf'action="/rebalances/{rebalance.pk}/(\w+)/"', text))

    assert steps(desk.analyst) == {"recalculate", "withdraw"}
    assert steps(desk.approver) == {"approve", "reject"}
    assert steps(auditor) == set()


def test_a_refusal_says_why(desk, page):
    address = desk.submitted().get_absolute_url()
    response = page(desk.approver).post(f"{address}approve/", {"result_hash": "old"}, follow=True)
    assert "review it again" in response.text


def test_new_data_is_flagged_on_the_page(desk, page):
    address = desk.submitted().get_absolute_url()
    desk.add(gss="date,company_id,status\n2025-03-03,D,non_compliant\n")
    for tab in ("", "weights/"):
        assert "The latest data would change this result" in page(desk.approver).get(address + tab).text


def test_a_name_from_a_file_stays_text(empty_desk, page):
    market = sample()
    market.rows["securities"][0]["name"] = HOSTILE
    empty_desk.load(market)
    address, session = empty_desk.draft().get_absolute_url(), page(empty_desk.analyst)
    for tab in TABS:
        response = session.get(address + tab)
        assert response.status_code == 200 and "<b onmouseover" not in response.text
    assert "=1+1&lt;b" in session.get(address).text
    assert csv_rows(session.get(f"{address}weights/?export=csv").content)[0]["name"] == f"'{HOSTILE}"


def test_the_form_offers_the_latest_reconstitution_that_has_prices_and_starts_it(desk, page):
    session = page(desk.analyst)
    assert re.search(r'value="\d{4}-04-\d\d" selected', session.get("/rebalances/new/").text)
    response = session.post("/rebalances/new/", {"form": "scheduled", "effective_date": "2025-04-30"}, follow=True)
    assert "Calculating" in response.text
