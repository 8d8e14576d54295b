"""Adoption makes a what-if's own edits, never another's, and undoes none."""

from datetime import date

import pytest

from indexapp.core.errors import Refused
from indexapp.indices.catalogue import definition_of
from indexapp.indices.installation import installation
from indexapp.signing.models import Signature
from indexapp.whatifs import drafts
from indexapp.whatifs.approval import WhatIfProposal
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.origins import BaseComparison
from indexapp.whatifs.services import deciding, editing
from methodologies.definitions.exchange import to_yaml
from tests.closes.market import daily_sample
from tests.committee import EFFECTIVE
from tests.whatifs.steps import approved, compared, edited, ready

SOON, LATER = date(2026, 4, 30), date(2027, 4, 30)


@pytest.fixture
def desk(empty_desk):
    empty_desk.load(daily_sample())
    return empty_desk


def setting(worst=None, core=None):
    values = {"worst-scores.worst_pct": worst, "selection.core_pct": core}
    return [{"set": {path: value for path, value in values.items() if value}}]


def proposed(desk, day, changes, summary="A change."):
    return deciding.propose_version(desk.analyst, ready(desk, changes=changes), day, summary)


def in_force(day):
    """The catalogue has 25 and 65."""
    index = definition_of("sp500-esg")
    return index.rule("worst-scores", day).worst_pct, index.rule("selection", day).core_pct


def terms(whatif, *labels):
    return [(each.text, each.otherwise) for each in WhatIfProposal(whatif).terms if each.label in labels]


def test_an_earlier_date_brings_nothing_forward_and_the_later_version_keeps_both(desk, make_user):
    approved(desk, proposed(desk, LATER, setting(worst=30), "Stricter."))
    rebalance = desk.draft()
    whatif = proposed(desk, EFFECTIVE, setting(core=50), "Narrower.")
    assert terms(whatif, f"From {EFFECTIVE}", f"From {LATER}") == [("Selection: Core coverage becomes 50%", "65%")] * 2
    assert str(LATER) in terms(whatif, "Later version")[0][0] and not terms(whatif, "Overrides")
    assert str(rebalance) in terms(whatif, "Recalculated")[0][0]

    deciding.approve(make_user("second", "approver"), whatif, whatif.proposal_hash)
    assert [in_force(day) for day in (date(2025, 4, 29), EFFECTIVE, LATER)] == [(25, 65), (25, 50), (30, 50)]
    index = definition_of("sp500-esg")
    assert index == whatif.proposed and [each.summary for each in index.versions[-2:]] == ["Narrower.", "Stricter."]
    assert [installation().record_of(index.id, each).approvers for each in index.versions[-2:]] == [
        ["second"],
        ["approver", "second"],
    ]
    assert "Later version" in [term["label"] for term in Signature.objects.on(whatif).get().terms]


def test_the_same_date_joins_the_pending_version_and_an_override_is_named(desk):
    approved(desk, proposed(desk, LATER, setting(worst=30), "Stricter."))
    approved(desk, proposed(desk, LATER, setting(core=50), "Narrower."))
    assert in_force(LATER) == (30, 50) and definition_of("sp500-esg").versions[-1].summary == "Stricter. Narrower."

    whatif = proposed(desk, SOON, setting(worst=35))
    assert [otherwise for _, otherwise in terms(whatif, f"From {SOON}", f"From {LATER}")] == ["25%", "30%"]
    assert f"version of {LATER} decided on Worst scores" in terms(whatif, "Overrides")[0][0]
    approved(desk, whatif)
    assert (in_force(SOON), in_force(LATER)) == ((35, 65), (35, 50))


def test_an_edit_that_builds_on_a_pending_version_cannot_come_before_it(desk):
    bar = {"id": "again", "kind": "msa_bar", "title": "Again", "section": "Ours"}
    approved(desk, proposed(desk, LATER, [{"add": bar, "after": "fmc"}, {"set": {"weights.by": ["fmc", "esg-score"]}}]))
    for change in ({"again.section": "Theirs"}, {"weights.by": ["esg-score"]}):
        with pytest.raises(Refused, match=f"builds on a change.*on or after {LATER}"):
            proposed(desk, SOON, [{"set": change}])
    with pytest.raises(Refused, match="same rules"):
        proposed(desk, SOON, [])


