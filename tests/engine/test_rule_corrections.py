"""The list of named corrections of the rules."""

import re

import pytest

from methodologies import catalogue_definition, catalogue_ids, volatility_ids
from methodologies.corrections import rule_corrections
from methodologies.corrections.entry import HOLDINGS, INDEX_SHARES, Touches
from methodologies.rules.kinds import rule_kinds


def test_no_two_corrections_share_an_id():
    ids = [each.id for each in rule_corrections()]
    assert len(set(ids)) == len(ids)


@pytest.mark.parametrize("entry", rule_corrections(), ids=lambda each: each.id)
def test_a_correction_names_steps_and_indices_that_exist(entry):
    families = {catalogue_definition(name).family for name in catalogue_ids()}
    assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", entry.id)
    assert entry.title and not entry.title.endswith(".")
    assert entry.sentence.endswith(".")
    assert entry.source and entry.touches
    assert set(entry.steps) <= {*rule_kinds(), HOLDINGS, INDEX_SHARES}
    assert set(entry.indices) <= {*catalogue_ids(), *volatility_ids(), *families}
    assert Touches.RESULTS in entry.touches or set(entry.steps) <= {HOLDINGS}
