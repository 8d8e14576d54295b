"""Screens, selection and weights of the three Clean Energy indices, worked out from the methodology."""

from dataclasses import replace
from datetime import date

import pytest

from methodologies import CalculationError, Decisions, Exemption, catalogue_definition, events_between
from tests.engine.exposure.firms import Firm, add, frames, held, names, row, run, solar, verdicts

GLOBAL, SELECT, REGIONAL = "global-clean-energy", "global-clean-energy-select", "na-europe-clean-energy"
BASE = row("B", 25, solar)


def test_the_schedule():
    events = events_between(catalogue_definition(GLOBAL), date(2020, 7, 1), date(2021, 7, 31))
    assert [(e.kind, *map(str, (e.reference_date, e.price_date, e.effective_date))) for e in events] == [
        ("reconstitution", "2020-09-18", "2020-10-07", "2020-10-16"),
        ("reconstitution", "2021-03-19", "2021-04-07", "2021-04-16"),
        ("reweighting", "2021-06-30", "2021-07-07", "2021-07-16"),
    ]


def test_eligibility_on_both_sides_of_each_limit():
    inside = [
        solar("cap", size=300, iwf=1 / 3),
        solar("liquid", traded=3),
        solar("held", traded=2),
        solar("weapons", involved=("military_weapons", 5, None)),
        solar("coal", involved=("thermal_coal_power", 24.9, 100)),
        solar("watched", status="watchlist"),
    ]
    outside = {
        "min-total-cap": [solar("small", size=299)],
        "min-fmc": [solar("closely held", iwf=0.099)],
        "min-liquidity": [solar("thin", traded=2.9), solar("held thin", traded=1.9)],
        "business-activities": [
            solar("more weapons", involved=("military_weapons", 5.1, None)),
            solar("arctic", involved=("arctic_oil_gas", 5, None)),
            solar("owner", involved=("controversial_weapons_other", 0, 25)),
            solar("uncovered", involved=("not_covered", None, None)),
        ],
        "global-compact": [solar("breach", status="non_compliant")],
        "msa-bar": [solar("removed")],
    }
    tables = frames([*BASE, *inside, *(firm for firms in outside.values() for firm in firms)])
    add(tables, "designations", {"date": "2025-02-03", "company_id": "removed", "name": "msa_removed", "value": "true"})
    lines = run(GLOBAL, tables, current=["held", "held thin"]).lines
    assert lines["rule"][lines["status"] == "out"].to_dict() == {f.id: r for r, fs in outside.items() for f in fs}


@pytest.mark.parametrize("index", [GLOBAL, SELECT, REGIONAL])
def test_the_carbon_sample(index):
    # Twenty score 1, so 0 and 9,000 are trimmed. Nine at 90 and nine at 110 have a deviation of 10 x sqrt(18 / 17),
    # which puts the limit at 130.87. One is listed in Brazil and one breaches the Global Compact; both count.
    sample = [solar(f"S{n}", carbon=ratio) for n, ratio in enumerate([0, 9000, *[90, 110] * 9])]
    sample[2:4] = replace(sample[2], domicile="BR", listed_in="BR"), replace(sample[3], status="non_compliant")
    others = [solar("under", 60, carbon=130.8), solar("over", 60, carbon=130.9), solar("thin", traded=1, carbon=500)]
    result = run(index, [*row("B", 9, solar), *sample, *others])
    assert set(result.lines.index[result.lines["rule"] == "carbon"]) == {"S1", "over"}
    assert "under" in held(result)
    assert ("S2" in held(result)) == (index == GLOBAL)


def test_selection_goes_by_score_and_then_size():
    firms = [*row("A", 28, solar, 1000), *row("B", 70, solar, 1000, pct=60), *row("C", 5, solar, pct=30)]
    assert held(run(GLOBAL, firms, overrides={"caps.score_floor": 0.5})) == (
        names("A", (1, 28)) | names("B", (1, 70)) | {"C01", "C02"}
    )
    assert held(run(SELECT, firms)) == names("A", (1, 28)) | {"B01", "B02"}


def test_only_the_global_index_goes_beyond_100():
    firms = [*row("A", 103, solar), solar("J", size=9000, domicile="JP"), solar("large", 60, size=9000)]
    assert held(run(GLOBAL, firms)) == names("A", (1, 103)) | {"J"}
    assert held(run(REGIONAL, firms)) == names("A", (1, 100))


