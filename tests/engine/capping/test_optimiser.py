"""The limits that need the optimiser, against Clarabel and hand-worked cases."""

import json
import os
import subprocess
import sys
from datetime import date

import clarabel
import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy import sparse

from methodologies import CalculationError, Definition, Market, backtest, event_on, rebalance
from methodologies.numerics import quadratic
from methodologies.numerics.conflicts import smallest_conflict
from methodologies.rules.weighting import optimised
from tests.engine.markets import BANKS, ENERGY, SOFTWARE, START, Line, excluded, weights
from tests.engine.own import BY_FMC, JUNE, SECTOR, run, sample, short
from tests.engine.test_processors import ENGINE, PROCESSORS

CARBON = {"id": "carbon", "kind": "company_measure", "name": "carbon"}
COUNT, HELD = 30, 27
IDS = [f"S{n:02}" for n in range(COUNT)]
FRIDAYS = pd.date_range(end="2025-05-30", periods=41, freq="7D").strftime("%Y-%m-%d")


def rules(**limits):
    return SECTOR, CARBON, BY_FMC, {"id": "limits", "kind": "limits", **limits}


def report(result):
    return {row.name: row for row in result.steps[-1].verdicts.attrs["limits"]}


class World:
    """Thirty names, of which the last three have no carbon figure and are out."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        size, self.carbon = rng.lognormal(4, 0.9, COUNT).round(), rng.lognormal(4, 1.1, HELD).round(1)
        self.parent, self.sector = size / size.sum(), np.arange(COUNT) % 3
        self.start = size[:HELD] / size[:HELD].sum()
        self.held = rng.dirichlet(self.parent * 400)
        self.returns = rng.normal(0, 0.03, (40, COUNT)) + rng.normal(0, 0.02, (40, 3))[:, self.sector]
        lines = [Line(IDS[n], size[n], gics=(SOFTWARE, BANKS, ENERGY)[self.sector[n]]) for n in range(COUNT)]
        self.sample = sample(*lines, carbon=dict(zip(IDS, self.carbon, strict=False))).drop("prices", lambda row: True)
        growth = np.vstack([np.ones(COUNT), (1 + self.returns).cumprod(axis=0)])
        for day, closes in zip(FRIDAYS, 10 * growth / growth[-1], strict=True):
            for name, close in zip(IDS, closes, strict=True):
                self.sample.add("prices", date=day, security_id=name, close=close)
        self.current = pd.DataFrame({"index_shares": self.held * 1e6}, pd.Index(IDS))

    def oracle(self, curvature, slope, turnover):
        """Unknowns: the weights, then each one's distance from its holding."""
        one, none, own = np.eye(HELD), np.zeros((HELD, HELD)), self.parent[:HELD]
        groups = np.array([self.sector == each for each in range(3)], float)
        on_weights = [
            (-one, -np.maximum(own - 0.03, 0)),
            (one, np.minimum(own + 0.03, 0.2)),
            (groups[:, :HELD], groups @ self.parent + 0.01),
            (-groups[:, :HELD], 0.01 - groups @ self.parent),
            (self.carbon[None], [0.75 * self.carbon @ self.start]),
        ]
        rows = [(np.ones((1, HELD)), [1]), *on_weights]
        rows = [(np.hstack([left, np.zeros_like(left)]), right) for left, right in rows]
        rows += [(np.hstack([one, -one]), self.held[:HELD]), (np.hstack([-one, -one]), -self.held[:HELD])]
        rows += [(np.r_[np.zeros(HELD), np.ones(HELD)][None], [2 * turnover - self.held[HELD:].sum()])]
        left, right = np.vstack([each for each, _ in rows]), np.concatenate([each for _, each in rows])
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = False, 1e-13, 1e-13, 1e-13
        square = sparse.csc_matrix(np.triu(np.block([[curvature, none], [none, none]])))
        cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(len(right) - 1)]
        linear = np.r_[slope, np.zeros(HELD)]
        found = clarabel.DefaultSolver(square, linear, sparse.csc_matrix(left), right, cones, settings).solve()
        return np.array(found.x[:HELD]) if "Solved" in str(found.status) else None


