"""Limits from the methodology's table of business activities and from its Appendix II."""

import pytest

from tests.engine.markets import Line, Sample, excluded, outcomes, weights

RULE = "business-activities"
# The highest revenue share that stays, the lowest that goes, and whether a stake of 25% excludes.
ANY, FIVE, TEN = (0, 0.001), (4.999, 5), (9.999, 10)
AT_LAUNCH = {
    "controversial_weapons_tailor_made": (*ANY, True),
    "tobacco_production": (*ANY, True),
    "tobacco_related": (*TEN, True),
    "tobacco_retail": (*TEN, True),
}
BEFORE_2019 = {category: (below, at, False) for category, (below, at, _) in AT_LAUNCH.items()}
WITH_COAL = AT_LAUNCH | {"thermal_coal_extraction": (*FIVE, False), "thermal_coal_power": (*FIVE, False)}
FROM_2022 = WITH_COAL | {
    "controversial_weapons_other": (*ANY, True),
    "small_arms_civilian": (*ANY, True),
    "small_arms_military": (*ANY, True),
    "small_arms_key_components": (*ANY, True),
    "small_arms_retail": (*FIVE, False),
    "military_weapons": (*TEN, False),
    "military_related": (*TEN, False),
    "oil_sands": (*FIVE, False),
    "tobacco_related": (*FIVE, False),
    "tobacco_retail": (*FIVE, False),
}


@pytest.mark.parametrize(
    ("effective", "limits"),
    [
        ("2018-04-30", BEFORE_2019),
        ("2019-04-30", AT_LAUNCH),
        ("2020-04-30", AT_LAUNCH),
        ("2020-09-18", WITH_COAL),
        ("2021-04-30", WITH_COAL),
        ("2022-04-29", FROM_2022),
        ("2024-04-30", FROM_2022),
    ],
)
def test_each_version_excludes_at_each_of_its_limits_and_not_below(effective, limits):
    stay, go = [], []
    for category in [*FROM_2022, "shale_energy", "arctic_oil_gas"]:
        if category not in limits:
            stay.append(Line(category, category=category, revenue=100, ownership=100))
            continue
        below, at, stake_counts = limits[category]
        stay.append(Line(f"{category} below", category=category, revenue=below, ownership=24.999))
        go.append(Line(f"{category} at", category=category, revenue=at))
        (go if stake_counts else stay).append(Line(f"{category} stake", category=category, revenue=0, ownership=25))
    assert excluded(Sample(*stay, *go).screen(effective)) == {line.id: RULE for line in go}


def test_the_reason_gives_the_figure_and_the_limit():
    sample = Sample(
        Line("A"),
        Line("coal", category="thermal_coal_power", revenue=12),
        Line("owner", category="tobacco_production", ownership=30),
    )
    reasons = sample.screen().reasons()
    assert reasons["coal"] == "Thermal coal power is 12% of revenue; the limit is 5%."
    assert reasons["owner"] == "It owns 30% of a company in tobacco production; the limit is 25%."


def test_no_figures_mean_direct_involvement_for_controversial_weapons_and_a_warning_elsewhere():
    result = Sample(Line("A", category="oil_sands"), Line("B", category="controversial_weapons_other")).screen()
    assert excluded(result) == {"B": RULE}
    assert [notice.security_ids for notice in result.notices if notice.level == "warning"] == [("A",)]


@pytest.mark.parametrize(("effective", "out"), [("2018-04-30", {}), ("2019-04-30", {"B": RULE, "C": RULE})])
def test_lack_of_coverage_excludes_only_from_the_launch_in_january_2019(effective, out):
    sample = Sample(Line("A"), Line("B", category=None), Line("C", category="not_covered"))
    assert excluded(sample.screen(effective)) == out


def test_a_later_record_replaces_every_category_of_the_earlier_one():
    sample = Sample(Line("A", category="oil_sands", revenue=50))
    sample.add("involvement", date="2025-01-02", company_id="A", category="tobacco_retail", revenue_pct=1)
    assert weights(sample.screen()) == {"A": 1}


def test_one_breach_among_several_categories_excludes_all_lines_of_the_company():
    sample = Sample(Line("A"), Line("B1", company="B"), Line("B2", company="B"))
    for category, revenue in (("military_related", 3), ("tobacco_retail", 6)):
        sample.add("involvement", date="2025-01-02", company_id="B", category=category, revenue_pct=revenue)
    assert outcomes(sample.screen(), RULE) == {"A": "passed", "B1": "involved", "B2": "involved"}


def test_a_level_breaches_a_limit_at_its_lower_edge():
    lowest_out = {"tobacco_production": 1, "thermal_coal_power": 2, "military_weapons": 3}
    cases = {f"{category} {level}": (category, level) for category in lowest_out for level in range(6)}
    sample = Sample(*(Line(name, category=None) for name in cases))
    for name, (category, level) in cases.items():
        sample.add("involvement", date="2020-01-02", company_id=name, category=category, level=level)
    out = {name for name, (category, level) in cases.items() if level >= lowest_out[category]}
    assert set(excluded(sample.screen())) == out
    stricter = {f"{RULE}.limits.oil_sands.revenue_from": "", f"{RULE}.limits.oil_sands.revenue_above": "10"}
    sample = Sample(Line("2", category=None), Line("3", category=None))
    for level in (2, 3):
        sample.add("involvement", date="2020-01-02", company_id=str(level), category="oil_sands", level=level)
    reason = sample.rebalance(overrides=stricter).reasons()["3"]
    assert reason == "Oil sands extraction is at level 3, 10% to 25% of revenue; at most 10% is allowed."
