from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy.stats import norm

from methodologies import CalculationError, backtest, event_on, load_definition, rebalance, with_overrides
from tests.engine.capping.desk import exactly, final, verdicts
from tests.engine.demo.world import UNTIL, demo_market
from tests.engine.markets import BANKS, ENERGY, START, Line, Sample, excluded

INSURERS = "40301010"
UNCAPPED = {"caps.stock_cap_pct": 100}
# Three evenly spaced quantiles have z-scores of -1, 0 and 1, and so tilt scores of 1/2, 1 and 2.
LOW, MIDDLE, HIGH = 20, 50, 80


def chile(*lines):
    local = (replace(line, currency="CLP", lists=("sp-ipsa",)) for line in lines)
    made = Sample(*local, padding=False, days=["2021-05-31", "2022-05-31", "2023-05-31"])
    return made.add("designations", date=START, company_id=lines[0].company or "A", name="state_owned", value="false")


def tilted(made, effective=date(2021, 6, 18), overrides=UNCAPPED):
    definition = with_overrides(load_definition("ipsa-esg-tilted"), overrides, effective)
    return rebalance(definition, made.market(), event_on(definition, effective))


def test_the_schedule_gives_the_papers_dates():
    definition = load_definition("ipsa-esg-tilted")
    for effective in (date(2017, 6, 16), date(2021, 6, 18)):
        event = event_on(definition, effective)
        assert event.reference_date == event.price_date == date(effective.year, 5, 31)


def test_weights_are_tilted_inside_groups_that_keep_their_parent_weight():
    result = tilted(chile(Line("A", 40, LOW), Line("B", 20, HIGH), Line("C", 40, MIDDLE, ENERGY)))
    assert final(result) == exactly([0.2, 0.4, 0.4])
    reason, figures = result.explanations().set_index(["security_id", "rule"]).loc["B", "tilt-score"][2:4]
    assert reason.endswith("its z-score is 1.0000. Its tilt score is 2.0000.")
    assert dict(figures)["Inverse normal"] == "0.8416"


def test_scores_are_clamped_and_each_company_counts_once():
    lines = Line("A", score=100), Line("A2", company="A"), Line("B", score=0), Line("C", score=70)
    normal = norm.ppf([0.995, 0.005, 0.7])
    z = (normal - normal.mean()) / normal.std(ddof=1)
    assert verdicts(tilted(chile(*lines)), "tilt-score")["z"].tolist() == exactly(z[[0, 0, 1, 2]])


def test_an_excluded_company_still_sets_its_groups_weight_and_lowest_z_score():
    lines = Line("A", 20, LOW, status="non_compliant"), Line("B", 20, HIGH), Line("C", 20, None)
    assert final(tilted(chile(*lines, Line("D", 40, MIDDLE, ENERGY)))) == exactly([0.48, 0.12, 0.4])


def test_the_lowest_z_score_is_the_groups_own_or_else_zero():
    lines = Line("A", score=HIGH), Line("B", score=None), Line("C", score=LOW, gics=BANKS)
    result = tilted(chile(*lines, Line("D", score=MIDDLE, gics=BANKS), Line("E", score=None, gics=ENERGY)))
    assert verdicts(result, "tilt-score")["z"].tolist() == exactly([1, 1, -1, 0, 0])


@pytest.mark.parametrize(
    ("second_insurer", "groups"),
    [
        (Line("D", gics=INSURERS), {"Banks", "Insurance"}),
        (Line("D", gics=INSURERS, status="non_compliant"), {"Banks", "Insurance"}),
        (Line("D", gics=INSURERS, score=None), {"Financials"}),
        (Line("D", gics=INSURERS, company="C"), {"Financials"}),
        (Line("D", gics="40201020", score=None), {"Financials"}),
    ],
)
def test_a_sector_is_one_group_if_an_industry_group_has_under_two_scores(second_insurer, groups):
    result = tilted(chile(Line("A", gics=BANKS), Line("B", gics=BANKS), Line("C", gics=INSURERS), second_insurer))
    assert set(result.measures["tilting-group"]) == groups