ALL_AT_ONCE = {
    "stock_cap_pct": 20,
    "stock_within_parent_points": 3,
    "groups": {"sector": {"within_parent_points": 1}},
    "averages": {"carbon": {"at_most_parent_pct": 75}},
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("objective", "turnover"), [(None, 0.9), (None, 0.17), ("tracking_error", 0.2), (None, 0.02)])
def test_the_weights_are_clarabels_and_so_is_the_verdict_that_there_are_none(seed, objective, turnover):
    world = World(seed)
    curvature, slope = np.diag(1 / world.start), -np.ones(HELD)
    if objective:
        covariance = np.cov(world.returns.T) * 1000
        covariance = 0.7 * covariance + 0.3 * np.diag(covariance.diagonal())
        curvature, slope = covariance[:HELD, :HELD], -(covariance @ world.parent)[:HELD]
    expected = world.oracle(curvature, slope, turnover)
    limits = rules(**ALL_AT_ONCE, objective=objective, turnover_cap_pct=turnover * 100)
    if expected is None:
        with pytest.raises(CalculationError, match="cannot be met"):
            run(world.sample, *limits, current=world.current)
        return
    result = run(world.sample, *limits, current=world.current)
    assert result.lines["weight"][:HELD].to_numpy() == pytest.approx(expected, abs=2e-8)
    assert all(result.explanations()["reason"]) and result.steps[-1].rule.describe()


def test_the_hash_depends_on_neither_the_order_of_rows_nor_that_of_limits():
    world, groups = World(1), {"sector": {"within_parent_points": 1}, "region": {"cap_pct": 100}}
    frames, hashes = world.sample.frames(), set()
    for order in (1, -1):
        limits = ALL_AT_ONCE | {"groups": dict(list(groups.items())[::order]), "objective": "tracking_error"}
        index = short({"id": "region", "kind": "label", "of": "domicile"}, *rules(**limits, turnover_cap_pct=30))
        market = Market.from_frames({name: frame[::order] for name, frame in frames.items()})
        hashes.add(rebalance(index, market, event_on(index, JUNE), world.current[::order]).hash)
    assert len(hashes) == 1


def test_the_hash_is_the_same_on_a_processor_with_no_vector_instructions():
    """There, `import piqp` would choose another build."""
    old = "import sys, types; sys.modules['piqp.instruction_set'] = types.SimpleNamespace(avx512f=False, avx2=False)"
    code = f"{old}; import {__name__} as own; print(own.tracking_hash())"
    environment = os.environ | PROCESSORS["Sandy Bridge"]
    done = subprocess.run([sys.executable, "-c", code], env=environment, cwd=ENGINE.parent, capture_output=True)
    assert done.stdout.decode().strip() == tracking_hash(), done.stderr


def tracking_hash():
    made = World(2).sample
    # The made-up closes themselves must not depend on the processor.
    made.rows["prices"] = [row | {"close": round(row["close"], 4)} for row in made.rows["prices"]]
    return run(made, *rules(**ALL_AT_ONCE, objective="tracking_error")).hash


def three():
    """Weights of 50%, 30% and 20%, and an average carbon of 46."""
    lines = Line("A", 500), Line("B", 300, gics=BANKS), Line("C", 200, gics=ENERGY)
    return sample(*lines, carbon={"A": 10, "B": 10, "C": 190})


@pytest.mark.parametrize(
    ("limit", "oil"),
    [({"at_most": 28}, 0.1), ({"at_least": 82}, 0.4), ({"at_least_parent_pct": 200}, 82 / 180), ({"at_most": 47}, 0.2)],
)
def test_an_average_moves_weight_only_when_it_binds_and_says_so(limit, oil):
    result = run(three(), *rules(averages={"carbon": limit}))
    assert weights(result) == pytest.approx({"A": (1 - oil) * 5 / 8, "B": (1 - oil) * 3 / 8, "C": oil}, abs=1e-11)
    (row,) = report(result).values()
    assert (row.binds, row.parent, row.after) == (oil != 0.2, pytest.approx(46), pytest.approx(10 + 180 * oil))


