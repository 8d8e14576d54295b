"""A company's buffer holds only in a region where one of its lines is held."""

from datetime import date

import pytest

from methodologies import event_on, load_definition, rebalance
from tests.engine.markets import GLOBAL_LISTS, Line, Sample

REGIONS = ("sp-europe-350", "sp-topix-150", "sp-asx-all-australian-50", "sp-asia-50", "sp-latin-america-40")


@pytest.mark.parametrize(
    ("index", "home", "abroad"),
    [
        ("global1200-esg", "sp500", "sp-tsx-60"),
        ("north-america-esg", "sp-united-states-largemidcap", "sp-canada-largemidcap"),
    ],
)
@pytest.mark.parametrize(("held", "taken"), [("X-HOME", "RIVAL"), ("X-ABROAD", "X-ABROAD")])
def test_the_last_place_abroad_goes_to_the_line_held_there_or_else_to_the_better_score(
    index, home, abroad, held, taken
):
    """Abroad, LEADER covers 68%, and there is room for one of the two lines of 7%."""
    here, there = (home, *GLOBAL_LISTS), (abroad, *GLOBAL_LISTS)
    sample = Sample(
        Line("X-HOME", score=60, company="X", lists=here),
        Line("LEADER", 68, 95, lists=there),
        Line("RIVAL", 7, 75, lists=there),
        Line("X-ABROAD", 7, company="X", lists=there),
        Line("LAST", 18, 40, lists=there),
        *(Line(name, lists=(name, *GLOBAL_LISTS)) for name in REGIONS),
    )
    sample.drop("memberships", lambda row: row["universe"] == "sp-global-1200" and "peer" in row["security_id"])
    definition = load_definition(index)
    result = rebalance(definition, sample.market(), event_on(definition, date(2025, 4, 30)), [held])
    assert set(result.constituents.index) & {"RIVAL", "X-ABROAD"} == {taken}