def test_a_group_with_nobody_eligible_gives_its_weight_to_the_others():
    lines = Line("A", 60, LOW), Line("B", 20, HIGH, BANKS), Line("C", 20, MIDDLE, ENERGY, status="non_compliant")
    result = tilted(chile(*lines))
    assert final(result) == exactly([0.75, 0.25])
    assert any("Energy has no eligible company, so its 20.00%" in notice.text for notice in result.notices)


@pytest.mark.parametrize("scores", [(70, 70), (70, None)])
def test_scores_that_do_not_differ_tilt_nothing(scores):
    result = tilted(chile(Line("A", 30, scores[0]), Line("B", 70, scores[1])))
    assert final(result) == exactly([0.3, 0.7])
    assert any("no weight is tilted" in notice.text for notice in result.notices)


@pytest.mark.parametrize(
    ("facts", "rule"),
    [
        ({"category": "thermal_coal_power", "revenue": 4.99, "ownership": 60}, None),
        ({"category": "thermal_coal_power", "revenue": 5}, "business-activities"),
        ({"category": "thermal_coal_extraction", "revenue": 4.99}, None),
        ({"category": "thermal_coal_extraction", "revenue": 5}, "business-activities"),
        ({"category": "tobacco_retail", "revenue": 9.99, "ownership": 24.9}, None),
        ({"category": "tobacco_retail", "revenue": 10}, "business-activities"),
        ({"category": "tobacco_related", "revenue": 9.99}, None),
        ({"category": "tobacco_related", "revenue": 0, "ownership": 25}, "business-activities"),
        ({"category": "tobacco_production", "revenue": 0}, None),
        ({"category": "tobacco_production", "revenue": 0.01}, "business-activities"),
        ({"category": "controversial_weapons_tailor_made"}, "business-activities"),
        ({"category": "controversial_weapons_other", "revenue": 50}, None),
        ({"category": None}, "business-activities"),
        ({"status": "watchlist"}, None),
        ({"status": "non_compliant"}, "global-compact"),
        ({"status": None}, "global-compact"),
    ],
)
def test_the_screens(facts, rule):
    assert excluded(tilted(chile(Line("A"), Line("B", **facts)))).get("B") == rule


def test_a_removed_company_misses_one_rebalance():
    made = chile(Line("A"), Line("B"))
    made.add("designations", date="2021-09-01", company_id="B", name="msa_removed", value="true")
    days = date(2021, 6, 18), date(2022, 6, 17), date(2023, 6, 16)
    assert [excluded(tilted(made, day)) for day in days] == [{}, {"B": "msa-bar"}, {}]


def test_the_stock_and_business_group_caps_hold_together():
    made = chile(Line("A", 30), Line("B", 10), Line("C", 20), *(Line(f"S{n}", 5) for n in range(8)))
    for company in "AB":
        made.add("designations", date=START, company_id=company, name="business_group", value="North")
    made.add("designations", date="2021-06-01", company_id="C", name="business_group", value="North")
    result = tilted(made, overrides={})
    assert final(result) == exactly([0.15, 0.1, 0.15, *[0.075] * 8])
    assert verdicts(result)["bound_by"][:2].tolist() == ["15% stock cap", "25% cap on Business group North"]


def test_six_stocks_cannot_meet_the_cap():
    with pytest.raises(CalculationError, match=r"15% stock cap on 6 securities .* 90% in all"):
        tilted(chile(*map(Line, "ABCDEF")), overrides={})


def test_it_back_tests_on_the_demo_market():
    definition = load_definition("ipsa-esg-tilted")
    results = backtest(definition, demo_market(), definition.base_date, UNTIL).results
    full = [result for result in results if result.event.kind.adds]
    assert [result.event.effective_date.year for result in full] == list(range(2017, 2027))
    largest = []
    for result in full:
        weights, groups = result.constituents["weight"], result.measures["business-group"]
        assert weights.max() <= 0.15 + 1e-10
        assert result.explanations()["reason"].str.endswith(".").all()
        largest.append(weights.groupby(groups[groups != ""]).sum().max())
    assert np.max(largest) == exactly(0.25)
