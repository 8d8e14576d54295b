"""A change of listing between an event's reference date and its effective date."""

import pytest

from tests.engine.markets import GLOBAL_LISTS, Line, Sample, excluded, weights


def relisted(day, **facts):
    lines = Line("OLD", 30, company="X", **facts), Line("NEW", 30, company="X", lists=GLOBAL_LISTS), Line("B", 10)
    sample = Sample(*lines).new_list(day, ["NEW", "B"])
    return sample.add("corporate_actions", ex_date=day, security_id="OLD", type="delisting")


def test_a_review_judges_the_company_by_the_line_that_the_index_holds():
    result = relisted("2025-07-14").rebalance("2025-07-31", ["OLD", "B"])
    assert weights(result) == pytest.approx({"OLD": 0.75, "B": 0.25})
    assert "until NEW takes its place" in result.steps[0].sentences[list(result.lines.index).index("OLD")]
    coal = relisted("2025-07-14", category="thermal_coal_power", revenue=30).rebalance("2025-07-31", ["OLD", "B"])
    assert excluded(coal) == {"OLD": "business-activities"}


def test_a_reconstitution_takes_the_new_line_once_it_has_a_close():
    sample = relisted("2025-04-14")
    assert set(weights(sample.screen(current=["OLD", "B"]))) == {"NEW", "B"}
    sample.drop("prices", lambda row: row["security_id"] == "NEW" and row["date"] < "2025-04-14")
    assert set(weights(sample.screen(current=["OLD", "B"]))) == {"OLD", "B"}