def test_a_security_that_the_optimum_gives_no_weight_is_out():
    result = run(three(), *rules(averages={"carbon": {"at_most": 10}}))
    assert (weights(result), excluded(result)) == (pytest.approx({"A": 0.625, "B": 0.375}), {"C": "limits"})
    assert "give it none" in result.reasons()["C"]


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"groups": {"sector": {"within_parent_points": 0}}}, [0.5, 0.3, 0.2]),
        ({"groups": {"sector": {"at_least_parent_pct": 90, "only": ["Financials"]}}}, [0.365, 0.27, 0.365]),
        ({"groups": {"sector": {"at_most_parent_pct": 150}}}, [0.35, 0.35, 0.3]),
        ({"stock_within_parent_points": 5}, [0.45, 0.3, 0.25]),
    ],
)
def test_limits_against_the_parent_hold_whatever_the_incoming_weights(limits, expected):
    made, tilt = three(), {"A": 3, "B": 1, "C": 3} if "only" in str(limits) else dict.fromkeys("ABC", 1)
    for company, value in tilt.items():
        made.add("company_measures", date=START, company_id=company, name="tilt", value=value)
    measure = {"id": "tilt", "kind": "company_measure", "name": "tilt"}
    result = run(made, SECTOR, measure, BY_FMC | {"by": ["tilt"]}, rules(**limits)[-1])
    assert list(weights(result).values()) == pytest.approx(expected, abs=1e-9)


def test_a_failure_names_only_the_limits_that_conflict():
    limits = {"stock_cap_pct": 90, "floor_pct": 1, "groups": {"sector": {"within_parent_points": 8}}}
    with pytest.raises(CalculationError) as raised:
        run(three(), *rules(**limits, averages={"carbon": {"at_most_parent_pct": 50}}))
    assert str(raised.value) == (
        "Limits: These limits cannot be met together by the 3 securities selected: the cap of 23 on average Carbon "
        "(50% of the parent's); the 12% floor on Sector Energy (8 points under the parent)."
    )


def test_a_conflict_of_two_is_preferred_to_an_earlier_one_of_three():
    def total(name, at, **limit):
        return quadratic.Total(name, np.array([at]), np.ones(1), **limit)

    limits = [*(total(f"floor {at}", at, floor=0.4) for at in range(3)), total("cap", 3, cap=0.1)]
    limits.append(total("floor", 3, floor=0.15))
    assert [each.name for each in smallest_conflict(limits, 4)] == ["cap", "floor"]


def test_an_excluded_sector_still_counts_in_the_parent():
    made = three().drop("company_measures", lambda row: row["company_id"] == "C")
    with pytest.raises(CalculationError, match=r"This limit cannot.*floor on Sector Energy, which has no constituent"):
        run(made, *rules(groups={"sector": {"at_least_parent_pct": 10}}))


@pytest.mark.parametrize(("furthest", "points", "pct"), [(20, 14, 50), (10, 8, 70)])
def test_limits_give_way_in_order_and_no_further_than_they_must(furthest, points, pct):
    """Half the parent's carbon needs Energy 12.8 points under, 60% needs 10.2, and 70% needs 7.7."""
    relax = [
        {"limit": "groups.sector.within_parent_points", "by": 2, "to": furthest},
        {"limit": "averages.carbon.at_most_parent_pct", "by": 10, "to": 90},
    ]
    limits = {"groups": {"sector": {"within_parent_points": 2}}, "averages": {"carbon": {"at_most_parent_pct": 50}}}
    result = run(three(), *rules(**limits, relax=relax))
    assert weights(result)["C"] == pytest.approx((0.46 * pct - 10) / 180)
    warnings = [each.text for each in result.notices if each.level == "warning"]
    assert f"from 2 to {points}," in warnings[0] and len(warnings) == 1 + (pct > 50)
    with pytest.raises(CalculationError, match="even when relaxed in full"):
        run(three(), *rules(**limits, relax=[relax[0] | {"to": 3}]))


@pytest.mark.parametrize(
    ("limits", "breach"),
    [
        ({"averages": {"carbon": {"at_most_parent_pct": 100}}}, "The average Carbon is 64; the most is 46."),
        ({"groups": {"sector": {"within_parent_points": 9}}}, "Sector Energy is 30.0000%; the most is 29%."),
        ({"stock_within_parent_points": 9}, "of A is 40.0000%; the least is 41%."),
        ({"turnover_cap_pct": 9}, "One-way turnover is 10.0000%; the most is 9%."),
    ],
)
def test_a_wrong_answer_from_the_solver_is_caught(monkeypatch, limits, breach):
    monkeypatch.setattr(optimised, "optimum", lambda *_: np.array([0.4, 0.3, 0.3]))
    current = pd.DataFrame({"index_shares": [5.0, 3, 2]}, pd.Index(list("ABC")))
    with pytest.raises(CalculationError, match=breach):
        run(three(), *rules(**limits), current=current)


