"""What holds for every version of every equity index in the catalogue, at each kind of scheduled event."""

import math

import numpy as np
import pytest

from methodologies import business_days, catalogue_definition
from tests.engine.contract import EQUITY_IDS, VERSIONS, events, market, result, run

AT_LIMIT = 1e-9


@pytest.mark.parametrize(("name", "day"), VERSIONS, ids=str)
def test_contract(name, day):
    for event in events(name, day):
        found = result(name, day, event)
        check_weights(found)
        check_limits(found)
        check_reasons(found)
        # In another row order and with no data after the price date, every digit is the same.
        carries = any(getattr(step.rule, "carried_to", None) for step in found.steps)
        again = run(name, day, event, market(event.price_date, event.effective_date if carries else None))
        assert again.hash == found.hash, event
        if event.reference_date < event.price_date:
            again = run(name, day, event, market(event.reference_date))
        assert verdicts(again) == verdicts(found), event


@pytest.mark.parametrize("name", EQUITY_IDS)
def test_a_version_starts_on_a_business_day_so_that_no_rebalance_misses_it(name):
    definition = catalogue_definition(name)
    calendar = business_days(definition.calendar)
    assert [version.effective for version in definition.versions[1:] if not calendar.is_open(version.effective)] == []


def check_weights(found):
    lines, event = found.lines, found.event
    weight, held = lines["weight"].to_numpy(), (lines["status"] == "in").to_numpy()
    assert math.fsum(weight) == pytest.approx(1, abs=1e-10)
    assert ((weight > 0) == held).all()
    value = (lines["index_shares"] * lines["close"] * lines["fx"]).to_numpy()[held]
    np.testing.assert_allclose(value / value.sum(), weight[held], rtol=1e-10)
    assert event.kind.adds or lines["current"].to_numpy()[held].all()


def check_reasons(found):
    rules = found.lines["rule"][found.lines["status"] == "out"].to_dict()
    for step in found.steps:
        for verdict in step.verdicts[~step.verdicts["passed"]].itertuples():
            if rules.get(verdict.Index) == step.rule.id:
                reason = step.rule.explain(verdict)
                assert reason.endswith("."), reason
                assert not {"nan", "nan%", "None", "NaT"} & set(reason.replace(".", " ").replace(",", " ").split())
                del rules[verdict.Index]
    assert rules == {}


def verdicts(found):
    """Those of every rule but weighting and the measures of the price date."""
    judging = (s for s in found.steps if s.rule.stage != "weighting" and getattr(s.rule, "on", "") != "price_date")
    return {
        s.rule.id: dict(zip(s.verdicts.index.tolist(), s.verdicts["outcome"].tolist(), strict=True)) for s in judging
    }


def check_limits(found):
    """Adds the weights up here. The engine's own check, which every result has passed, covers relaxed limits."""
    for step in found.steps:
        if step.rule.kind == "stepped_caps":
            check_stepped_caps(step.rule, found.constituents)
        elif step.rule.kind == "minimum_beta":
            weight = found.constituents["weight"]
            assert weight.max() <= step.rule.cap_pct / 100 + AT_LIMIT
            assert (weight * found.measures[step.rule.beta]).sum() >= step.verdicts["target"].iloc[0] - AT_LIMIT
        elif hasattr(step.rule, "stock_cap_pct"):
            check_plain_limits(step.rule, found)


def check_stepped_caps(rule, held):
    companies = held.groupby("company_id")[["weight", "fmc"]].sum()
    triggered = companies["fmc"].max() / companies["fmc"].sum() > rule.trigger_pct / 100 + AT_LIMIT
    weight = companies["weight"]
    assert weight.max() <= (rule.cap_pct if triggered else rule.trigger_pct) / 100 + AT_LIMIT
    assert weight[weight > rule.large_above_pct / 100 + AT_LIMIT].sum() <= rule.large_total_pct / 100 + AT_LIMIT


def check_plain_limits(rule, found):
    held = found.constituents
    if not max(rule.from_count, rule.equal_up_to_count + 1) <= len(held) <= (rule.to_count or len(held)):
        return
    measures = found.measures.loc[held.index]
    parts = [held] if rule.within is None else [part for _, part in held.groupby(measures[rule.within.by])]
    for part in parts:
        pct, slack = 100 * part["weight"] / part["weight"].sum(), 100 * AT_LIMIT
        if rule.stock_cap_pct and not rule.stock_cap_relax_by:
            assert pct.max() <= rule.stock_cap_pct + slack
        assert pct.groupby(part["company_id"]).sum().max() <= (rule.company_cap_pct or 100) + slack
        assert pct.min() >= (rule.floor_pct or 0) - slack
        if rule.concentration:
            assert pct[pct > rule.concentration.above_pct + slack].sum() <= rule.concentration.total_pct + slack
        for name, multiple in rule.multiples.items():
            size = measures[name][part.index]
            assert multiple.relax_by or (pct <= 100 * multiple.times * size / size.sum() + slack).all()
        for name, limits in rule.groups.items():
            labels = measures[name][part.index]
            for label, total in pct.groupby(labels.where(labels != "")).sum().items():
                assert total <= limits.caps.get(label, limits.cap_pct or 100) + slack
                assert total >= limits.floors.get(label, limits.floor_pct or 0) - slack
                if label in limits.targets and limits.shortfall == "fail":
                    assert total == pytest.approx(limits.targets[label], abs=slack)
