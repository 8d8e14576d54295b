"""Back-tests through changes of domicile and list, spin-offs and removals."""

from datetime import date

import pandas as pd
import pytest

from methodologies import (
    Decisions,
    Market,
    State,
    backtest,
    backtest_many,
    calculate_levels,
    catalogue_definition,
    events_between,
    rebalance,
)
from methodologies.levels.candidates import Candidates
from tests.engine.exposure.firms import Firm, add, frames, held, row, solar

TIMBER, day = "us-canada-mexico-timber", date.fromisoformat


def timber(name, score=1, **facts):
    return Firm(name, gics="15105010", judged={"timber_exposure": score}, **facts)


def history(index, tables, first, last, **options):
    return backtest(
        catalogue_definition(index), Market.from_frames(tables), day(first), day(last), currencies=["USD"], **options
    )


def holdings(result, when, column="weight"):
    return result.history.holdings(day(when))[column].to_dict()


def move(tables, name, when, domicile):
    rows = tables["securities"]
    add(tables, "securities", {**rows[rows["security_id"] == name].iloc[0], "date": when, "domicile": domicile})


def relist(tables, when, *, without=(), adding=()):
    ids = [*tables["memberships"]["security_id"].drop_duplicates(), *adding]
    rows = [{"date": when, "universe": "sp-global-bmi", "security_id": name} for name in ids if name not in without]
    add(tables, "memberships", *rows)


@pytest.fixture
def forests():
    """Eight at home, of 1,000 each. The global index also has those abroad, but not the one with no exposure."""
    home = [timber(f"H{n}") for n in range(8)]
    abroad = [timber(f"S{n}", domicile="SE") for n in range(8)]
    others = [("BIG", 1, 30_000), ("HALF", 0.5, 2400), ("NONE", 0, 1000)]
    return frames([*home, *abroad, *(timber(name, score, size=size, domicile="FI") for name, score, size in others)])


@pytest.mark.parametrize(
    ("movers", "expected"),
    [
        (["HALF"], {"HALF": 1200 / 9200}),
        (["BIG"], {"BIG": 0.4}),
        (["BIG", "S0"], {"BIG": 0.2, "S0": 0.8 / 9}),
        (["NONE"], {}),
    ],
)
def test_a_joiner_takes_the_weight_of_its_fmc_under_its_cap_and_the_others_keep_their_shares(forests, movers, expected):
    for name in movers:
        move(forests, name, "2025-06-07", "MX")
    result = history(TIMBER, forests, "2025-03-01", "2025-06-30")
    before = holdings(result, "2025-06-06", "index_shares")
    assert {name: holdings(result, "2025-06-09", "index_shares")[name] for name in before} == before
    joined = {name: weight for name, weight in holdings(result, "2025-06-09").items() if name not in before}
    assert joined == pytest.approx(expected)
    assert result.history.levels["pr"].tolist() == pytest.approx([1000] * len(result.history.levels))


@pytest.mark.parametrize("when", ["2025-06-10", "2025-09-08", "2025-09-24", "2025-10-01"])
def test_a_move_holds_through_a_rebalance_whose_reference_date_did_not_see_it(forests, when):
    move(forests, "H0", when, "IE")
    move(forests, "S0", when, "US")
    result = history(TIMBER, forests, "2025-03-01", "2025-10-03")
    expected = dict.fromkeys(["S0", *(f"H{n}" for n in range(1, 8))], 1 / 8)
    assert holdings(result, when) == pytest.approx(expected)
    assert holdings(result, "2025-10-03") == pytest.approx(expected)


def test_levels_that_resume_still_know_who_may_join(forests):
    move(forests, "HALF", "2025-06-10", "CA")
    result = history(TIMBER, forests, "2025-03-01", "2025-06-30")
    state = State.from_json(result.history.state(day("2025-05-02")).to_json())
    market, definition = Market.from_frames(forests), catalogue_definition(TIMBER)
    resumed = calculate_levels(definition, market, result.baskets, day("2025-06-30"), start=state)
    assert resumed.holdings(day("2025-06-30"))["weight"]["HALF"] == pytest.approx(1200 / 9200)
    record = result.baskets[0].candidates.record()
    assert Candidates.recorded(record).record() == record


def test_a_removal_leaves_alone_a_stock_that_the_parent_drops_on_the_same_evening(forests):
    relist(forests, "2025-06-11", without=["H1"])
    decisions = Decisions(removals=[{"company_id": "H0", "effective_date": "2025-06-10"}])
    result = history(TIMBER, forests, "2025-03-01", "2025-10-03", decisions=decisions)
    assert {"H0", "H1"} & set(holdings(result, "2025-09-30")) == {"H1"}
    assert "H1" not in holdings(result, "2025-10-01")


def test_an_index_that_is_no_composite_waits_when_the_index_that_it_draws_on_removes_a_company(forests):
    decisions = {"global-timber": Decisions(removals=[{"company_id": "H0", "effective_date": "2025-06-10"}])}
    definitions, market = map(catalogue_definition, ("global-timber", TIMBER)), Market.from_frames(forests)
    both = backtest_many(
        definitions, market, day("2025-03-01"), day("2025-06-30"), currencies=["USD"], decisions=decisions
    )
    assert ["H0" in holdings(each, "2025-06-30") for each in both.values()] == [False, True]


