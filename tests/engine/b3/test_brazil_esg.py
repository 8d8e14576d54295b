from datetime import date

import pytest

from methodologies import CalculationError, Decisions, Removal, backtest, events_between, load_definition
from tests.engine.b3.exchange import LONG_AGO, Exchange, Stock, held, stocks, verdicts
from tests.engine.markets import excluded, weights

INDEX = "b3-brazil-esg"


def market(*extra, effective="2025-04-30", count=20):
    return Exchange(INDEX, effective, *stocks(count), *extra)


def test_the_schedule():
    events = events_between(load_definition(INDEX), date(2025, 1, 1), date(2025, 12, 31))
    assert [(each.kind, str(each.reference_date), str(each.effective_date)) for each in events] == [
        ("reweighting", "2024-12-30", "2025-01-31"),
        ("reconstitution", "2025-03-31", "2025-04-30"),
        ("reweighting", "2025-06-30", "2025-07-31"),
        ("reweighting", "2025-09-30", "2025-10-31"),
    ]


def test_a_company_s_score_counts_once_and_is_split_by_fmc():
    lines = Stock("ON", company="X", score=80, fmc=3e9), Stock("PN", company="X", score=80, fmc=1e9)
    found = weights(market(*lines).run())
    assert (found["ON"], found["PN"], found["S01"]) == pytest.approx((60 / 1080, 20 / 1080, 50 / 1080))


def test_the_company_cap_counts_both_lines():
    lines = Stock("ON", company="X", score=100, fmc=3e9), Stock("PN", company="X", score=100, fmc=1e9)
    found = weights(market(*lines, count=12).run())
    assert (found["ON"], found["PN"], found["S01"]) == pytest.approx((0.075, 0.025, 0.9 / 12))


def test_a_line_weighs_at_most_four_times_its_liquidity_weight():
    assert weights(market(Stock("THIN", traded=5e6)).run())["THIN"] == pytest.approx(4 * 5 / 1005)


def test_the_liquidity_multiple_rises_by_halves_until_the_caps_can_be_met():
    # Two names take 20%. The other ten have 15% of the liquidity, so they need a multiple of 5.33.
    result = Exchange(INDEX, "2025-04-30", *stocks(12, traded=lambda n: 425e6 if n < 3 else 15e6)).run()
    assert [notice.text[-4:] for notice in result.notices] == ["4.5.", "s 5.", "5.5."]
    assert weights(result)["S12"] == pytest.approx(5.5 * 0.015)


def test_nine_companies_cannot_meet_the_cap():
    with pytest.raises(CalculationError, match="10% company cap"):
        market(count=9).run()


@pytest.mark.parametrize(
    ("category", "figure", "allowed", "barred"),
    [
        ("controversial_weapons_tailor_made", "revenue_pct", 0, 0.01),
        ("tobacco_production", "revenue_pct", 0, 0.01),
        ("tobacco_related", "revenue_pct", 9.99, 10),
        ("tobacco_retail", "revenue_pct", 9.99, 10),
        ("thermal_coal_extraction", "revenue_pct", 4.99, 5),
        ("thermal_coal_power", "revenue_pct", 4.99, 5),
        ("controversial_weapons_tailor_made", "ownership_pct", 24.9, 25),
        ("tobacco_production", "ownership_pct", 24.9, 25),
        ("tobacco_related", "ownership_pct", 24.9, 25),
        ("tobacco_retail", "ownership_pct", 24.9, 25),
    ],
)
def test_involvement_limits(category, figure, allowed, barred):
    sample = market(count=12).put(
        "involvement", date=LONG_AGO, company_id="S01", category=category, **{figure: allowed}
    )
    sample.put("involvement", date=LONG_AGO, company_id="S02", category=category, **{figure: barred})
    assert excluded(sample.run()) == {"S02": "business-activities"}


@pytest.mark.parametrize(("effective", "is_in"), [("2018-04-30", True), ("2019-04-30", False)])
def test_ownership_counts_from_january_2019(effective, is_in):
    sample = market(effective=effective)
    sample.put("involvement", date=LONG_AGO, company_id="S01", category="tobacco_retail", ownership_pct=40)
    assert ("S01" in held(sample.run())) == is_in


def test_the_watchlist_keeps_out_only_newcomers_and_a_company_is_current_through_any_line():
    sample = market(Stock("PN", company="S01"))
    for company, status in {"S01": "watchlist", "S02": "watchlist", "S03": "non_compliant", "S04": ""}.items():
        sample.put("gss", date=LONG_AGO, company_id=company, status=status)
    assert excluded(sample.run(["S01", "S03", "S04"])) == dict.fromkeys(["S02", "S03", "S04"], "global-compact")


def test_no_score_a_zero_score_no_trading_and_a_foreign_listing_each_exclude():
    odd = [Stock("NONE", score=None), Stock("ZERO", score=0), Stock("IDLE", traded=0)]
    odd += [Stock("NY", about={"exchange": "XNYS"}), Stock("BDR", about={"type": "bdr"})]
    assert excluded(market(*odd).run()) == {
        "NONE": "esg-score",
        "ZERO": "positive-score",
        "IDLE": "recent-trading",
        "NY": "local-listing",
        "BDR": "local-listing",
    }


def test_a_reweighting_keeps_april_s_scores_refreshes_liquidity_and_adds_nobody():
    sample = market(Stock("NEW"), effective="2025-10-31")
    sample.add("esg_scores", date="2025-04-01", company_id="S01", score=99)
    sample.add("gss", date="2025-06-02", company_id="S03", status="non_compliant")
    sample.quotes["S02"].loc["2025-04-01":, "value_traded"] = 5e6
    result = sample.run([stock.id for stock in stocks(20)])
    assert excluded(result) == {"NEW": "universe"}
    assert weights(result)["S02"] == pytest.approx(4 * 5 / 955)
    assert weights(result)["S01"] == pytest.approx(weights(result)["S04"])
    assert verdicts(result, "esg-score")["score"]["S01"] == 50


def test_a_suspended_constituent_leaves_a_reweighting_with_a_warning():
    sample = market(effective="2025-10-31").drop_days("S07", "2025-05-02", "2025-10-31")
    result = sample.run([stock.id for stock in stocks(20)])
    assert excluded(result) == {"S07": "actively-traded"}
    assert [(n.level, n.security_ids) for n in result.notices if "leave" in n.text] == [("warning", ("S07",))]


@pytest.mark.parametrize(("effective", "is_in"), [("2024-04-30", False), ("2025-04-30", True)])
def test_an_msa_removal_bars_a_company_for_a_year_from_the_next_april(effective, is_in):
    decisions = Decisions(removals=[Removal(company_id="S01", effective_date=date(2023, 8, 1))])
    assert ("S01" in held(market(effective=effective).run(decisions=decisions))) == is_in


@pytest.mark.parametrize(("year", "is_in"), [(2019, True), (2020, False)])
def test_a_back_test_assumes_later_coverage_only_before_march_2020(year, is_in):
    sample = market(effective=f"{year}-04-30")
    sample.rows["gss"][0]["date"] = "2021-01-04"
    test = backtest(sample.definition, sample.market(), date(year, 4, 1), date(year, 4, 30), currencies=["BRL"])
    assert ("S01" in held(test.results[0])) == is_in
