from datetime import date

import pandas as pd
import pytest

from indexapp.core.frames import unpack
from indexapp.rebalances import inputs
from indexapp.rebalances.models import Run
from indexapp.replay import services
from indexapp.replay.causes import attributed
from indexapp.replay.stages import STEPS, Stage
from methodologies import load_definition, with_overrides
from tests.committee import EFFECTIVE, csv_rows, sample
from tests.replay.steps import COAL_LIMIT, COMPOSITE, REVIEW, continent, excepted, non_compliant, removal


def compared(desk, before, after):
    comparison = desk.settled(services.request_comparison(desk.analyst, before, after))
    assert (comparison.job.error, comparison.summary["notes"]) == ("", [])
    return unpack(comparison.changes).set_index("security_id")


def crossings(changes):
    return {row.Index: (row.change, row.cause) for row in changes.itertuples() if row.change != "weight"}


def test_data_a_rule_and_a_decision_at_once_are_told_apart(desk, monkeypatch, api, page, client_user):
    rebalance = desk.draft()
    before = rebalance.run
    desk.add(gss=non_compliant("G"))
    eased = with_overrides(load_definition("sp500-esg"), {COAL_LIMIT: 15}, EFFECTIVE)
    monkeypatch.setattr(inputs, "definition_of", lambda index_id: eased)
    after = excepted(desk, desk.recalculated(rebalance), "keep_in", "E")
    changes = compared(desk, after, before)
    # With F eligible, F, A and B cover 75, which leaves no room for C and D.
    assert crossings(changes) == {
        **dict.fromkeys("CD", ("deletion", "rule")),
        "E": ("addition", "decision"),
        "F": ("addition", "rule"),
        "G": ("deletion", "data"),
    }
    parts = changes.loc["A", ["by_data", "by_rule", "by_decision"]].tolist()
    assert parts == pytest.approx([40 / 77 - 0.4, 40 / 75 - 40 / 77, 40 / 85 - 40 / 75])
    assert changes.loc["F", ["reason_before", "reason_after"]].tolist() == [
        f"Thermal coal power is 12% of revenue; the limit is {limit}%." for limit in (5, 15)
    ]
    assert "Kept in by the committee" in changes["reason_after"]["E"]

    client, session, pair = api(desk.analyst), page(desk.analyst), {"before": before.pk, "after": after.pk}
    made = client.post("/api/v1/comparisons/", pair).json()
    assert made["summary"]["causes"]["data"]["weight_moved"] == pytest.approx(0.23)
    assert len(client.get(f"/api/v1/comparisons/{made['id']}/changes/").json()["results"]) == 7
    monkeypatch.setattr("indexapp.replay.views._RECENT_RUNS", 0)
    assert f'value="{after.pk}"' not in session.get("/rebalances/compare/").text
    assert f'value="{after.pk}" selected' in session.get(f"/rebalances/compare/?run={after.pk}").text
    address = session.post("/rebalances/compare/", pair).url
    assert "E is kept in." in session.get(address).text
    assert [row["security_id"] for row in csv_rows(session.get(f"{address}?cause=decision&export=csv").content)] == [
        "E"
    ]
    for wrong in (before.pk, 0, "x"):
        assert client.post("/api/v1/comparisons/", pair | {"after": wrong}).status_code == 400
    assert page(client_user).get(address).status_code == 403


def test_later_events_separate_a_removal_from_new_data(live):
    first, removed = Run.objects.get(), removal(live, "B")
    assert crossings(compared(live, first, removed)) == {"B": ("deletion", "decision")}
    live.add(gss=non_compliant("C", "2025-05-15"))
    review = live.draft(REVIEW).run
    assert crossings(compared(live, first, review)) == {"B": ("deletion", "decision"), "C": ("deletion", "data")}
    assert crossings(compared(live, removed, review)) == {"C": ("deletion", "data")}


def test_a_dated_version_is_a_rule_though_the_definition_is_the_same(empty_desk):
    """Thermal coal became a ground for exclusion in September 2020."""
    empty_desk.load(sample())
    runs = [empty_desk.draft(date(year, 4, 30)).run for year in (2020, 2025)]
    assert crossings(compared(empty_desk, *runs))["F"] == ("deletion", "rule")


def test_a_composite_keeps_its_components_causes_and_another_index_is_a_rule(empty_desk):
    desk = empty_desk
    desk.load(continent())
    composite = desk.draft(*COMPOSITE)
    before, component = composite.run, Run.objects.get(rebalance__index_id="united-states-esg")
    kept = excepted(desk, component.rebalance, "keep_in", "F")
    assert crossings(compared(desk, before, desk.settled(composite).run)) == {"F": ("addition", "decision")}
    assert crossings(compared(desk, kept, desk.draft().run)) == {
        "F": ("deletion", "decision"),
        "G": ("addition", "rule"),
    }


def test_a_moved_date_is_a_decision(desk):
    desk.add(gss=non_compliant("G", "2025-03-31"))
    rebalance = desk.draft()
    before = rebalance.run
    after = excepted(desk, rebalance, "move_date", "reference_date", "2025-03-28")
    assert crossings(compared(desk, before, after)) == {"G": ("addition", "decision")}


def test_a_stage_with_no_result_leaves_its_causes_mixed_and_equal_ends_give_no_change():
    one, other = Stage(pd.Series({"A": 1.0})), Stage(pd.Series({"B": 1.0}))
    changes = attributed([one, one, Stage(None, failure="No data."), other, other], STEPS)
    assert (set(changes["cause"]), changes["by_mixed"].to_dict()) == ({"data or rule"}, {"A": -1, "B": 1})
    assert attributed([one, one, other, one, one], STEPS).empty
