"""Cases worked out from the sections on natural resources, agribusiness and consumer enterprises."""

import pandas as pd
import pytest

from methodologies import CalculationError
from tests.engine.clusters.firms import (
    FARMS,
    GOLD,
    OIL,
    SINCE,
    Firm,
    attrs,
    decided,
    firms,
    frames,
    held,
    named,
    receipt,
    run,
    totals,
)
from tests.engine.markets import excluded, weights

AUGUST, ENERGY = "2025-08-29", "global-natural-resources-energy"


def test_a_sub_index_takes_20_then_constituents_to_rank_40():
    result = run(ENERGY, AUGUST, [*firms("O", 42, OIL), Firm("G", GOLD, 9000)], named("O", 35, 40, 41))
    assert held(result) == named("O", *range(1, 29), 35, 40)
    assert attrs(run(ENERGY, AUGUST, firms("O", 7, OIL)), "selection")["shortfalls"][0]["found"] == 7


def test_country_caps_go_by_domicile_and_a_reweighting_keeps_a_receipt_and_adds_nobody():
    local = Firm("BR", OIL, 30000, home="BR")
    lines = [Firm("US", OIL, 60000, home="US"), local, receipt(local), Firm("A", OIL, 2000), Firm("B", OIL, 1000)]
    expected = {"US": 0.4, "BR-ADR": 0.15, "A": 0.3, "B": 0.15}
    assert weights(run(ENERGY, AUGUST, lines)) == pytest.approx(expected)
    assert weights(run(ENERGY, "2025-11-28", [*lines, Firm("NEW", OIL, 9000)], expected)) == pytest.approx(expected)


def test_the_composite_caps_a_stock_at_5_percent_within_its_third_and_has_an_equal_version():
    local = Firm("O00", OIL, 1000, home="BR")
    lines = [Firm("BIG", OIL, 90000), local, receipt(local), *firms("O", 9, OIL, top=1000, step=0)]
    lines += [*firms("F", 8, FARMS, step=0), *firms("G", 10, GOLD, step=0)]
    result = run("global-natural-resources", AUGUST, lines)
    found = [weights(result)[name] for name in ("BIG", "O00-ADR", "F01", "G01")]
    assert found == pytest.approx([0.05, (1 / 3 - 0.05) / 10, 1 / 24, 1 / 30])
    equal = run("global-natural-resources-equal-weight", "2025-11-28", lines, held(result))
    assert weights(equal) == pytest.approx(dict.fromkeys(held(result), 1 / 29))


def test_oil_services_join_after_august_2015():
    lines = [Firm("A", OIL), Firm("B", "10101020")]
    assert (held(run(ENERGY, "2015-08-31", lines)), held(run(ENERGY, "2016-08-31", lines))) == ({"A"}, {"A", "B"})


def test_a_specialised_reit_needs_a_decision_until_timber_has_its_own_code():
    index, rows = "global-natural-resources-agriculture", decided("timber_reit", {"TREE": "true", "TOWER": "false"})
    reits = [Firm(name, "60101080") for name in ("TREE", "TOWER", "OPEN")]
    assert held(run(index, "2022-08-31", reits, designations=rows)) == {"TREE"}
    assert held(run(index, "2023-08-31", [Firm("TREE", "60108040"), Firm("TOWER", "60108030")])) == {"TREE"}


def north_america():
    lines = [*firms("G", 10, GOLD, step=0, home="CA"), *firms("F", 5, FARMS, step=0, home="US")]
    small = firms("O", 5, OIL, top=1000, step=0, home="US")
    return [*lines, *small, *firms("X", 4, OIL, top=90000, home="US"), Firm("UK", OIL, 90000, listed="US")]


def test_north_america_has_cluster_weights_and_a_limit_on_large_weights_from_april_2020():
    result = run("na-natural-resources", "2025-09-30", north_america())
    assert totals(result, "cluster") == pytest.approx({"Energy": 0.45, "Metals and Mining": 0.35, "Agriculture": 0.2})
    assert [weights(result)[name] for name in ("X04", "O01", "G01", "F01")] == pytest.approx([0.1, 0.01, 0.035, 0.04])
    # Four farms need 5% each. With the four oil majors at 10%, that is 60% in weights above 4.5%.
    fewer = [line for line in north_america() if line.id != "F05"]
    old, new = (pd.Series(weights(run("na-natural-resources", day, fewer))) for day in ("2020-02-28", "2020-06-30"))
    assert old[old > 0.045 + 1e-9].sum() == pytest.approx(0.6)
    assert new[new > 0.045 + 1e-9].sum() <= 0.45 + 1e-9


