"""The eight indices, back-tested for a year of the demo market."""

from datetime import date
from functools import cache

import pytest

from methodologies import backtest_many, catalogue_definition
from tests.engine.demo.world import demo_market
from tests.engine.exposure.firms import held, verdicts

COUNTS = {
    "global-clean-energy": 100,
    "global-clean-energy-select": 30,
    "na-europe-clean-energy": 100,
    "global-water": 50,
    "global-timber": 25,
    "global-eco": 40,
    "semiconductor-korea-tilted": 50,
}
REGIONAL = "us-canada-mexico-timber"


@cache
def backtests():
    definitions = map(catalogue_definition, [*COUNTS, REGIONAL])
    return backtest_many(definitions, demo_market(), date(2025, 1, 1), date(2025, 10, 31), currencies=["USD"])


def reconstitutions(index):
    results = [result for result in backtests()[index].results if result.event.kind.adds]
    assert len(results) == 2
    return results


@pytest.mark.parametrize("index", COUNTS)
def test_the_count_is_reached_and_a_cap_binds(index):
    assert backtests()[index].history.levels["tr"].notna().all()
    assert [len(held(result)) for result in reconstitutions(index)] == [COUNTS[index]] * 2
    assert verdicts(reconstitutions(index)[-1], "caps")["bound_by"].str.contains("cap").any()


@pytest.mark.parametrize("index", ["global-water", "global-timber", "global-eco", "semiconductor-korea-tilted"])
def test_the_buffer_keeps_a_constituent_over_a_newcomer(index):
    assert "displaced" in set(verdicts(reconstitutions(index)[-1], "selection")["outcome"])


@pytest.mark.parametrize(
    ("index", "label", "counts", "weights"),
    [
        ("global-water", "cluster", [25, 25], [0.5, 0.5]),
        ("semiconductor-korea-tilted", "home", [40, 10], [0.8, 0.2]),
        ("global-eco", "cluster", [15, 10, 15], None),
    ],
)
def test_groups(index, label, counts, weights):
    for result in reconstitutions(index):
        groups = result.constituents["weight"].groupby(result.measures[label])
        assert groups.size().tolist() == counts
        assert weights is None or groups.sum().tolist() == pytest.approx(weights)


def test_regional_timber_follows_the_global_index():
    for own, parent in zip(reconstitutions(REGIONAL), reconstitutions("global-timber"), strict=True):
        assert held(own) == set(parent.constituents.query("domicile in ['US', 'CA', 'MX']").index)


def test_a_back_test_carries_scores_from_april_to_october():
    april, october = reconstitutions("global-clean-energy")
    previous = verdicts(october, "exposure")["previous"]
    stayed = sorted(held(april) & set(previous.index))
    assert len(stayed) > 90
    assert previous[stayed].tolist() == april.measures["exposure"][stayed].tolist()


@pytest.mark.parametrize("index", ["global-water", "global-timber"])
def test_some_candidates_are_undecided(index):
    assert verdicts(reconstitutions(index)[-1], "exposure").attrs["judgement"]["undecided"]
