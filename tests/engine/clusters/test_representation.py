"""Companies with several lines, universes that need no list, and the composite's stock cap."""

from dataclasses import replace

import pandas as pd
import pytest

from tests.engine.clusters.firms import FARMS, GOLD, OIL, POWER, ROADS, Firm, decided, firms, frames, held, receipt, run
from tests.engine.markets import excluded, weights

DAY, AUGUST = "2025-09-30", "2025-08-29"
NO_CAP = {"caps.stock_cap_pct": 100, "caps.groups": ""}
A_SHARE = Firm("A", OIL, 6000, "CN", traded=300, company="X", type="china_a")
H_SHARE = Firm("H", OIL, 2000, "CN", "HK", company="X", type="china_h")


@pytest.mark.parametrize(
    ("index", "admitted", "other"),
    [
        ("asia-infrastructure", {"home": "JP"}, {"listed": "US"}),
        ("asia-infrastructure", {"home": "CN", "listed": "HK"}, {"listed": "CN", "type": "china_b"}),
        ("na-natural-resources-energy", {"home": "CA", "gics": OIL}, {"listed": "GB"}),
    ],
)
def test_a_more_liquid_line_that_the_index_cannot_hold_does_not_put_its_company_out(index, admitted, other):
    line = Firm("IN", fmc=4000, company="X", **admitted)
    result = run(index, DAY, [line, replace(line, id="OUT", traded=80, **other)], overrides={"caps.stock_cap_pct": 100})
    assert held(result) == {"IN"}


@pytest.mark.parametrize(
    ("index", "day", "gics"),
    [("global-natural-resources-energy", AUGUST, OIL), ("emerging-infrastructure", DAY, POWER)],
)
def test_a_designated_listing_in_a_developed_market_stands_against_its_receipt(index, day, gics):
    home = Firm("HOME", gics, 3000, "HK", traded=8, designated=True)
    rows = decided("emerging_revenue_majority", {"HOME": "true"})
    result = run(index, day, [home, receipt(home, traded=60)], overrides=NO_CAP, designations=rows)
    assert excluded(result) == {"HOME-ADR": "listing"}


def test_with_no_mark_a_year_of_trading_chooses_the_line_and_not_the_last_quarter():
    home = Firm("HOME", OIL, 3000, traded=9)
    data = frames([home, receipt(home, traded=6)], AUGUST)
    prices = data["prices"]
    prices.loc[(prices["security_id"] == "HOME-ADR") & (prices["date"] >= "2025-06-01"), "value_traded"] = 90e6
    assert held(run("global-natural-resources-energy", AUGUST, data, overrides=NO_CAP)) == {"HOME"}


@pytest.mark.parametrize(("marked", "size"), [("", 8000), ("A", 8000), ("H", 2000)])
def test_a_share_line_that_stands_for_lines_in_other_markets_has_their_size(marked, size):
    lines = [replace(each, designated=each.id == marked) for each in (A_SHARE, H_SHARE)]
    result = run("global-natural-resources-energy", AUGUST, [*lines, Firm("B", OIL, 12_000)], overrides=NO_CAP)
    assert weights(result) == pytest.approx({"H": size / (size + 12_000), "B": 12_000 / (size + 12_000)})
    assert result.lines["parent_weight"].to_dict() == pytest.approx({"A": 0.3, "H": 0.1, "B": 0.6})


def test_global_infrastructure_gives_its_emerging_places_by_the_fmc_of_the_whole_company():
    company = [replace(A_SHARE, gics=ROADS, lists=()), replace(H_SHARE, gics=ROADS, fmc=400, designated=True)]
    emerging = [*firms("EU", 8, POWER, home="MX", listed="US"), *firms("ET", 7, ROADS, 3000, home="MX", listed="US")]
    developed = [*firms("U", 30, POWER), *firms("T", 30, ROADS)]
    result = run("global-infrastructure", DAY, [*company, *emerging, *developed], overrides=NO_CAP)
    assert {"H", "ET06", "ET07"} & held(result) == {"H", "ET06"}


