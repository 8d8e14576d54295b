"""On the demo market each index has its stated count and cluster weights, and its limits are at work."""

from datetime import date
from functools import cache

import pytest

from methodologies import backtest_many, catalogue_definition
from tests.engine.clusters.firms import totals
from tests.engine.contract import market

INFRASTRUCTURE = [0.2, 0.4, 0.4]
# The count, the weights of the clusters in alphabetical order, and a stock cap that binds.
STATED = {
    "global-infrastructure": (75, INFRASTRUCTURE, 0.05),
    "global-infrastructure-equal-weight": (75, None, 1 / 75),
    "asia-infrastructure": (30, INFRASTRUCTURE, None),
    "emerging-infrastructure": (30, INFRASTRUCTURE, None),
    "asx-infrastructure": (None, INFRASTRUCTURE, 0.1),
    "latin-america-infrastructure": (None, [0.1, 0.3, 0.3, 0.3], 0.08),
    "global-natural-resources": (90, [1 / 3] * 3, 0.05),
    "global-natural-resources-equal-weight": (90, None, 1 / 90),
    "global-natural-resources-agriculture": (30, [1], None),
    "global-natural-resources-energy": (30, [1], None),
    "global-natural-resources-metals": (30, [1], None),
    "na-natural-resources": (None, [0.2, 0.45, 0.35], None),
    "na-natural-resources-agriculture": (None, [1], None),
    "na-natural-resources-energy": (None, [1], 0.1),
    "na-natural-resources-metals": (None, [1], 0.15),
    "global-agribusiness": (24, [0.5, 0.5], 0.08),
    "global-consumer-enterprises": (30, None, 1 / 30),
}


@cache
def backtests():
    return backtest_many(map(catalogue_definition, STATED), market(), date(2025, 3, 1), date(2025, 12, 31))


def reconstitution(name):
    return [result for result in backtests()[name].results if result.event.kind.adds][-1]


@pytest.mark.parametrize("name", STATED)
def test_count_weights_and_levels(name):
    (count, clusters, cap), result = STATED[name], reconstitution(name)
    assert count in (None, len(result.constituents))
    assert clusters is None or list(totals(result, "cluster").values()) == pytest.approx(clusters)
    assert cap is None or result.constituents["weight"].max() == pytest.approx(cap)
    levels = backtests()[name].history.levels
    assert set(levels["currency"]) == set(result.definition.currencies)
    assert (levels[["pr", "tr", "ntr"]] > 0).all(axis=None)


def test_country_caps_bind():
    assert totals(reconstitution("global-natural-resources-energy"), "domicile")["US"] == pytest.approx(0.4)
    assert totals(reconstitution("global-natural-resources-metals"), "market")["emerging"] == pytest.approx(0.15)


def test_buffers_keep_constituents_and_judgements_are_left_to_make():
    verdicts = next(s.verdicts for s in reconstitution("global-consumer-enterprises").steps if s.rule.id == "selection")
    assert (verdicts["outcome"] == "displaced").any()
    assert any("undecided" in notice.text for notice in reconstitution("global-agribusiness").notices)
