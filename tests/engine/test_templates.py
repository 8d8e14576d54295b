"""The templates of own indices, on the demo market."""

from datetime import date

import pytest

from methodologies import DefinitionError, event_on, rebalance
from methodologies.definitions.templates import index_templates, template_definition
from tests.engine.demo.world import demo_market

JUNE, REFERENCE = date(2025, 6, 20), date(2025, 5, 30)
LOW_IMPACT = ("2020", "2530", "3510", "4010", "4020", "4030", "4510", "50")


def run(template, parent):
    index = template_definition(template, parent, id="ours", name="Ours")
    return rebalance(index, demo_market(), event_on(index, JUNE))


def measure(lines, name):
    rows = demo_market().as_of("company_measures", REFERENCE)
    return lines["company_id"].map(rows[rows["name"] == name].set_index("company_id")["value"])


def test_the_templates_are_listed_and_an_unknown_one_names_them():
    assert [each.id for each in index_templates()] == ["climate-transition", "paris-aligned", "top-by-score"]
    with pytest.raises(DefinitionError, match="The templates are climate-transition, paris-aligned and top-by-score"):
        template_definition("../catalogue/esg/sp500-esg", "sp500")


@pytest.mark.parametrize("parent", ["sp500", "sp-global-1200"])
@pytest.mark.parametrize(("template", "share"), [("climate-transition", 0.7), ("paris-aligned", 0.5)])
def test_a_climate_template_meets_the_minimum_standards(template, share, parent):
    lines = run(template, parent).lines
    intensity, own, parents = measure(lines, "ghg_intensity"), lines["weight"], lines["parent_weight"]
    assert (own * intensity).sum() <= share * (parents * intensity).sum() / parents[intensity.notna()].sum() + 1e-6
    high = ~lines["gics"].str.startswith(LOW_IMPACT)
    assert own[high].sum() >= parents[high].sum() - 1e-9
    assert not own[lines["gics"].str.startswith("302030")].any()
    fossil = (measure(lines, "oil_revenue_pct") >= 10) | (measure(lines, "gas_revenue_pct") >= 50)
    fossil |= measure(lines, "high_carbon_power_revenue_pct") >= 50
    assert own[fossil].any() == (template == "climate-transition")


def test_the_score_template_takes_the_best_fifty():
    lines = run("top-by-score", "sp500").lines
    score, held = measure(lines, "research_score"), lines["status"] == "in"
    assert (held.sum(), lines["weight"].max()) == (50, pytest.approx(0.05))
    assert score[held].min() >= score[lines["rule"].eq("selection") & ~held].max()