def test_latin_america_takes_a_company_that_is_on_no_list():
    peru = Firm("PE", fmc=1500, home="PE", lists=())
    lines = [peru, receipt(peru), Firm("CO", fmc=500, home="CO", listed="US", lists=()), Firm("ES", home="ES")]
    result = run("latin-america-infrastructure", DAY, lines, ["ES"], NO_CAP)
    assert weights(result) == pytest.approx({"PE-ADR": 0.75, "CO": 0.25})
    assert result.reasons()["ES"].startswith("Domiciled in ES, not in AR")


def test_the_composite_passes_an_excess_pro_rata_and_stops_at_a_country_groups_limit():
    # In the sub-index, the US has 40%, of which BIG has 32; Brazil has 14% and the rest 46%.
    metals = [Firm("BIG", GOLD, 320_000, "US"), *firms("US", 2, GOLD, 40_000, 0, home="US")]
    metals += [*firms("BR", 2, GOLD, 7000, 0, home="BR", listed="US"), *firms("GB", 10, GOLD, 4600, 0)]
    got = weights(run("global-natural-resources", AUGUST, [*metals, *firms("F", 10, FARMS), *firms("O", 10, OIL)]))
    rise = (100 - 15 - 15) / (8 + 46)
    expected = {"BIG": 15, "BR01": 7.5, "US01": 4 * rise, "GB01": 4.6 * rise}
    assert {name: 300 * got[name] for name in expected} == pytest.approx(expected)


def test_a_specialised_reit_needs_a_decision_under_its_code_of_before_september_2016():
    lines = [Firm(name, "40402070", 2000) for name in ("TIMBER", "TOWERS", "OPEN")]
    rows = decided("timber_reit", {"TIMBER": "true", "TOWERS": "false"})
    assert held(run("global-natural-resources-agriculture", "2015-08-31", lines, designations=rows)) == {"TIMBER"}


@pytest.mark.parametrize(("on_file", "total"), [(("ON", "PN"), 4500e6), (("ON",), 3000e6), ((), 3000e6)])
def test_total_market_capitalisation_counts_the_shares_in_units_once(on_file, total):
    unit, sizes = Firm("UNIT", OIL, 3000, company="X", type="unit", designated=True), {"ON": 1500, "PN": 3000}
    shares = [Firm(name, OIL, sizes[name], company="X") for name in on_file]
    result = run("global-natural-resources-energy", AUGUST, [unit, *shares], overrides=NO_CAP)
    assert result.measures["total-cap"]["UNIT"] == pytest.approx(total)


def test_a_listed_receipt_with_no_share_count_does_not_put_its_company_out():
    home = Firm("HOME", OIL, 3000, "CA")
    tables = frames([home, receipt(home, traded=60)], DAY)
    lists = tables["memberships"]
    tables["memberships"] = pd.concat([lists, lists.assign(security_id="HOME-ADR")])
    assert held(run("na-natural-resources-energy", DAY, tables, overrides={"caps.stock_cap_pct": 100})) == {"HOME"}


def test_latin_america_judges_the_old_line_while_a_new_listing_has_no_close():
    old, other = (Firm(name, fmc=fmc, home="CL", listed="US") for name, fmc in (("OLD", 3000), ("B", 1000)))
    moved = {"ex_date": ["2025-09-15"], "security_id": "OLD", "type": "delisting"}
    tables = frames([old, other, replace(old, id="NEW", company="OLD")], DAY, corporate_actions=moved)
    lists = tables["memberships"]
    later = lists.query("security_id != 'OLD'").assign(date="2025-09-15")
    tables["memberships"] = pd.concat([lists.query("security_id != 'NEW'"), later])
    tables["prices"] = tables["prices"].query("security_id == 'B' or (security_id == 'OLD') == (date < '2025-09-15')")
    result = run("latin-america-infrastructure", DAY, tables, ["OLD", "B"], NO_CAP)
    assert weights(result) == pytest.approx({"OLD": 0.75, "B": 0.25})