@pytest.mark.parametrize(
    ("removed", "joins"), [("2025-02-10", True), ("2025-05-20", False), ("2025-06-09", False), ("2025-06-10", True)]
)
def test_a_company_that_the_global_index_has_removed_does_not_join_when_it_moves(forests, removed, joins):
    move(forests, "S0", "2025-06-10", "CA")
    decisions = {"global-timber": Decisions(removals=[{"company_id": "S0", "effective_date": removed}])}
    index, market = catalogue_definition(TIMBER), Market.from_frames(forests)
    result = backtest_many([index], market, day("2025-03-01"), day("2025-06-30"), decisions=decisions)[TIMBER]
    assert ("S0" in holdings(result, "2025-06-30")) == joins
    candidates = result.baskets[0].candidates
    assert Candidates.recorded(candidates.record()).removals == candidates.removals


def with_new_listing(tables, company, when, domicile):
    """NEW, worth 1,000, first trades on the day on which it takes the place of the company's line."""
    new = frames([timber("NEW", domicile=domicile)], first=when)
    new["securities"]["company_id"] = company
    tables["prices"] = tables["prices"].query("security_id != @company or date < @when")
    for name in ("securities", "shares", "prices"):
        tables[name] = pd.concat([tables[name], new[name]])
    relist(tables, when, without=[company], adding=["NEW"])
    add(tables, "corporate_actions", {"ex_date": when, "security_id": company, "type": "delisting"})
    return tables


@pytest.mark.parametrize("when", ["2025-06-10", "2025-09-08", "2025-09-24"])
@pytest.mark.parametrize(
    ("company", "domicile", "count"), [("H0", "IE", 7), ("H0", "CA", 8), ("S0", "US", 9), ("S0", "FI", 8)]
)
def test_a_move_that_comes_with_a_new_listing_counts(forests, company, domicile, count, when):
    result = history(TIMBER, with_new_listing(forests, company, when, domicile), "2025-03-01", "2025-10-03")
    for weights in (holdings(result, when), holdings(result, "2025-10-03")):
        assert list(weights.values()) == pytest.approx([1 / count] * count)
        assert ("NEW" in weights) == (domicile in ("US", "CA"))


def test_a_company_can_move_in_after_a_change_of_listing(forests):
    tables = with_new_listing(forests, "S0", "2025-05-06", "SE")
    move(tables, "NEW", "2025-06-10", "US")
    assert holdings(history(TIMBER, tables, "2025-03-01", "2025-06-30"), "2025-06-10")["NEW"] == pytest.approx(1 / 9)


@pytest.fixture
def panels():
    """P01 spins off K, a large and liquid pure play, which the parent lists."""
    tables = frames([*row("P", 36, solar), solar("K", size=1500)], last="2025-07-31")
    tables["prices"] = tables["prices"].query("security_id != 'K' or date >= '2025-05-12'")
    tables["memberships"] = tables["memberships"].query("security_id != 'K'")
    relist(tables, "2025-05-12", adding=["K"])
    action = {"ex_date": "2025-05-12", "security_id": "P01", "type": "spin_off", "ratio": 0.1, "new_security_id": "K"}
    return tables | {"corporate_actions": pd.DataFrame([action])}


@pytest.mark.parametrize("index", ["global-clean-energy", "global-clean-energy-select"])
def test_a_spin_off_leaves_at_a_reweighting_with_its_reason(panels, index):
    result = history(index, panels, "2025-04-01", "2025-07-31")
    assert ["K" in holdings(result, when) for when in ("2025-07-18", "2025-07-21")] == [True, False]
    assert (
        result.results[-1].reasons()["K"] == "Held only as a spin-off, which this reweighting does not make a member."
    )


def test_a_list_of_current_constituents_is_enough_to_tell_a_spin_off(panels):
    definition, members = catalogue_definition("global-clean-energy"), [firm.id for firm in row("P", 36)]
    july = next(each for each in events_between(definition, day("2025-07-01"), day("2025-07-31")))
    assert held(rebalance(definition, Market.from_frames(panels), july, [*members, "K"])) == set(members)


@pytest.mark.parametrize("when", ["2025-03-25", "2025-05-06", "2025-07-03", "2025-07-14", "2025-07-21"])
def test_a_company_stays_through_a_change_of_listing_on_any_day(when):
    tables = frames([*row("P", 36, solar), solar("NEW", size=1995)], "2024-09-02", "2025-07-31")
    tables["securities"] = tables["securities"].replace({"company_id": {"NEW": "P01"}})
    tables["memberships"] = tables["memberships"].query("security_id != 'NEW'")
    relist(tables, when, without=["P01"], adding=["NEW"])
    tables["prices"] = tables["prices"].query(f"security_id != 'P01' or date < '{when}'")
    tables["corporate_actions"] = pd.DataFrame([{"ex_date": when, "security_id": "P01", "type": "delisting"}])
    got = holdings(history("global-clean-energy", tables, "2025-04-01", "2025-07-31"), "2025-07-31")
    assert got["NEW"] == pytest.approx(1995 / sum(firm.size for firm in row("P", 36)))
    assert "P01" not in got


def test_eco_keeps_a_company_whose_new_listing_first_trades_after_the_reference_date():
    def judged(cluster):
        return row(cluster, 10, judged={"water_exposure": 1, "water_cluster": cluster})

    firms = [*row("P", 36, solar), *judged("utilities"), *judged("equipment")]
    tables = with_new_listing(frames(firms, "2024-09-02"), "P01", "2025-10-06", "US")
    result = history("global-eco", tables, "2025-04-01", "2025-10-31")
    assert holdings(result, "2025-10-31")["NEW"] == pytest.approx(holdings(result, "2025-06-02")["P01"])