@pytest.mark.parametrize(
    ("part", "gics", "cap"), [("energy", OIL, 10), ("metals", GOLD, 15), ("agriculture", FARMS, 25)]
)
def test_north_american_sub_indices_have_their_own_caps_and_read_the_coming_list(part, gics, cap):
    def found(day):
        data = frames([Firm("BIG", gics, 900000, home="US"), *firms("S", 11, gics, step=0, home="CA")], day)
        coming = data["memberships"].query("security_id != 'S11'").assign(date=pd.Timestamp(day) - pd.Timedelta(days=9))
        data["memberships"] = pd.concat([data["memberships"].assign(date=pd.Timestamp(SINCE)), coming])
        return weights(run(f"na-natural-resources-{part}", day, data))

    assert len(found("2021-09-30")) == 12
    others = dict.fromkeys(named("S", *range(1, 11)), (100 - cap) / 1000)
    assert found("2021-12-31") == pytest.approx({"BIG": cap / 100} | others)


def agribusiness(day, suppliers=16, current=()):
    lines = [*firms("P", 16, "30202030"), *firms("S", suppliers, "20106015"), Firm("TIGHT", FARMS, 300, iwf=0.01)]
    clusters = {line.id: "equipment" if line.id[0] == "S" else "producers" for line in lines} | {"SWEETS": "none"}
    lines.append(Firm("SWEETS", "30202030", 9000))
    return run("global-agribusiness", day, lines, current, designations=decided("agribusiness_cluster", clusters))


def test_agribusiness_takes_9_then_constituents_to_rank_15_in_each_half():
    result = agribusiness("2021-05-21", current=named("P", 15, 16) | named("S", 12, 13, 14, 15))
    assert held(result) == named("P", *range(1, 12), 15) | named("S", *range(1, 10), 12, 13, 14)
    assert list(totals(result, "cluster").values())[-2:] == pytest.approx([0.5, 0.5])
    assert "TIGHT" in held(agribusiness("2020-11-20"))
    dates = [str(agribusiness(day).event.reference_date) for day in ("2017-05-19", "2017-11-17")]
    assert dates == ["2017-04-28", "2017-10-20"]


def test_agribusiness_runs_short_until_a_half_cannot_be_held_under_the_cap():
    assert attrs(agribusiness("2021-05-21", suppliers=7), "selection")["shortfalls"][0]["found"] == 7
    with pytest.raises(CalculationError, match="8% stock cap on 6 securities"):
        agribusiness("2021-05-21", suppliers=6)


def consumer(lines, figures, current=()):
    columns = ("eps", "eps_prior", "international_sales_pct")
    rows = [
        {"date": SINCE, "security_id": line.id, **dict(zip(columns, figures.get(line.id, (2, 1, 50)), strict=True))}
        for line in lines
        if not line.of
    ]
    return run("global-consumer-enterprises", "2025-09-19", lines, current, fundamentals=rows)


def test_consumer_enterprises_takes_15_then_constituents_to_rank_45_equally_weighted():
    result = consumer(firms("C", 46, "25503030"), {}, named("C", *range(29, 47)))
    assert weights(result) == pytest.approx(dict.fromkeys(named("C", *range(1, 16), *range(29, 44)), 1 / 30))
    assert held(consumer(firms("C", 46, "25102010"), {}, ["C45", "C46"])) == named("C", *range(1, 30), 45)


def test_consumer_enterprises_screens_growth_sales_and_domicile():
    figures = {"FLAT": (1, 1, 50), "EDGE": (0.95, 1, 50), "FELL": (0.94, 1, 50), "HOME": (2, 1, 40)}
    figures |= {"LOSS": (-1, -2, 41), "ZERO": (1, 0, 50)}
    twin = Firm("TWIN", "25102010")
    lines = [*(Firm(name, "25102010") for name in figures), Firm("CN", "25102010", home="CN", listed="HK")]
    result = consumer([*lines, twin, receipt(twin, traded=30)], figures, ["EDGE", "FELL"])
    assert held(result) == {"EDGE", "LOSS", "TWIN-ADR"}
    assert excluded(result) == {
        **dict.fromkeys(["FLAT", "FELL"], "growth-floor"),
        **{"HOME": "sales-floor", "ZERO": "eps-growth", "CN": "developed-domicile", "TWIN": "listing"},
    }