@pytest.mark.parametrize("origin_recorded", [True, False])
def test_a_what_if_cloned_before_an_adoption_is_stale_until_it_is_brought_up_to_date(desk, page, origin_recorded):
    whatif, submitted = ready(desk, changes=setting(core=50)), proposed(desk, LATER, setting(core=55))
    approved(desk, proposed(desk, SOON, setting(worst=30)))
    fresh = editing.clone(desk.analyst, "sp500-esg")
    if not origin_recorded:
        WhatIf.objects.update(origin="")
    assert not BaseComparison(desk.settled(fresh)).base_changes
    compared(desk, whatif)
    with pytest.raises(Refused, match=r"from “25%” to “30%”.*up to date"):
        deciding.propose_version(desk.analyst, whatif, LATER, "Narrower.")
    with pytest.raises(Refused, match=r"from “25%” to “30%”.*up to date"):
        approved(desk, submitted)
    assert "from “25%” to “30%”" in page(desk.approver).get(submitted.get_absolute_url()).text
    assert editing.bring_up_to_date(desk.analyst, submitted).status == "draft"

    whatif = editing.bring_up_to_date(desk.analyst, whatif)
    with pytest.raises(Refused, match="is up to date"):
        editing.bring_up_to_date(desk.analyst, whatif)
    with pytest.raises(Refused, match="Compare"):
        deciding.propose_version(desk.analyst, whatif, LATER, "Narrower.")
    compared(desk, whatif)
    approved(desk, deciding.propose_version(desk.analyst, whatif, LATER, "Narrower."))
    assert (in_force(SOON), in_force(LATER)) == ((30, 65), (30, 50))


def test_the_api_names_conflicts_and_the_analyst_settles_them(desk, api):
    whatif = edited(desk, editing.clone(desk.analyst, "sp500-esg"), setting(worst=40, core=50))
    client, address = api(desk.analyst), f"/api/v1{whatif.get_absolute_url()}"
    assert client.get(address).data["stale"] is None
    approved(desk, proposed(desk, SOON, setting(worst=30)))
    stale = client.get(address).json()["stale"]
    (conflict,) = stale["conflicts"]
    assert [conflict[side] for side in ("origin", "whatif", "base")] == ["25%", "40%", "30%"]

    def update(**body):
        return client.post(f"{address}bring-up-to-date/", body, format="json")

    assert update().status_code == 409 and "“40%” here and “30%” in the base" in update().data["detail"]
    assert update(keep={"selection.core_pct": "base"}).status_code == 400
    keep = {conflict["key"]: "base"}
    assert "changed again" in update(keep=keep, base_hash="0" * 64).data["detail"]
    assert update(keep=keep, base_hash=stale["base_hash"]).data["stale"] is None
    draft = desk.settled(whatif).definition
    assert (drafts.item_of(draft, "worst-scores").worst_pct, drafts.item_of(draft, "selection").core_pct) == (30, 50)


def test_a_file_from_before_an_adoption_does_not_undo_it_unseen(desk):
    whole = to_yaml(definition_of("sp500-esg"))
    undated = to_yaml(drafts.latest_rules(definition_of("sp500-esg")))
    approved(desk, proposed(desk, SOON, setting(worst=30)))
    for text in (whole, "extends: sp500-esg\nid: mine"):
        whatif = editing.bring_up_to_date(desk.analyst, editing.import_yaml(desk.analyst, text.encode(), "old.yaml"))
        assert drafts.item_of(whatif.definition, "worst-scores").worst_pct == 30

    # Nothing in this file tells its age, so its approver is warned.
    compared(desk, whatif := editing.import_yaml(desk.analyst, undated.encode(), "old.yaml"))
    whatif = deciding.propose_version(desk.analyst, whatif, LATER, "From a file.")
    assert f"version of {SOON}" in terms(whatif, "Overrides")[0][0]


def test_a_rebalance_that_opens_after_the_approvers_page_stops_the_signature(desk):
    whatif = proposed(desk, EFFECTIVE, setting(core=50))
    shown, rebalance = [WhatIfProposal(whatif).shown], desk.draft()
    with pytest.raises(Refused, match=f"Recalculated: {rebalance}"):
        deciding.approve(desk.approver, whatif, whatif.proposal_hash, shown=shown)
    assert not whatif.approvals
