from dataclasses import replace

import pytest

from methodologies import CalculationError, DataError, DefinitionError
from methodologies.rules.weighting.limits import Limits
from tests.engine.capping.desk import definition, exactly, final, rule, run, sample, sized, verdicts
from tests.engine.markets import BANKS, START, Line

MEASURES = {
    "sector": rule("sector", "label", of="sector"),
    "cluster": rule("cluster", "designation_label", name="cluster"),
    "score": rule("score", "esg_score", provider="S&P DJI", required=False),
}


def capped(made, **limits):
    used = [measure for name, measure in MEASURES.items() if f"'{name}'" in str(limits)]
    return run(made, rule("caps", "limits", **limits), measures=used)


def scored(sizes, scores):
    return sample(*(replace(line, score=score) for line, score in zip(sized(*sizes), scores, strict=True)))


def banks():
    return sample(Line("A", 40, gics=BANKS), Line("B", 20, gics=BANKS), Line("C", 20), Line("D", 20))


def notes(result):
    return [notice.text for notice in result.notices]


def test_a_cap_and_a_floor_show_what_binds_each_name():
    result = capped(sample(*sized(60, 26, 13, 1)), stock_cap_pct=50, floor_pct=5)
    assert final(result) == exactly([0.5, 0.3, 0.15, 0.05])
    assert verdicts(result)["before"].tolist() == exactly([0.6, 0.26, 0.13, 0.01])
    assert verdicts(result)["bound_by"].tolist() == ["50% stock cap", "", "", "5% floor"]
    assert result.reasons()["A"] == "Its weight goes from 60.0000% to 50.0000%, bound by the 50% stock cap."


def test_a_company_cap_counts_all_its_lines():
    made = sample(Line("A1", 30, company="A"), Line("A2", 20, company="A"), Line("B", 35), Line("C", 15))
    result = capped(made, company_cap_pct=40)
    assert final(result) == exactly([0.24, 0.16, 0.4, 0.2])
    assert verdicts(result)["bound_by"].tolist() == [*["40% cap on company A"] * 2, "40% company cap", ""]


def test_a_group_cap_is_reported_before_and_after():
    result = capped(banks(), groups={"sector": {"cap_pct": 70, "caps": {"Financials": 45}}})
    assert final(result) == exactly([0.3, 0.15, 0.275, 0.275])
    assert verdicts(result)["bound_by"]["B"] == "45% cap on Sector Financials"
    first, second = verdicts(result).attrs["groups"]
    assert (first[:3], first[3:]) == (("Sector", "Financials", "cap"), exactly((0.45, 0.6, 0.45)))
    assert (second.group, second[3:]) == ("Information Technology", exactly((0.7, 0.4, 0.55)))


def test_a_security_with_no_label_is_in_no_group():
    made = sample(*sized(40, 30, 20, 10), cluster=[None, None, "x", "x"])
    assert final(capped(made, groups={"cluster": {"cap_pct": 16}})) == exactly([0.48, 0.36, 0.32 / 3, 0.16 / 3])
    assert final(capped(made, groups={"cluster": {"floor_pct": 51}})) == exactly([0.28, 0.21, 0.34, 0.17])


def test_the_lowest_of_a_tier_and_a_multiple_binds():
    made = scored([40, 30, 20, 10], [0.5, 0.25, 1, 1])
    result = capped(made, tiers={"score": {"1.0": 50, "0.50": 30, "0.25": 50}}, multiples={"score": {"times": 2.2}})
    assert final(result) == exactly([0.3, 0.2, 1 / 3, 1 / 6])
    assert verdicts(result)["bound_by"][:2].tolist() == ["30% cap for Score 0.5", "20% cap of 2.2 x its share of Score"]


