"""Which line represents a company, and the committee's judgements."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from methodologies import DataError, Market, backtest, load_definition
from tests.engine.clusters.firms import (
    OIL,
    POWER,
    ROADS,
    SINCE,
    Firm,
    attrs,
    decided,
    firms,
    frames,
    held,
    receipt,
    run,
)
from tests.engine.markets import excluded, weights

DAY, INDEX = "2025-09-30", "latin-america-infrastructure"
NO_CAP = {"caps.stock_cap_pct": 100, "caps.groups": ""}
LOCAL, ABROAD = Firm("A", fmc=3000, home="BR", traded=90, designated=True), Firm("B", home="MX", listed="US")


def test_the_most_liquid_receipt_supplies_price_and_liquidity_and_the_shares_supply_size():
    preferred = Firm("A2", fmc=1000, home="BR", company="A")
    thin = Firm("T", home="CL", traded=90)
    lines = [LOCAL, preferred, receipt(LOCAL, traded=2), receipt(LOCAL, "A-GDR", traded=1.5), ABROAD]
    result = run(INDEX, DAY, [*lines, thin, receipt(thin, traded=0.9), Firm("C", home="CL")], overrides=NO_CAP)
    assert weights(result) == pytest.approx({"A-ADR": 0.8, "B": 0.2})
    assert result.lines["index_shares"]["A-ADR"] == pytest.approx(4000e6 / 40)
    assert excluded(result) == dict.fromkeys(["A", "A2", "A-GDR", "C", "T"], "listing") | {"T-ADR": "liquidity-floor"}
    assert result.lines["parent_weight"][["A", "A-ADR"]].tolist() == pytest.approx([3 / 7, 0])


def test_a_designated_share_class_prevails_over_a_more_liquid_one():
    classes = [replace(ABROAD, designated=True), replace(ABROAD, id="B2", company="B", traded=50)]
    assert held(run(INDEX, DAY, classes, overrides=NO_CAP)) == {"B"}
    classes[0] = ABROAD
    assert held(run(INDEX, DAY, classes, overrides=NO_CAP)) == {"B2"}


def test_a_receipt_is_out_when_its_underlying_line_is_delisted():
    gone = [{"ex_date": "2025-09-15", "security_id": "A", "type": "delisting"}]
    result = run(INDEX, DAY, [LOCAL, receipt(LOCAL), ABROAD], overrides=NO_CAP, corporate_actions=gone)
    assert excluded(result) == {"A": "universe", "A-ADR": "universe"}


def test_a_receipt_under_another_company_is_refused():
    with pytest.raises(DataError, match="row 2: A-ADR has the company_id X, but its underlying line A has A"):
        run(INDEX, DAY, [LOCAL, receipt(LOCAL, company="X")])


def test_levels_follow_a_receipt_through_a_new_list_of_the_parent():
    others = firms("U", 12, POWER, top=3000, step=0, home="MX", listed="US")
    data = frames([LOCAL, receipt(LOCAL), *others], "2025-10-10")
    lists, prices = data["memberships"], data["prices"]
    data["memberships"] = pd.concat([lists, lists.assign(date="2025-10-06")])
    prices.loc[(prices["security_id"] == "A-ADR") & (prices["date"] >= "2025-10-08"), "close"] *= 1.13
    definition = load_definition(INDEX).model_copy(update={"currencies": ("USD",)})
    history = backtest(definition, Market.from_frames(data), date(2025, 9, 1), date(2025, 10, 10)).history
    # One of 13 equal holdings rises by 13%.
    assert history.levels["pr"].iloc[-1] == pytest.approx(1010)


def test_a_countries_dataset_replaces_the_default_table():
    lines = [LOCAL, ABROAD]
    default = run(INDEX, DAY, lines, overrides=NO_CAP)
    assert held(default) == {"B"}
    assert any("default table" in notice.text for notice in default.notices)
    table = [{"date": SINCE, "country": code, "market": "developed", "region": "Americas"} for code in ("BR", "US")]
    own = run(INDEX, DAY, lines, overrides=NO_CAP, countries=table)
    assert held(own) == {"A", "B"}
    assert not any("default table" in notice.text for notice in own.notices)
    with pytest.raises(DataError, match="default countries table has no row for BM"):
        run(INDEX, DAY, [replace(ABROAD, listed="BM")])


def test_a_carve_out_applies_only_once_decided_and_only_to_its_sub_industry():
    airports = [replace(ABROAD, id=name, gics="20305010") for name in ("SHOP", "HUB", "OPEN")]
    lines = [*airports, replace(ABROAD, gics=ROADS)]
    rows = decided("airport_retail", {"SHOP": "TRUE", "HUB": "false", "B": "true"})
    result = run(INDEX, DAY, lines, overrides=NO_CAP, designations=rows)
    assert excluded(result) == {"SHOP": "airport-retail"}
    found = attrs(result, "airport-retail")["judgement"]
    assert (found["required"], found["candidates"], found["undecided"]) == (False, ["HUB", "OPEN", "SHOP"], ["OPEN"])
    assert excluded(run(INDEX, "2016-09-30", lines, overrides=NO_CAP, designations=rows)) == {}


def test_an_undecided_candidate_is_out_and_listed_and_a_strange_value_is_refused():
    lines = [Firm(name, home="CN", listed="HK", fmc=fmc) for name, fmc in (("Y", 900), ("N", 900), ("U", 1500))]
    lines.append(Firm("SMALL", home="CN", listed="HK", fmc=199, iwf=0.5))
    rows = decided("emerging_revenue_majority", {"Y": "true", "N": "false"})
    result = run("emerging-infrastructure", DAY, lines, overrides=NO_CAP, designations=rows)
    assert excluded(result) == {"N": "emerging-revenue", "U": "emerging-revenue", "SMALL": "fmc-floor"}
    found = attrs(result, "emerging-revenue")["judgement"]
    assert (found["name"], found["candidates"], found["undecided"]) == (rows[0]["name"], ["N", "U", "Y"], ["U"])
    assert any("1 candidate is undecided, with a total FMC of USD 1.50 billion" in n.text for n in result.notices)
    rows[1]["value"] = "maybe"
    with pytest.raises(DataError, match="row 2: value is 'maybe'; emerging_revenue_majority must be true or false"):
        run("emerging-infrastructure", DAY, lines, designations=rows)


@pytest.mark.parametrize(
    ("index", "day", "gics", "home", "rank"),
    [
        ("global-natural-resources-energy", "2025-08-29", OIL, "BR", 31),
        ("asia-infrastructure", DAY, POWER, "JP", 13),
    ],
)
def test_a_buffer_stays_with_a_company_whose_place_passes_to_another_line(index, day, gics, home, rank):
    # One place beyond the count, so only the buffer can keep it.
    larger = firms("L", rank - 1, gics, home="JP")
    old = Firm("OLD", gics, 1500, home=home, company="C", traded=10)
    new = replace(old, id="NEW", listed="HK", traded=30, designated=True)
    overrides = {"caps.stock_cap_pct": 100}
    assert "NEW" not in held(run(index, day, [*larger, old, new], (), overrides))
    assert held(run(index, day, [*larger, old, new], ["OLD"], overrides)) & {"OLD", "NEW"} == {"NEW"}


def test_the_equal_weight_index_says_that_it_takes_the_constituents_of_the_same_rebalance():
    rule = load_definition("global-infrastructure-equal-weight").rule("universe", date.fromisoformat(DAY))
    assert "constituents of global-infrastructure at the open after the effective date" in rule.describe()
