from datetime import date

import pytest

from methodologies import backtest, catalogue_ids, load_definition
from tests.engine.demo.world import demo_market

INDICES = [name for name in catalogue_ids() if name.startswith("b3-") and name != "b3-ibovespa-vix"]


@pytest.mark.parametrize("index", INDICES)
def test_each_index_back_tests_on_the_demo_market(index):
    first = {"b3-brazil-esg": date(2025, 4, 1), "b3-ingenius": date(2025, 9, 1)}.get(index, date(2025, 5, 1))
    definition = load_definition(index)
    test = backtest(definition, demo_market(), first, date(2026, 3, 31))
    levels = test.history.levels.pivot(index="date", columns="currency", values="tr")
    assert len(test.results) >= 2
    assert levels.iloc[0].to_dict() == dict.fromkeys(["BRL", "USD"], pytest.approx(definition.base_value))
    assert levels.pct_change().iloc[1:].abs().lt(0.15).all(axis=None)
