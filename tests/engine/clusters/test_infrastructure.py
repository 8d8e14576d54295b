"""Cases worked out from the section S&P Infrastructure Indices."""

from dataclasses import replace

import pytest

from methodologies import CalculationError
from tests.engine.clusters.firms import (
    PIPES,
    POWER,
    ROADS,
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

DAY = "2025-09-30"
H_SHARE = {"home": "CN", "listed": "HK"}
TARGETS = {"Energy": 0.2, "Transportation": 0.4, "Utilities": 0.4}


def first(prefix, count):
    return named(prefix, *range(1, count + 1))


def world(roads=31):
    developed = [*firms("DE", 16, PIPES), *firms("DT", roads, ROADS), *firms("DU", 31, POWER)]
    return [*developed, *firms("EU", 12, POWER, top=9000, **H_SHARE), *firms("ET", 8, ROADS, top=900, **H_SHARE)]


def test_global_takes_15_emerging_with_10_at_most_in_a_cluster_and_fills_with_developed():
    result = run("global-infrastructure", DAY, [*world(), Firm("DRILL", "10101010", 9000)])
    assert held(result, "E") == first("EU", 10) | first("ET", 5)
    assert held(result, "D") == first("DE", 15) | first("DT", 25) | first("DU", 20)
    assert totals(result, "cluster") == pytest.approx(TARGETS)
    assert attrs(result, "selection")["shortfalls"] == []


def test_global_takes_more_emerging_where_developed_run_out_and_then_offers_an_exception():
    assert held(run("global-infrastructure", DAY, world(roads=23)), "ET") == first("ET", 7)
    lines = [*world(roads=21), Firm("HOME", ROADS, home="BR")]
    (short,) = attrs(run("global-infrastructure", DAY, lines), "selection")["shortfalls"]
    assert (short["group"], short["wanted"], short["found"]) == ("Transportation", 30, 29)
    eased = run("global-infrastructure", DAY, lines, overrides=dict(zip(short["relax"], (["BR"], 1), strict=True)))
    assert (len(held(eased)), "HOME" in held(eased)) == (75, True)


def test_global_asks_half_the_liquidity_of_emerging_companies_and_keeps_a_developed_one_at_home():
    big, local = Firm("BIG", fmc=90000), Firm("LOCAL", ROADS, 9000, home="BR")
    extra = [big, receipt(big, traded=99), local, receipt(local, traded=0.5), Firm("THIN", fmc=9000, traded=0.99)]
    result = run("global-infrastructure", DAY, [*world(), *extra])
    assert {"BIG", "LOCAL-ADR"} <= held(result)
    assert (excluded(result)["THIN"], weights(result)["BIG"]) == ("liquidity-floor", pytest.approx(0.05))
    equal = run("global-infrastructure-equal-weight", DAY, [*world(), *extra])
    assert weights(equal) == pytest.approx(dict.fromkeys(held(result), 1 / 75))
    assert (str(result.event.price_date), str(equal.event.price_date)) == ("2025-09-19", "2025-09-23")


def asia(energy=9):
    return [*firms("E", energy, PIPES, home="JP"), *firms("T", 17, ROADS, home="TW"), *firms("U", 17, POWER, home="KR")]


def test_asia_has_buffers_of_two_and_four_from_march_2016():
    current = named("E", 7, 8, 9) | named("T", 16, 17) | named("U", 12, 13, 14, 15, 16)
    result = run("asia-infrastructure", "2016-03-31", asia(), current)
    assert held(result, "E") == named("E", 1, 2, 3, 4, 7, 8)
    assert held(result, "T") == first("T", 11) | {"T16"}
    assert held(result, "U") == first("U", 8) | named("U", 12, 13, 14, 15)
    before = run("asia-infrastructure", "2015-09-30", asia(), current)
    assert held(before) == first("E", 6) | first("T", 12) | first("U", 12)


def test_asia_screens_and_ranks_by_total_market_capitalisation():
    odd = [
        Firm("INDIA", fmc=9000, home="IN"),
        Firm("A", fmc=9000, home="CN", type="china_a"),
        Firm("NY", fmc=9000, home="CN", listed="US"),
        Firm("HELD", fmc=9000, home="JP", traded=1.5),
        Firm("NEW", fmc=9000, home="JP", traded=1.5),
        Firm("TIGHT", fmc=100, iwf=0.01, home="SG"),
    ]
    names = {firm.id for firm in odd}
    assert held(run("asia-infrastructure", "2017-03-31", [*asia(), *odd], ["HELD"])) & names == {"HELD", "TIGHT"}
    assert held(run("asia-infrastructure", "2016-09-30", [*asia(), *odd], ["HELD"])) & names == {"TIGHT"}


def test_a_short_cluster_passes_its_weight_on_equally():
    result = run("asia-infrastructure", DAY, asia(energy=1))
    assert totals(result, "cluster") == pytest.approx({"Energy": 0.1, "Transportation": 0.45, "Utilities": 0.45})
    relax = ["liquidity-floor.at_least", "liquidity-floor.for_current"]
    relax += ["total-cap-floor.at_least", "fmc-floor.at_least"]
    assert attrs(result, "selection")["shortfalls"] == [{"group": "Energy", "wanted": 6, "found": 1, "relax": relax}]


def emerging(lines, current=()):
    rows = decided("emerging_revenue_majority", {line.id: "true" for line in lines if not line.of})
    return run("emerging-infrastructure", DAY, lines, current, designations=rows)


EMERGING = [*firms("E", 6, PIPES, **H_SHARE), *firms("T", 12, ROADS, **H_SHARE), *firms("U", 12, POWER, **H_SHARE)]


def test_emerging_prefers_developed_listings_that_are_liquid_and_adds_korea():
    a, b, c = (Firm(name, ROADS, fmc, home="BR") for name, fmc in (("A", 300), ("B", 9000), ("C", 8000)))
    korean, japanese = (Firm(home, ROADS, 400, home=home, lists=("sp-global-bmi",)) for home in ("KR", "JP"))
    lines = [line for line in EMERGING if line.id not in named("T", 1, 2, 3)]
    result = emerging([*lines, a, receipt(a, traded=1), b, receipt(b, traded=0.9), c, korean, japanese])
    assert held(result) == {line.id for line in lines} | {"A-ADR", "KR", "B"}


def test_emerging_keeps_a_home_listing_that_is_larger_and_more_liquid_than_a_newcomer():
    home = [
        Firm("KEPT", ROADS, 4915, home="BR", traded=21),
        Firm("THIN", POWER, 9000, home="BR", traded=20),
        Firm("NEW", POWER, 9000, home="BR", traded=99),
    ]
    result = emerging([*EMERGING, *home], ["KEPT", "THIN", "T12"])
    assert held(result) == {line.id for line in EMERGING} - {"T11"} | {"KEPT"}
    assert "gives way to the constituent KEPT" in result.reasons()["T11"]


def test_emerging_fills_from_other_clusters_by_size_and_reports_what_is_still_short():
    spare = [Firm("X", POWER, 900, home="BR"), Firm("Y", ROADS, 800, **H_SHARE), Firm("Z", POWER, 700, **H_SHARE)]
    result = emerging([*EMERGING[2:], *spare])
    assert (excluded(result), attrs(result, "selection")["shortfalls"]) == ({"Z": "selection"}, [])
    assert totals(result, "cluster") == pytest.approx(TARGETS)
    assert attrs(emerging(EMERGING[2:]), "selection")["shortfalls"] == [
        {"group": "", "wanted": 30, "found": 28, "relax": []}
    ]


def test_asx_is_equally_weighted_up_to_ten_names_from_november_2021():
    def asx(day, count):
        lines = [*firms("E", 2, PIPES), *firms("T", 4, ROADS), *firms("U", count - 6, POWER, step=0)]
        data = frames([replace(line, home="AU", exchange="XASX") for line in lines], day)
        fx = data["securities"][[]][:1].assign(date=SINCE, currency="AUD", per_usd=1.5)
        return weights(run("asx-infrastructure", day, data | {"fx": fx}))

    assert list(asx("2021-11-19", 9).values()) == pytest.approx([1 / 9] * 9)
    assert list(asx("2021-11-19", 11).values()) == pytest.approx([0.1] * 6 + [0.08] * 5)
    with pytest.raises(CalculationError, match="cannot be met"):
        asx("2020-11-20", 9)


def test_latin_america_has_four_clusters_under_an_8_percent_cap():
    lines = [*firms("E", 1, PIPES), *firms("T", 5, "20302010"), *firms("U", 5, POWER), *firms("C", 4, "50102010")]
    result = run("latin-america-infrastructure", DAY, [replace(line, home="PE", listed="US") for line in lines])
    third = 0.3 + 0.02 / 3
    expected = {"Energy": 0.08, "Telecommunications": third, "Transportation": third, "Utilities": third}
    assert totals(result, "cluster") == pytest.approx(expected)
