"""The rules that set some indices of the ESG Index Series apart."""

from datetime import date

import pytest

from methodologies import (
    DataError,
    Event,
    EventKind,
    backtest,
    catalogue_definition,
    catalogue_ids,
    event_on,
    events_between,
    rebalance,
    version_differences,
    with_overrides,
)
from tests.engine.markets import BANKS, GLOBAL_LISTS, TAKE_ALL, Line, Sample, excluded, outcomes, weights

day = date.fromisoformat
SERIES = [each for each in map(catalogue_definition, catalogue_ids()) if each.family == "esg"]


def run(name, sample, effective="2025-04-30", current=(), overrides=TAKE_ALL):
    index = with_overrides(catalogue_definition(name), overrides, day(effective))
    return rebalance(index, sample.market(), event_on(index, day(effective)), current)


def test_the_series_has_32_indices_and_each_rebalances_under_the_new_rules_in_april_2022():
    assert len(SERIES) == 32
    for index in SERIES:
        (event,) = events_between(index, day("2022-04-01"), day("2022-04-30"))
        assert index.version_on(event.effective_date) is index.versions[-2]


def midcap(best=81, status="compliant"):
    """Twenty companies with scores 1 to 20. The five worst have sizes 1, 1, 1, 8 and 8, and the best has the rest."""
    sizes = [1, 1, 1, 8, 8, *[1] * 14, best - 14]
    lines = [Line(f"S{n:02}", size, score=n, lists=("sp400",)) for n, size in enumerate(sizes, start=1)]
    return Sample(*lines, padding=False).put("gss", date="2025-01-02", company_id="S06", status=status)


@pytest.mark.parametrize(
    ("best", "out", "steps"),
    [(57, 5, 0), (56.9, 4, 2), (33, 4, 2), (25, 4, 2), (24.9, 3, 3)],
)
def test_the_group_limit_relaxes_while_under_three_quarters_of_the_weight_is_eligible(best, out, steps):
    # 57 of 76 is 75%; so is 33 of 44, once the fifth worst is back.
    result = run("sp400-esg", midcap(best))
    assert list(excluded(result)) == [f"S{n:02}" for n in range(1, out + 1)]
    assert sum("of the parent's weight is eligible" in notice.text for notice in result.notices) == steps


def test_other_exclusions_count_towards_the_relaxation_which_ends_at_15():
    assert "S05" in weights(run("sp400-esg", midcap(57, "non_compliant")))
    result = run("sp400-esg", midcap().put("gss", date="2025-01-02", company_id="S20", status="non_compliant"))
    assert list(excluded(result)) == ["S01", "S02", "S03", "S20"]
    assert any("may relax no further" in notice.text for notice in result.notices)


@pytest.mark.parametrize(("others", "outcome"), [(9, "worst_overall"), (8, "passed")])
def test_the_worst_tenth_of_the_parent_is_out_whatever_its_group(others, outcome):
    lines = [Line(f"S{n}", score=50 + n, lists=("sp600",)) for n in range(others)]
    sample = Sample(Line("bank", score=1, gics=BANKS, lists=("sp600",)), *lines, padding=False)
    assert outcomes(run("sp600-esg", sample), "worst-scores")["bank"] == outcome


def regional(*more):
    regions = catalogue_definition("global1200-esg").rule("selection", day("2025-04-30")).within
    lines = [Line(name, gics=BANKS, lists=(name, *GLOBAL_LISTS)) for name in regions]
    us = [
        Line(name, size, score, lists=("sp500", *GLOBAL_LISTS)) for name, size, score in (("A", 75, 90), ("B", 25, 80))
    ]
    return Sample(*lines, *us, Line("J", 1, 10, lists=("sp-topix-150", *GLOBAL_LISTS)), *more).drop(
        "memberships", lambda row: row["universe"] == "sp-global-1200" and row["security_id"].startswith("peer-")
    )


def test_the_global_1200_selects_in_each_region():
    result = run("global1200-esg", regional(), overrides={})
    assert excluded(result) == {"B": "selection"}
    assert result.reasons()["J"].startswith("Ranked 1 of 1 in Software & Services in sp-topix-150.")
    with pytest.raises(DataError, match="lists lost, but none of its regions does"):
        run("global1200-esg", regional(Line("lost", lists=GLOBAL_LISTS)))


def capped(parent, *sizes, **more):
    return Sample(*(Line(f"S{n:02}", size, lists=(parent, *GLOBAL_LISTS), **more) for n, size in enumerate(sizes)))


@pytest.mark.parametrize(("close", "weight"), [(9.9, 9.9 / 99.9), (10.1, 0.1)])
def test_south_africa_caps_at_10_on_the_close_of_seven_business_days_before(close, weight):
    # Good Friday, Family Day and the Monday after Freedom Day fall between.
    sample = capped("sp-south-africa-dsw-capped", 10, *[5] * 18, currency="ZAR")
    result = run("south-africa-capped-esg", sample.add("prices", date="2025-04-16", security_id="S00", close=close))
    assert result.event.price_date == day("2025-04-16")
    assert weights(result)["S00"] == pytest.approx(weight)


