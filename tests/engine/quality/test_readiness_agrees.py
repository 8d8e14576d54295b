"""Over the whole catalogue, Ready means that the calculation succeeds, whichever field is missing."""

from datetime import date

import numpy as np
import pytest

from methodologies import Market, MethodologyError, catalogue_definition, catalogue_ids, rebalance
from methodologies.demo import generate
from methodologies.quality import readiness

DAY = date(2025, 11, 14)
# By dataset, what is blanked, and an index that cannot do without it.
BLANKED = {
    "some GICS codes": (
        "securities",
        lambda rows: rows.assign(gics=rows["gics"].mask(rows.index % 50 == 0, "")),
        "sp500-esg",
    ),
    "underlying lines": ("securities", lambda rows: rows.assign(underlying_id=""), "b3-ingenius"),
    "volumes": ("prices", lambda rows: rows.assign(volume=np.nan, value_traded=np.nan), "b3-low-volatility"),
    "earnings": ("fundamentals", lambda rows: rows.assign(eps=np.nan), "global-consumer-enterprises"),
    "judgements": ("designations", lambda rows: rows[rows["name"] == "state_owned"], "global-water"),
}


@pytest.fixture(scope="module")
def demo():
    frames = generate(DAY, since=date(2023, 1, 1))
    market = Market.from_frames(frames)
    return {name: market.table(name) for name in frames}


def verdicts(tables):
    market = Market({name: lambda rows=rows: rows for name, rows in tables.items()}, "the demo")
    return market, {index: readiness(catalogue_definition(index), market, DAY) for index in catalogue_ids()}


def calculates(index, market, event):
    try:
        rebalance(catalogue_definition(index), market, event)
    except MethodologyError:
        return False
    return True


def test_every_index_is_ready_on_the_demo_and_undecided_candidates_are_remarked_on(demo):
    _, found = verdicts(demo)
    assert [index for index, each in found.items() if not each.ready] == []
    assert any("undecided" in gap.text for gap in found["global-water"].gaps)


@pytest.mark.parametrize("field", BLANKED)
def test_ready_and_a_calculation_that_succeeds_agree(demo, field):
    dataset, blank, stopped = BLANKED[field]
    market, found = verdicts(demo | {dataset: blank(demo[dataset])})
    ready = {index for index, each in found.items() if each.ready}
    assert ready == {index for index, each in found.items() if calculates(index, market, each.event)}
    assert ready and stopped not in ready
    if field == "judgements":
        assert found[stopped].gaps[0].text.startswith("The committee has yet to decide Exposure score")