def test_turnover_counts_a_holding_that_has_left_the_parent_and_needs_the_shares_held():
    made = three()
    made._add_line(Line("GONE", lists=()), ["2025-05-30"])
    current = pd.DataFrame({"index_shares": [7.0, 1, 1, 1]}, pd.Index(["A", "B", "C", "GONE"]))
    assert weights(run(made, *rules(turnover_cap_pct=15), current=current))["A"] == pytest.approx(0.65)
    assert weights(run(made, *rules(turnover_cap_pct=15)))["A"] == pytest.approx(0.5)
    with pytest.raises(CalculationError, match="index_shares column"):
        run(made, *rules(turnover_cap_pct=15), current=["A"])


def test_a_constituent_with_no_value_cannot_dodge_an_average():
    made = three().drop("company_measures", lambda row: row["company_id"] == "B")
    with pytest.raises(CalculationError, match="there is no value for B"):
        run(made, CARBON | {"missing": "blank"}, *rules(averages={"carbon": {"at_most": 30}})[2:])


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"averages": {"carbon": {"anchor": "2024-06-21"}}}, "anchor needs yearly_fall_pct"),
        ({"turnover_cap_pct": 5, "concentration": {"above_pct": 5, "total_pct": 40}}, "cannot be combined"),
        ({"turnover_cap_pct": 5, "stock_cap_pct": 5, "stock_cap_relax_by": 1}, "under relax"),
        ({"turnover_cap_pct": 5, "relax": [{"limit": "stock_cap_pct", "by": 1, "to": 9}]}, "not a limit of this rule"),
        ({"turnover_cap_pct": 5, "relax": [{"limit": "turnover_cap_pct", "by": 1, "to": 4}]}, "tighter"),
    ],
)
def test_terms_that_cannot_work_are_refused(limits, message):
    with pytest.raises(ValidationError, match=message):
        short(*rules(**limits))


def test_a_stored_definition_has_the_new_terms_only_if_it_uses_them():
    plain, new = short(*rules(groups={"sector": {"cap_pct": 50}})), short(*rules(**ALL_AT_ONCE))
    stored = plain.model_dump_json(exclude_none=True)
    assert not any(f'"{key}"' in stored for key in ("averages", "relax", "only", "objective"))
    assert Definition.model_validate(json.loads(new.model_dump_json(exclude_none=True))) == new


def falling(**terms):
    return short(*rules(averages={"carbon": {"at_most": 40, "yearly_fall_pct": 10, **terms}}))


def average(result):
    return (result.lines["weight"] * result.measures["carbon"]).sum()


@pytest.mark.parametrize(("anchor", "months"), [({}, 0), ({"anchor": "2023-12-15"}, 6)])
def test_a_back_test_falls_from_its_anchor_and_not_before(anchor, months):
    results = backtest(falling(**anchor), three().market(), date(2023, 6, 1), date(2025, 6, 30)).results
    expected = [40 * 0.9 ** (max(3 * quarter - months, 0) / 12) for quarter in range(9)]
    assert [average(each) for each in results] == pytest.approx(expected)
    assert not [notice for each in results for notice in each.notices if "anchor" in notice.text]


def test_the_anchor_is_the_one_passed_on_or_stated_and_is_otherwise_calculated_with_a_warning():
    index, market = falling(anchor="2024-06-21"), three().market()
    restated = three().put("company_measures", date=START, company_id="C", name="carbon", value=110).market()
    first = rebalance(index, restated, event_on(index, date(2024, 6, 21)))
    assert average(rebalance(index, market, event_on(index, JUNE), previous=first.carried)) == pytest.approx(27)
    afresh = rebalance(index, market, event_on(index, JUNE))
    assert average(afresh) == pytest.approx(36) and "calculated again" in afresh.notices[0].text
    index = falling(anchor="2015-06-19", anchor_average=100)
    assert average(rebalance(index, market, event_on(index, JUNE))) == pytest.approx(100 * 0.9**10)
    for day, cause in (("2024-06-20", "not a rebalance date"), ("2015-06-19", "anchor_average")):
        with pytest.raises(CalculationError, match=cause):
            rebalance(index := falling(anchor=day), market, event_on(index, JUNE))
