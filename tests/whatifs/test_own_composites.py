"""Composites of the committee's own indices, and components whose schedule changes."""

import io
import zipfile
from datetime import date

import pytest

from indexapp.accounts.services import add_person
from indexapp.core.errors import InvalidInput, Refused
from indexapp.distribution.proformas import publish
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.models import BacktestResult, StoredDefinition
from indexapp.indices.published import published_levels
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import deciding as review
from indexapp.replay import services as replays
from indexapp.whatifs.services import deciding, editing
from methodologies import DefinitionError, event_on, load_definition, rebalance
from methodologies.cli.main import main
from methodologies.definitions.exchange import definition_json
from tests.closes.market import daily_sample, prices
from tests.committee import EFFECTIVE
from tests.whatifs.steps import NARROW, approved, edited, ready

US, CANADA = "sp-united-states-largemidcap", "sp-canada-largemidcap"
# The narrow index of the United States holds A and B, and Canada's holds G. Their FMCs are 40, 22 and 23.
WEIGHTS = {"A": 40 / 85, "B": 22 / 85, "G": 23 / 85}
IN_MARCH = [{"set": {"annual-rebalance.months": [3]}}]


def market():
    return daily_sample().new_list("2018-01-02", "ABCDEF", US).new_list("2018-01-02", "G", CANADA)


def adopted(desk, base, changes, index_id):
    whatif = ready(desk, base, changes)
    approved(desk, deciding.propose_index(desk.analyst, whatif, index_id, index_id.title(), "Our own."))
    return whatif


def of(*components):
    return [{"set": {"universe.indices": list(components)}}]


def weights(record):
    return record.run.constituents()["weight"].to_dict()


@pytest.fixture
def desk(empty_desk):
    empty_desk.load(market())
    adopted(empty_desk, "united-states-esg", NARROW, "narrow")
    adopted(empty_desk, "canada-esg", NARROW, "maple")
    adopted(empty_desk, "north-america-esg", of("narrow", "maple"), "both")
    empty_desk.run_jobs()
    return empty_desk


def test_a_composite_of_own_indices_is_rebalanced_closed_delivered_exported_and_replayed(desk, api, page, tmp_path):
    assert BacktestResult.objects.get(backtest__index_id="both").events[0]["constituents"] == len(WEIGHTS)
    composite = desk.approved(EFFECTIVE, "both")
    assert set(Rebalance.objects.values_list("index_id", flat=True)) == {"narrow", "maple", "both"}
    assert weights(composite) == pytest.approx(WEIGHTS)
    for tab in ("", "record/", "paper/"):
        assert page(desk.analyst).get(f"{composite.get_absolute_url()}{tab}").status_code == 200
    for each in Rebalance.objects.order_by("pk"):
        published(desk, each)

    desk.add(prices=prices("2025-05-07", A=11))
    levels = published_levels("both")["pr"]
    assert levels.iloc[-1] / levels.iloc[-2] == pytest.approx(1 + 0.1 * WEIGHTS["A"])
    client = add_person(None, "fund", ["client"], indices=["both"], must_change_password=False)[0]
    assert b"Both" in api(client).get(f"/api/v1/rebalances/{composite.pk}/proforma.sdc").content

    exported = page(desk.analyst).get("/api/v1/indices/both/definition.yaml").content
    (tmp_path / "both.yaml").write_bytes(exported)
    alone = load_definition(tmp_path / "both.yaml")
    assert rebalance(alone, market().market(), event_on(alone, EFFECTIVE)).hash == composite.run.result_hash
    assert editing.import_yaml(desk.analyst, exported, "both.yaml").base_id == "both"
    with pytest.raises(InvalidInput, match="carries other rules for the Narrow than it has here"):
        editing.import_yaml(desk.analyst, exported.replace(b"core_pct: 50", b"core_pct: 45"), "both.yaml")
    with pytest.raises(InvalidInput, match=r"rests on the Maple \(birch\), which is not an index here"):
        editing.import_yaml(desk.analyst, exported.replace(b"maple", b"birch"), "both.yaml")

    assert desk.settled(replays.request_replay(desk.analyst, composite.run)).finding == "confirmed"
    content = bytes(desk.settled(replays.request_pack(desk.analyst, composite.run)).content)
    assert {"definitions/narrow.json", "definitions/maple.json"} <= set(zipfile.ZipFile(io.BytesIO(content)).namelist())
    (tmp_path / "pack.zip").write_bytes(content)
    assert not main(["replay", str(tmp_path / "pack.zip")])


def published(desk, record):
    record = desk.settled(record)
    if record.status == "draft":
        record = desk.settled(review.submit(desk.analyst, record))
        record = desk.settled(review.approve(desk.approver, record, record.run.result_hash))
    return desk.settled(publish(desk.approver, record))


def test_a_components_new_schedule_redirects_the_composite_and_leaves_its_old_run_replayable(desk):
    composite = desk.approved(EFFECTIVE, "both")
    old_run, whatif = composite.run, ready(desk, "maple", IN_MARCH)
    review.withdraw(desk.analyst, Rebalance.objects.get(index_id="maple"), "Its schedule changes.")
    approved(desk, deciding.propose_version(desk.analyst, whatif, date(2025, 3, 1), "In March."))

    composite = desk.settled(composite)
    assert composite.status == "draft" and weights(composite) == pytest.approx(WEIGHTS)
    assert {each["index"]: each["date"] for each in composite.run.rests_on} == {
        "narrow": "2025-04-30",
        "maple": "2025-03-31",
    }
    assert BacktestResult.objects.filter(backtest__index_id="both").count() == 2
    assert desk.settled(replays.request_replay(desk.analyst, old_run)).finding == "confirmed"


def test_components_can_be_swapped_but_not_for_a_loop_and_a_composite_falls_with_its_component(desk):
    swapped = ready(desk, "both", of("narrow", "canada-esg"))
    approved(desk, deciding.propose_version(desk.analyst, swapped, EFFECTIVE, "The usual Canada."))
    assert [each["index"] for each in desk.draft(EFFECTIVE, "both").run.rests_on] == ["narrow", "canada-esg"]
    assert edited(desk, editing.clone(desk.analyst, "both"), of("narrow")).definition.parent == US
    with pytest.raises(Refused, match="would rest on itself"):
        edited(desk, editing.clone(desk.analyst, "both"), of("narrow", "both"))
    with pytest.raises(DefinitionError, match=r"no index 'narow'\. Did you mean narrow"):
        edited(desk, editing.clone(desk.analyst, "both"), of("narow"))

    unreadable = definition_json(definition_of("narrow")).replace("group_coverage", "retired_kind")
    StoredDefinition.objects.create(
        index_id="narrow", effective=date(2026, 4, 30), definition=unreadable, editors=[], approvers=[]
    )
    assert "maple" in index_ids() and "both" not in index_ids()
    with pytest.raises(DefinitionError, match=r"both rests on narrow, which cannot be used.*retired_kind"):
        definition_of("both")