def test_caps_by_score_and_by_liquidity():
    giants = [solar("one", size=1e6), solar("three quarters", 60, size=1e6), solar("half", 30, size=1e6)]
    result = run(GLOBAL, [*(solar(f"B{n}") for n in range(30)), *giants, solar("thin", size=1e6, traded=3)])
    weight, thin = result.constituents["weight"], 5 * 3 / 333
    expected = {"one": 0.08, "three quarters": 0.06, "half": 0.04, "thin": thin, "B0": (0.82 - thin) / 30}
    assert weight[list(expected)].to_dict() == pytest.approx(expected)
    assert verdicts(result, "selection").attrs["shortfalls"] == [{"group": "", "wanted": 100, "found": 34, "relax": []}]


def test_of_six_giants_five_fill_the_40_per_cent():
    weight = run(GLOBAL, [*BASE, *row("G", 6, solar, 1e6)]).constituents["weight"]
    assert weight[sorted(names("G", (1, 6)))].tolist() == pytest.approx([0.08] * 5 + [0.045])


def test_too_few_for_the_caps_is_an_error():
    with pytest.raises(CalculationError, match=r"cannot be met together: the 4\.5% stock cap on 22 securities"):
        run(SELECT, row("A", 22, solar))


# Each has 1,000 of FMC x score. With 24 that score 1, at most 36 that score 0.75 leave an average of 0.85.
DILUTED = [
    *(solar(f"A{n:02}", judged={"clean_energy_exposure": 1}) for n in range(1, 25)),
    *(solar(f"B{n:02}", 60, size=4000 / 3, judged={"clean_energy_exposure": 0.75}) for n in range(1, 39)),
    *(solar(f"C{n:02}", 30, size=2000, judged={"clean_energy_exposure": 0.5}) for n in range(1, 4)),
]


def test_the_floor_drops_the_last_ranked_until_it_is_met():
    result = run(GLOBAL, DILUTED)
    assert held(result) == names("A", (1, 24)) | names("B", (1, 36))
    assert "while the index's weighted score was 0.8484" in result.reasons()["B37"]
    keep = Decisions(keep_in=[Exemption(security_id="B38", reason="A test.")])
    assert held(run(GLOBAL, DILUTED, decisions=keep), "B") == names("B", (1, 35), 38)


def test_in_april_2021_the_floor_dropped_only_scores_of_a_half():
    result = run(GLOBAL, frames(DILUTED, "2020-09-01", "2021-04-16"), "2021-04-16")
    assert held(result) == names("A", (1, 24)) | names("B", (1, 38))
    assert any(n.level == "warning" and "No other security may be dropped" in n.text for n in result.notices)


def test_a_reweighting_drops_nobody_and_takes_liquidity_to_the_price_date():
    tables = frames([*DILUTED, solar("newcomer"), solar("G", size=1e6)])
    prices = tables["prices"]
    # Most sessions to 9 July are from 4 April on, but most to 30 June are before it.
    prices.loc[(prices["security_id"] == "G") & (prices["date"] >= "2025-04-04"), "volume"] = 1e5
    current = {firm.id for firm in DILUTED} | {"G"}
    result = run(GLOBAL, tables, "2025-07-18", current)
    assert held(result) == current
    assert result.constituents["weight"]["G"] == pytest.approx(5 * 1 / 651)


@pytest.mark.parametrize(
    ("effective", "cap", "dirty_is_in"),
    [("2019-04-19", 0.05, True), ("2019-10-18", 0.05, False), ("2020-04-17", 0.045, False)],
)
def test_the_thirty_stock_versions(effective, cap, dirty_is_in):
    def judged(name, score=1, **facts):
        return Firm(name, judged={"clean_energy_exposure": score}, **facts)

    clean = [judged(f"A{n:02}", carbon=100 + n % 3) for n in range(1, 27)]
    others = [judged("G", size=1e6), judged("dirty", carbon=900), judged("emerging", listed_in="BR", domicile="BR")]
    tables = frames([*clean, *others, *row("H", 4, judged, score=0.5)], "2018-12-03", "2020-04-17")
    result = run(GLOBAL, tables, effective)
    assert held(result) == names("A", (1, 26)) | {"G", "H01", "H02", "dirty" if dirty_is_in else "H03"}
    assert result.constituents["weight"]["G"] == pytest.approx(cap)
    assert run(SELECT, tables, effective).constituents["weight"].equals(result.constituents["weight"])


def test_emerging_listings_join_in_april_2022():
    tables = frames([*BASE, solar("E", domicile="BR", listed_in="BR")], "2021-03-01", "2022-04-15")
    assert [held(run(GLOBAL, tables, day), "E") for day in ("2021-10-15", "2022-04-15")] == [set(), {"E"}]
