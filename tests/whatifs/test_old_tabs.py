"""Forms and calls that were made on an earlier state of a what-if, and telling its analyst of a rejection."""

import re
from html import unescape

from indexapp.core.versions import FIELD
from indexapp.whatifs import drafts
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.parameters import ParameterForm
from indexapp.whatifs.services import deciding, editing
from tests.whatifs.steps import edited, ready
from tests.whatifs.test_parameters import Boxes


def opened(session, address):
    """What the page's form would send back."""
    answer = session.get(address)
    form = answer.context.get("form")
    boxes = Boxes(form).values if isinstance(form, ParameterForm) else {}
    return boxes | {FIELD: re.search(f'name="{FIELD}" value="([^"]+)"', answer.text)[1], "save": ""}


def test_an_old_form_is_refused_with_the_other_edit_and_loses_nothing(analyst, page):
    whatif, session = editing.clone(analyst, "sp500-esg"), page(analyst)
    url = whatif.get_absolute_url()
    forms = {path: opened(session, url + path) for path in ("rules/selection/", "rules/worst-scores/", "settings/")}

    def send(path, **typed):
        return unescape(session.post(url + path, forms[path] | typed, follow=True).text)

    assert "Saved." in send("rules/selection/", **{"p.core_pct": "50"})
    assert "was “65%” and is now “50%”" in send("rules/selection/", **{"p.buffer_pct": "90"})
    assert "Saved." in send("rules/worst-scores/", **{"p.worst_pct": "30"})
    assert "Saved." in send("settings/", **{"p.calendar": "XLON"})
    assert "is now “London Stock Exchange”" in send("settings/", **{"p.base_value": "1000"})
    draft = WhatIf.objects.get().definition
    selection = drafts.item_of(draft, "selection")
    assert (selection.core_pct, selection.buffer_pct, draft.calendar) == (50, 85, "XLON")

    session.post(f"{url}arrange/", {"remove": "worst-scores"})
    assert "was removed after you opened it" in send("rules/worst-scores/")


def test_no_step_is_taken_from_an_old_page(desk, page):
    whatif, analyst, approver = ready(desk), page(desk.analyst), page(desk.approver)
    url = whatif.get_absolute_url()
    old = opened(analyst, url)
    whatif = edited(desk, whatif, [{"remove": "msa-bar"}])
    new_rule = {"p.id": "again", "p.title": "Again", "p.section": "Ours"}
    new_index = {"as": "index", "index-index_id": "n", "index-name": "N", "index-summary": "New."}
    steps = {"arrange/": {"down": "fmc"}, "add/msa_bar/": new_rule, "propose/": new_index}
    for path, sent in (steps | {"compare/": {}, "discard/": {}, "bring-up-to-date/": {}}).items():
        assert "“Controversies” was removed" in analyst.post(url + path, old | sent, follow=True).text, path
    assert (desk.settled(whatif).status, whatif.comparisons.count()) == ("draft", 1)

    whatif = deciding.propose_index(desk.analyst, ready(desk), "narrow", "Narrow", "Narrower.")
    url = whatif.get_absolute_url()
    old = opened(approver, url) | {"comment": "No.", "definition_hash": whatif.proposal_hash}
    deciding.reject(desk.approver, whatif, "Not yet.")
    deciding.propose_index(desk.analyst, whatif, "narrow", "Narrow", "Narrower.")
    for path in ("approve/", "reject/"):
        assert "The proposal was changed" in approver.post(url + path, old, follow=True).text
    assert desk.settled(whatif).status == "submitted"


def test_the_api_honours_if_match(analyst, api):
    client, address = api(analyst), f"/api/v1{editing.clone(analyst, 'sp500-esg').get_absolute_url()}"
    old = {"If-Match": client.get(address)["ETag"]}
    change = {"changes": [{"set": {"selection.core_pct": 50}}]}
    new = {"If-Match": client.patch(address, change, format="json", headers=old)["ETag"]}
    refused = client.patch(address, {"changes": [{"remove": "msa-bar"}]}, format="json", headers=old)
    assert refused.status_code == 412 and "“Selection” was changed" in refused.data["detail"]
    assert [client.post(f"{address}discard/", headers=each).status_code for each in (old, new)] == [412, 200]


def test_a_rejection_is_shown_until_it_is_proposed_again(desk, page, api, make_user, django_assert_num_queries):
    whatif, session = deciding.propose_index(desk.analyst, ready(desk), "n", "N", "Narrower."), page(desk.analyst)
    deciding.reject(desk.approver, whatif, "Too narrow.")
    editing.edit(desk.analyst, whatif, lambda draft: drafts.moved(draft, "fmc", 1))
    whatif = editing.edit(desk.analyst, whatif, lambda draft: drafts.moved(draft, "fmc", -1))
    with django_assert_num_queries(1):
        assert [(each, each.rejected_by) for each in deciding.rejected_for(desk.analyst)] == [(whatif, desk.approver)]
    assert deciding.rejected_for(make_user("other", "analyst")) == []
    shown = session.get(whatif.get_absolute_url()).text
    assert "Rejected by approver" in shown and "Too narrow." in shown
    assert "By approver: Too narrow." in session.get("/what-ifs/").text
    (listed,) = api(desk.analyst).get("/api/v1/what-ifs/").json()["results"]
    assert (listed["status"], listed["rejected_by"], listed["rejection"]) == ("draft", "approver", "Too narrow.")

    deciding.propose_index(desk.analyst, whatif, "n", "N", "Narrower.")
    assert deciding.rejected_for(desk.analyst) == []
    assert not any("Too narrow." in session.get(each).text for each in ("/what-ifs/", whatif.get_absolute_url()))
