"""Clean Energy's exposure scores: S&P Thematic Indices Methodology, Calculation of Exposure Scores."""

import pytest

from methodologies import DataError, catalogue_definition, rbics_name
from tests.engine.exposure.firms import (
    ELECTRIC_UTILITY,
    OTHER,
    SOLAR,
    WIND_POWER,
    Firm,
    add,
    frames,
    held,
    row,
    run,
    solar,
    verdicts,
)

INDEX = "global-clean-energy"
BASE = row("B", 25, solar)


def utility(name, gics, renewable, **revenue):
    codes = {"power": ELECTRIC_UTILITY, "wind": WIND_POWER, "other": OTHER}
    return Firm(name, gics=gics, renewable=renewable, revenue={codes[key]: pct for key, pct in revenue.items()})


def test_scores_on_both_sides_of_each_tier():
    expected = [
        *((solar(f"R{pct}", pct), score) for pct, score in {75: 1, 74.9: 0.75, 50: 0.75, 49.9: 0.5, 25: 0.5}.items()),
        (solar("R24.9", 24.9), 0),
        (Firm("sum", revenue={SOLAR: 8.2, WIND_POWER: 16.4, "451010101545": 0.4}), 0.5),
        (utility("50 x 50", "55101010", 50, power=50, other=50), 0.5),
        (utility("49 x 50", "55103010", 49, power=50, other=50), 0),
        (utility("wind is power revenue", "55105010", 80, power=85, wind=10), 1),
        (utility("revenue is higher", "55105020", 10, wind=60, power=40), 0.75),
        (utility("no Trucost figure", "55105020", None, power=100), 0),
        (utility("a gas utility", "55102010", 100, power=100), 0),
    ]
    result = run(INDEX, [*BASE, *(firm for firm, _ in expected)])
    assert {firm.id: result.measures["exposure"][firm.id] for firm, _ in expected} == {f.id: s for f, s in expected}
    assert held(result) - held(result, "B") == {firm.id for firm, score in expected if score}


def test_a_score_is_traced_to_its_segments():
    rows = run(INDEX, [*BASE, utility("U", "55101010", 60, power=70, wind=20, other=10)]).explanations()
    found = rows.query("security_id == 'U' and rule == 'exposure'").iloc[0]
    assert "54% (60% renewable x 90% power revenue), which scores 0.75" in found["reason"]
    assert found["figures"][-3:] == [
        ["In scope: 651010351045 United States wind wholesale power", "20% of revenue"],
        ["Power revenue: 651010101010 Electric utilities", "70% of revenue"],
        ["Power revenue: 651010351045 United States wind wholesale power", "20% of revenue"],
    ]


def test_every_code_of_appendix_three_has_a_name_of_its_own():
    codes = catalogue_definition(INDEX).versions[-1].rules
    codes = next(rule.codes for rule in codes if rule.id == "exposure")
    assert len({rbics_name(code) for code in codes} - {""}) == len(codes) == 50
    assert (rbics_name("551030151010"), rbics_name(OTHER)) == ("Semiconductor equipment and services", "")


@pytest.fixture
def faded():
    """F scores 0.75 in April, and sells its solar business in May. N never had one."""
    tables = frames([*BASE, solar("F", 60), Firm("N")], first="2024-09-02", last="2026-04-17")
    add(tables, "rbics", {"date": "2025-05-05", "company_id": "F", "code": OTHER, "revenue_pct": 100})
    return tables


def decide(tables, day, value):
    add(tables, "designations", {"date": day, "company_id": "F", "name": "clean_energy_exposure", "value": value})


def test_a_score_that_falls_to_zero_waits_for_the_committee_for_one_reconstitution(faded):
    april = run(INDEX, faded, "2025-04-18")
    assert april.carried["exposure"].to_dict() == {firm.id: 1 for firm in BASE} | {"F": 0.75}
    october = run(INDEX, faded, "2025-10-17", held(april), previous=april.carried)
    assert "F" not in held(october)
    assert verdicts(october, "exposure").attrs["judgement"]["undecided"] == ["F"]
    assert "It scored 0.75 last time" in october.reasons()["F"]
    assert october.carried["exposure"]["F"] == 0
    later = run(INDEX, faded, "2026-04-17", held(october), previous=october.carried)
    assert verdicts(later, "exposure").attrs["judgement"]["candidates"] == []
    assert "F" not in later.carried.index


def test_the_committee_replaces_a_zero_and_no_other_score(faded):
    decide(faded, "2025-01-02", "0.5")
    decide(faded, "2025-04-21", "0.5")
    april = run(INDEX, faded, "2025-04-18")
    october = run(INDEX, faded, "2025-10-17", previous=april.carried)
    seeded = run(INDEX, faded, "2025-10-17")
    assert [each.measures["exposure"]["F"] for each in (april, october, seeded)] == [0.75, 0.5, 0.5]
    assert october.carried["exposure"]["F"] == 0.5
    assert october.hash == seeded.hash


def test_an_override_is_decided_anew_at_each_reconstitution(faded):
    decide(faded, "2025-04-18", "0.5")
    april = run(INDEX, faded, "2025-04-18")
    october = run(INDEX, faded, "2025-10-17", previous=april.carried)
    assert "F" not in held(october)
    (asked,) = october.judgements
    assert asked["lapsed_by"] == "2025-04-18"
    assert [(each["company_id"], each["value"], each["undecided"]) for each in asked["candidates"]] == [("F", "", True)]


def test_a_designation_does_not_revive_a_company_whose_last_score_was_zero(faded):
    decide(faded, "2025-06-02", "1")
    last = run(INDEX, faded, "2025-04-18").carried
    for previous in (last.replace(0.75, 0.0), last.drop("F")):
        assert "F" not in held(run(INDEX, faded, "2025-10-17", previous=previous))


def test_a_designation_that_is_no_score_is_refused(faded):
    decide(faded, "2025-01-02", "high")
    with pytest.raises(DataError, match=r"row 1: value is 'high'; clean_energy_exposure must be 1, 0.75, 0.5 or 0"):
        run(INDEX, faded)


def test_a_reweighting_keeps_aprils_score(faded):
    april = run(INDEX, faded, "2025-04-18")
    assert run(INDEX, faded, "2025-07-18", held(april)).measures["exposure"]["F"] == 0.75
    # What was stored prevails over data that has since been restated.
    stored = april.carried.assign(exposure=april.carried["exposure"].replace(0.75, 0.5))
    july = run(INDEX, faded, "2025-07-18", held(april), previous=stored)
    assert july.measures["exposure"]["F"] == 0.5
    assert july.carried.equals(stored)