@pytest.mark.parametrize("style", ["growth", "value"])
def test_a_reweighting_removes_before_it_caps_and_a_review_does_not_cap(style):
    sample = capped(f"sp500-{style}", 10, *[3] * 30)
    sample.add("involvement", date="2025-06-02", company_id="S30", category="oil_sands", revenue_pct=5)
    sample.add("gss", date="2025-08-01", company_id="S29", status="non_compliant")
    annual = run(f"sp500-{style}-esg", sample)
    assert weights(annual)["S00"] == pytest.approx(0.1)
    july = run(f"sp500-{style}-esg", sample, "2025-07-31", annual.constituents)
    assert (july.event.kind, excluded(july)) == ("reweighting", {"S30": "business-activities"})
    assert weights(july)["S00"] == pytest.approx(0.09)
    september = run(f"sp500-{style}-esg", sample, "2025-09-19", july.constituents)
    assert weights(september)["S00"] == pytest.approx(0.09 / (1 - 0.91 / 29))


def test_scores_stay_as_at_the_last_reconstitution():
    sample = Sample(Line("A", score=60)).add("esg_scores", date="2025-04-01", company_id="A", score=70)
    event = Event(EventKind.REWEIGHTING, *map(day, ("2025-06-30", "2025-06-30", "2025-07-31")))
    assert rebalance(catalogue_definition("sp500-esg"), sample.market(), event, "A").measures["esg-score"]["A"] == 60


@pytest.mark.parametrize(("currencies", "rate"), [(("AUD", "USD"), 1.6), (("EUR", "AUD"), 0.9)])
def test_a_rebalance_uses_the_sydney_fixing_only_in_a_currency_that_has_it(currencies, rate):
    sample = capped("sp-asx-200", 1)
    for currency, fixing, per_usd in (("AUD", "sydney", 1.6), ("AUD", "london", 1.5), ("EUR", "london", 0.9)):
        sample.add("fx", date="2025-03-31", currency=currency, fixing=fixing, per_usd=per_usd)
    index = catalogue_definition("asx200-esg").model_copy(update={"currencies": currencies})
    assert rebalance(index, sample.market(), event_on(index, day("2025-04-30"))).lines["fx"]["S00"] == rate


def test_the_backward_assumption_serves_back_tests_before_the_live_date_only():
    lines = [
        Line(name, size, gics=gics, score=None, lists=("sp400",))
        for name, size, gics in (("B", 30, "1010"), ("C", 20, "1510"))
    ]
    sample = Sample(Line("A", 50, lists=("sp400",)), *lines, padding=False)
    for when, score in (("2020-06-01", 40), ("2021-06-01", 90)):
        sample.add("esg_scores", date=when, company_id="B", score=score)
    index, market, span = catalogue_definition("sp400-esg"), sample.market(), (day("2019-04-01"), day("2020-05-29"))
    assumed = backtest(index, market, *span)
    early, live = assumed.results
    assert (list(weights(early)), early.measures["esg-score"]["B"], list(weights(live))) == (["A", "B"], 40, ["A"])
    assert (assumed.assumed_data, live.assumed_data) == (("esg_scores",), ())
    assert [n.security_ids for n in early.notices if n.text.startswith("Backward data assumption")] == [("B",)]
    rows = assumed.coverage.query("dataset == 'esg_scores'").iloc[:, 2:]
    assert rows.iloc[0].tolist() == pytest.approx([3, 1, 0.5, 2, 0.8])
    assert rows.iloc[1].isna().tolist() == [False, False, False, True, True]
    plain = backtest(index, market, *span, backward_assumption=False)
    assert (list(weights(plain.results[0])), plain.assumed_data) == (["A"], ())
    assert list(weights(rebalance(index, market, early.event))) == ["A"]


def test_differences_between_versions():
    index = catalogue_definition("sp500-esg")
    rows = {(row.id, row.parameter): row for row in version_differences(index, index.versions[3], index.versions[4])}
    retail = rows["business-activities", "limits.tobacco_retail"]
    assert (retail.before, retail.after) == (
        "10% of revenue or more, or a stake of 25% or more",
        "5% of revenue or more",
    )
    assert [rows[name, ""].change for name in ("global-compact", "coal-rebalance", "quarterly-review")] == [
        "changed",
        "removed",
        "added",
    ]
    assert not any(name == "selection" for name, _ in rows)
    assert version_differences(index, day("2024-04-30"), day("2025-01-01")) == []


def test_the_world_index_changes_its_name_after_26_february_2024():
    (row,) = version_differences(catalogue_definition("world-esg"), day("2024-02-26"), day("2024-02-27"))
    assert (row.before, row.after) == ("S&P Developed Ex-Korea LargeMidCap ESG Index", "S&P World ESG Index")
