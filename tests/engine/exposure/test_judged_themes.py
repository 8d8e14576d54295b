"""Water, Timber and Eco, worked out from the methodology."""

from datetime import date

import pandas as pd
import pytest

from methodologies import Upstream
from tests.engine.exposure.firms import Firm, frames, held, names, row, run, solar, verdicts

TIMBER_DAY = "2025-09-30"


def water(name, cluster="utilities", score=1, **facts):
    return Firm(name, judged={"water_exposure": score, "water_cluster": cluster}, **facts)


def timber(name, score=1, gics="15105010", **facts):
    return Firm(name, gics=gics, judged={"timber_exposure": score}, **facts)


def waste(name, score=1, **facts):
    return Firm(name, gics="20201050", judged={"waste_management": score}, **facts)


def test_water_keeps_constituents_in_the_top_30_and_fills_with_halves():
    equipment = [*row("E", 23, water, cluster="equipment"), *row("H", 4, water, 9000, cluster="equipment", score=0.5)]
    result = run("global-water", [*row("U", 32, water), *equipment], current=["U29", "U30", "U31"])
    assert held(result) == names("U", (1, 23), 29, 30) | names("E", (1, 23)) | {"H01", "H02"}


def test_a_company_keeps_its_buffers_when_another_line_represents_it():
    firms = [*row("U", 26, water), *row("E", 6, water, cluster="equipment"), water("X", traded=0.7)]
    tables = frames([*firms, Firm("old line", traded=0.1)])
    tables["securities"].loc[lambda rows: rows["security_id"] == "old line", "company_id"] = "X"
    assert held(run("global-water", tables, current=["old line"])) - held(run("global-water", tables)) == {"X"}


def test_water_weights_and_its_shortfall():
    equipment = [water(f"E{n}", "equipment") for n in range(9)] + [water("half", "equipment", 0.5)]
    utilities = [water("one", size=1e6), water("giant half", score=0.5, size=1e6), *(water(f"U{n}") for n in range(7))]
    undecided = [Firm("no score", gics="55104010"), Firm("bank", gics="40101010")]
    result = run("global-water", [*equipment, *utilities, *undecided, Firm("no cluster", judged={"water_exposure": 1})])
    expected = {"E0": 0.05, "half": 0.05, "one": 0.1, "giant half": 0.05, "U0": 0.05}
    assert result.constituents["weight"][list(expected)].to_dict() == pytest.approx(expected)
    shortfalls = verdicts(result, "selection").attrs["shortfalls"]
    assert [(each["found"], each["wanted"]) for each in shortfalls] == [(10, 25), (9, 25)]
    assert "min-liquidity.at_least" in shortfalls[0]["relax"]
    listed = [verdicts(result, rule).attrs["judgement"]["undecided"] for rule in ("exposure", "cluster")]
    assert listed == [["no score"], ["no cluster"]]


def test_timber_buffer_and_caps():
    firms = [timber("G", size=1e6), *row("A", 21, timber), timber("H", 0.5, size=1e6), *row("L", 9, timber, score=0.5)]
    # L07 ranks 30th, and L08 31st.
    result = run("global-timber", firms, TIMBER_DAY, ["A21", "H", "L03", "L05", "L07", "L08"])
    assert held(result) == names("A", (1, 19), 21) | {"G", "H", "L03", "L05", "L07"}
    weight = result.constituents["weight"]
    assert (weight["G"], weight["H"]) == pytest.approx((0.08, 0.04))
    assert weight["L03"] / weight["A03"] == pytest.approx(0.5)


@pytest.mark.parametrize(("effective", "reits"), [("2022-09-30", {"old"}), ("2023-09-29", {"old", "new"})])
def test_timber_eligibility(effective, reits):
    local = [timber(code, listed_in=code, domicile=code) for code in ("BR", "KR", "ZA", "CL")]
    palm = Firm("palm", gics="30202010", judged={"timber_exposure": 0.5, "palm_oil": "true"})
    others = [timber("old", gics="60101080"), timber("new", gics="60108040"), timber("bank", gics="40101010"), palm]
    tables = frames([*row("A", 12, timber), *local, *others, timber("zero", 0)], "2022-05-02", "2023-09-29")
    assert held(run("global-timber", tables, effective)) == names("A", (1, 12)) | {"BR", "KR", "ZA"} | reits


ABROAD = row("F", 25, timber, 5000, domicile="FI")


