import pytest

from tests.committee import EFFECTIVE, csv_rows
from tests.engine.markets import Line, Sample
from tests.rebalances.test_pages import charts_on


def test_the_page_shows_which_limit_binds_with_the_weight_before_and_after(empty_desk, page):
    """One company in each of twelve industry groups. The first is 45 of 100, and the cap is 10%."""
    groups = ("1010", "1510", "2010", "2020", "2030", "2510", "2520", "2530", "3020", "3510", "4010", "4510")
    lines = [Line(f"S{n}", size=5 if n else 45, gics=gics, currency="ZAR") for n, gics in enumerate(groups)]
    empty_desk.load(Sample(*lines).new_list("2018-01-02", [line.id for line in lines], "sp-south-africa-dsw-capped"))
    rebalance = empty_desk.draft(EFFECTIVE, "south-africa-capped-esg")
    address, session = f"{rebalance.get_absolute_url()}limits/", page(empty_desk.analyst)
    first, second, *_ = csv_rows(session.get(f"{address}?export=csv").content)
    assert [float(row[name]) for row in (first, second) for name in ("weight_before", "weight")] == pytest.approx(
        [0.45, 0.1, 0.05, 0.9 / 11]
    )
    assert ("10%" in first["bound_by"], second["bound_by"]) == (True, "")
    assert "1 of 12 constituents" in session.get(f"{address}?binding=Binds").text


def test_the_esg_tab_shows_the_potential_realised_and_a_measure_of_the_users_own(desk, page):
    desk.add(
        company_measures="date,company_id,name,value\n2025-01-02,A,board_women_pct,50\n2025-01-02,E,board_women_pct,0\n"
    )
    response = page(desk.analyst).get(f"{desk.draft().get_absolute_url()}esg/")
    parent = 9005 / 123
    assert response.context["esg"]["score"]["potential_realised"] == pytest.approx((72.7 - parent) / (95 - parent))
    (measure,) = response.context["esg"]["measures"]
    assert (measure["index"], measure["parent"], measure["index_coverage"]) == pytest.approx((50, 40, 0.4))
    assert "Board women pct" in response.text
    assert charts_on(response.text)[0]["data"][0]["y"] == ["Financials", "Information Technology"]