def test_a_multiple_rises_only_as_far_as_needed_with_a_notice_for_each_step():
    # 40% + 40% leaves 20% for C, whose share is 5%: the multiple must reach 4.
    made = scored([10, 10, 80], [50, 45, 5])
    result = capped(made, stock_cap_pct=40, multiples={"score": {"times": 3, "relax_by": 0.5}})
    assert final(result) == exactly([0.4, 0.4, 0.2])
    assert [text.split(" step ")[1] for text in notes(result)] == [
        "1 of 2 the multiple of Score is 3.5.",
        "2 of 2 the multiple of Score is 4.",
    ]
    assert not notes(capped(made, stock_cap_pct=40, multiples={"score": {"times": 4, "relax_by": 0.5}}))


def test_relaxing_the_multiple_cannot_rescue_the_stock_cap():
    with pytest.raises(CalculationError, match=r"however far they are relaxed: the 30% stock cap on 3 .* 90% in all"):
        capped(scored([1, 1, 1], [50, 45, 5]), stock_cap_pct=30, multiples={"score": {"times": 3, "relax_by": 0.5}})


def test_the_stock_cap_can_be_relaxed():
    assert final(capped(sample(*sized(6, 3, 1)), stock_cap_pct=30, stock_cap_relax_by=2)) == exactly([0.34, 0.34, 0.32])


def test_a_shortfall_passes_equally_not_pro_rata():
    made = sample(*sized(9, 1, 2, 2, 2), cluster="etuuu")
    groups = {"cluster": {"targets": {"e": 10, "t": 50, "u": 40}, "shortfall": "equally"}}
    result = capped(made, stock_cap_pct=30, groups=groups)
    assert final(result) == exactly([0.2, 0.3, *[0.5 / 3] * 3])
    assert "Cluster t can hold only 30% of its 50% target" in notes(result)[0]


def test_an_empty_group_passes_on_its_target_only_where_that_is_allowed():
    made, targets = sample(*sized(1, 1), cluster="eu"), {"e": 20, "t": 40, "u": 40}
    assert final(capped(made, groups={"cluster": {"targets": targets, "shortfall": "equally"}})) == exactly([0.4, 0.6])
    with pytest.raises(CalculationError, match=r"40% target on Cluster t \(which has no constituent\)"):
        capped(made, groups={"cluster": {"targets": targets}})


@pytest.mark.parametrize(("shares", "first"), [({"x": 1, "y": 1}, 0.5), ({}, 0.8)])
def test_each_part_of_a_composite_is_solved_alone(shares, first):
    made = sample(*sized(70, 10, 11, 9), cluster="xxyy")
    result = capped(made, stock_cap_pct=60, within={"by": "cluster", "shares": shares})
    assert final(result) == exactly([0.6 * first, 0.4 * first, 0.55 * (1 - first), 0.45 * (1 - first)])
    assert verdicts(result)["bound_by"]["A"] == "60% stock cap within x"


def test_the_concentration_limit_leaves_the_lower_id_large():
    result = capped(sample(*sized(25, 25, *[10] * 5)), concentration={"above_pct": 20, "total_pct": 30})
    assert final(result) == exactly([0.8 / 3, 0.2, *[0.8 * 2 / 15] * 5])
    assert verdicts(result)["bound_by"]["B"] == "30% limit on weights above 20%"


@pytest.mark.parametrize(
    ("counts", "largest"),
    [
        *[({"from_count": 4}, 0.6), ({"from_count": 3, "to_count": 3}, 0.5), ({"to_count": 2}, 0.6)],
        *[({"equal_up_to_count": 3}, 1 / 3), ({"equal_up_to_count": 2}, 0.5)],
    ],
)
def test_limits_can_depend_on_the_count(counts, largest):
    assert final(capped(sample(*sized(6, 3, 1)), stock_cap_pct=50, **counts))[0] == exactly(largest)


