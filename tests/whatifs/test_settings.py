"""The settings that say what happens between rebalances."""

from datetime import date

import pytest

from indexapp.core.errors import Refused
from indexapp.whatifs import drafts, edits, proposals
from indexapp.whatifs.parameters import ParameterForm
from indexapp.whatifs.services import editing
from methodologies import Definition, catalogue_definition


def sent(definition, **changed):
    form = ParameterForm(Definition, definition.model_dump(mode="json"), None, only=drafts.SETTINGS)
    boxes = {node.name: node.rows if node.repeats else node.text for node in form.root.walk()}
    return boxes | {f"p.{name}": value for name, value in changed.items()}


@pytest.mark.parametrize("index", ["us-canada-mexico-timber", "b3-quality", "canada-esg"])
def test_the_form_keeps_every_setting_that_it_is_not_asked_to_change(page, analyst, index):
    whatif = editing.clone(analyst, index)
    before = whatif.definition
    page(analyst).post(f"{whatif.get_absolute_url()}settings/", sent(before, base_value="250") | {"save": ""})
    whatif.refresh_from_db()
    assert whatif.definition == before.model_copy(update={"base_value": 250})


def test_following_the_parent_is_an_edit_that_no_version_can_make():
    base = catalogue_definition("global-water")
    own = drafts.with_settings(drafts.latest_rules(base), {"parent_deletions": "at_once"})
    (difference,) = drafts.differences(base, own)
    assert difference.sentence.endswith("deletions apply changes from “At the next rebalance” to “At once”.")
    with pytest.raises(Refused, match="cannot change the parent deletions"):
        proposals.as_version(own, base, date(2030, 1, 2), "Follow the parent")


def test_bringing_it_up_to_date_takes_a_setting_that_the_base_has_gained_or_lost():
    now = drafts.latest_rules(catalogue_definition("global-water"))
    then = now.model_copy(update={"parent_deletions": None})
    assert edits.merged(then, then, now, pytest.fail) == now
    assert edits.merged(now, now, then, pytest.fail) == then