def test_regional_timber_is_the_global_indexs_north_americans():
    home = [timber("G", size=1e6), timber("M", size=9000, domicile="MX"), *row("A", 4, timber, 9000, domicile="CA")]
    result = run("us-canada-mexico-timber", [*ABROAD, *home, timber("too small for the 25")], TIMBER_DAY)
    assert held(result) == {"G", "M"} | names("A", (1, 4))
    assert result.constituents["weight"]["G"] == pytest.approx(0.4)
    ten = run("us-canada-mexico-timber", [*ABROAD, *home, *row("B", 4, timber, 8000)], TIMBER_DAY)
    assert ten.constituents["weight"]["G"] == pytest.approx(0.2)


def test_regional_timber_makes_up_five_in_two_steps():
    full = [timber("G", size=1e6), timber("one"), timber("half", 0.5, size=1e5)]
    eased = [timber("small", size=125, iwf=0.8), timber("thin", size=4000, traded=0.5), timber("last", 0.5, traded=0.9)]
    never = [timber("tiny", size=124), timber("thinner", size=4500, traded=0.4), timber("zero", 0)]
    result = run("us-canada-mexico-timber", [*ABROAD, *full, *eased, *never], TIMBER_DAY)
    assert held(result) == {"G", "one", "half", "small", "thin"}
    assert result.constituents["weight"][["G", "half"]].tolist() == pytest.approx([0.4, 0.2])
    short = run("us-canada-mexico-timber", [*ABROAD, *full, *never], TIMBER_DAY)
    assert verdicts(short, "selection").attrs["shortfalls"][0]["found"] == 3


def parent(index, scores):
    ids = pd.Index(list(scores), name="security_id")
    lines = pd.DataFrame({"status": "in", "company_id": ids}, ids)
    return Upstream(index, date(2025, 10, 17), "", lines, pd.DataFrame({"exposure": scores}))


def eco(firms, clean, wet, current=()):
    upstream = {
        "global-clean-energy": parent("global-clean-energy", clean),
        "global-water": parent("global-water", wet),
    }
    return run("global-eco", firms, current=current, upstream=upstream)


def test_eco_has_a_buffer_in_every_cluster():
    firms = [*row("C", 20), *row("W", 20), *row("E", 14, waste), Firm("in no parent", size=1e6)]
    current = names("C", 18, 19) | names("W", (15, 18)) | names("E", 12, 13)
    result = eco(firms, dict.fromkeys(names("C", (1, 20)), 1.0), dict.fromkeys(names("W", (1, 20)), 1.0), current)
    assert held(result) == names("C", (1, 14), 18) | names("W", (1, 12), (15, 17)) | names("E", (1, 9), 12)


def test_eco_counts_a_company_once_and_leaves_short_clusters_short():
    both = [waste("wetter", 0.5), waste("tie", 1), waste("three", "true"), Firm("wet", gics="20201050")]
    firms = [*row("C", 8), *both, Firm("G", size=1e6), Firm("undecided", gics="20201050"), waste("no", 0)]
    clean = dict.fromkeys(names("C", (1, 8)), 0.75) | {"three": 1.0, "G": 0.5}
    result = eco(firms, clean, {"wetter": 1.0, "tie": 1.0, "three": 1.0, "wet": 0.5})
    expected = {"wetter": "Water", "tie": "Environmental Services", "three": "Clean Energy", "wet": "Water"}
    assert result.measures["cluster"][list(expected)].to_dict() == expected
    assert held(result) == {*clean, *expected}
    weight = result.constituents["weight"]
    assert (weight["G"], weight["wet"] / weight["wetter"]) == pytest.approx((0.1, 0.5))


def test_eco_works_out_its_parents_and_holds_a_receipt_for_an_emerging_company():
    wet = [*row("U", 6, water), *row("E", 6, water, cluster="equipment")]
    emerging = [solar(name, size=5000, domicile="BR", listed_in="BR") for name in ("local", "with receipt")]
    tables = frames([*row("C", 25, solar), *wet, *emerging, Firm("ADR", domicile="BR")])
    tables["securities"].loc[lambda rows: rows["security_id"] == "ADR", ["company_id", "type"]] = "with receipt", "adr"
    tables["memberships"] = tables["memberships"].query("security_id != 'ADR'")
    result = run("global-eco", tables)
    assert held(result) == names("C", (1, 14)) | {"ADR"} | {firm.id for firm in wet}
    assert set(result.rests_on) == {"global-clean-energy", "global-water"}