def test_a_conflict_names_the_limits_and_their_figures():
    with pytest.raises(CalculationError) as caught:
        capped(banks(), stock_cap_pct=30, groups={"sector": {"caps": {"Financials": 30}}})
    assert str(caught.value) == (
        "Caps: These limits cannot be met together: the 30% stock cap on 2 securities (C and D), 60% in all; the 30% "
        "cap on Sector Financials; a total of 100%."
    )


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"tiers": {"score": {"1": 80}}}, "Score sets a cap, but is not 1 for B and C"),
        ({"multiples": {"score": {"times": 5}}}, "missing or not above zero for B and C"),
        ({"multiples": {"sector": {"times": 5}}}, "Sector is not a number"),
        ({"groups": {"score": {"targets": {"1": 50, "0": 50}}}}, "is not 1 or 0 for C"),
        ({"groups": {"score": {"floors": {"1": 50, "0": 50}}}}, "No weight is left for C"),
        ({"stock_cap_pct": 90, "within": {"by": "score"}}, "no known part for C"),
    ],
)
def test_a_security_that_a_limit_cannot_place_is_an_error(limits, message):
    with pytest.raises(CalculationError, match=message):
        capped(scored([1, 1, 1], [1, 0, None]), **limits)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"stock_cap_pct": 39.99}, "A is 40.0000%; the most is 39.99%"),
        ({"floor_pct": 21}, "B is 20.0000%; the least is 21%"),
        ({"company_cap_pct": 39}, "company A is 40.0000%"),
        ({"stock_cap_pct": 30, "stock_cap_relax_by": 5}, "the most is 30%"),
        ({"groups": {"sector": {"cap_pct": 55}}}, "Sector Financials is 60.0000%"),
        ({"concentration": {"above_pct": 25, "total_pct": 39}}, "above 25% is 40.0000%"),
        ({"stock_cap_pct": 60, "within": {"by": "sector"}}, "Within Financials: The weight of A is 66.6667%"),
    ],
)
def test_weights_that_a_later_rule_breaks_are_caught(limits, message):
    undo = rule("undo", "proportional", by=["fmc"])
    with pytest.raises(CalculationError, match=f"break a limit.*{message}"):
        run(banks(), rule("caps", "limits", **limits), undo, measures=[MEASURES["sector"]])


def test_a_later_rule_can_solve_again_without_a_name(monkeypatch):
    apply, seen = Limits.apply, []

    def spy(self, sheet):
        seen.extend([self.solve(sheet, sheet.weights.drop("B")), self.group_report(sheet)])
        return apply(self, sheet)

    monkeypatch.setattr(Limits, "apply", spy)
    result = capped(banks(), groups={"sector": {"caps": {"Financials": 45}}})
    assert seen[0].after == exactly([0.45, 0.275, 0.275])
    assert seen[1] == verdicts(result).attrs["groups"]


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({}, "at least one limit"),
        ({"stock_cap_pct": 0}, "greater than 0"),
        ({"groups": {"sector": {"cap_pct": 40}}}, "reads the measure sector"),
        ({"groups": {"fmc": {"targets": {"a": 50}, "shortfall": "equally"}}}, "targets that total 100"),
        ({"groups": {"fmc": {"cap_pct": 10, "floors": {"a": 20}}}}, "floor of a is above its cap"),
    ],
)
def test_contradictory_definitions_are_refused(limits, message):
    with pytest.raises(DefinitionError, match=message):
        definition(rule("caps", "limits", **limits))


def test_labels_by_country():
    made = sample(*sized(1, 1))
    made.rows["securities"][1]["domicile"] = "KR"
    made.add("countries", date=START, country="US", market="developed", region="Americas")
    market = rule("market", "label", of="market")
    with pytest.raises(DataError, match="no row for KR"):
        run(made, measures=[market])
    made.add("countries", date=START, country="KR", market="emerging", region="Asia")
    korea = rule("korea", "label", of="domicile", names={"Korea": ["KR"]}, otherwise="Other")
    labels = run(made, measures=[market, korea]).measures
    assert labels[["market", "korea"]].to_numpy().tolist() == [["developed", "Other"], ["emerging", "Korea"]]


def test_a_required_designation_excludes_the_undecided():
    made = sample(*sized(1, 1), cluster=["x", None])
    result = run(made, measures=[MEASURES["cluster"] | {"required": True}])
    assert result.reasons()["B"] == "The committee has given it no cluster designation."
    assert result.notices[0].security_ids == ("B",)
