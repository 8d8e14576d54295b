"""The three-way merge, and its words."""

import re

import pytest

from indexapp.whatifs import drafts, edits
from indexapp.whatifs.wording import Wording
from methodologies import catalogue_definition, catalogue_ids

ESG = drafts.latest_rules(catalogue_definition("sp500-esg"))
COAL = "business-activities.limits.thermal_coal_power.revenue_from"


def having(*changes):
    return drafts.with_changes(ESG, list(changes))


def bar(name, after):
    return {"add": {"id": name, "kind": "msa_bar", "title": name.capitalize(), "section": "Ours"}, "after": after}


def review_runs(*more):
    return {"set": {"quarterly-review.rules": ["universe", "business-activities", *more]}}


def conflicts(own, other):
    return [(each.key, each.own, each.other) for each in edits.conflicts_between(ESG, own, other)]


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ({"set": {"selection.core_pct": 50}}, {"set": {"selection.buffer_pct": 90}}),
        ({"set": {COAL: 15}}, {"set": {"business-activities.limits.tobacco_retail": ""}}),
        ({"remove": "msa-bar"}, bar("second", "fmc")),
        (bar("first", "esg-score"), bar("second", "fmc")),
        ({"remove": "quarterly-review"}, {"set": {"annual-rebalance.months": [5]}}),
    ],
)
def test_edits_to_different_things_are_both_made(own, other):
    for first, second in ((own, other), (other, own)):
        assert conflicts(having(first), having(second)) == []
        assert edits.merged(ESG, having(first), having(second), pytest.fail) == having(own, other)


def test_a_move_a_setting_and_an_events_rules_survive_the_others_changes():
    own = drafts.with_settings(drafts.moved(having(review_runs("msa-bar")), "fmc", 1), {"calendar": "XLON"})
    found = edits.merged(ESG, own, having(bar("second", "msa-bar"), review_runs("second")), pytest.fail)
    order = "universe business-activities fmc global-compact msa-bar second esg-score worst-scores selection weights"
    assert [rule.id for rule in found.versions[0].rules] == order.split() and found.calendar == "XLON"
    assert set(drafts.item_of(found, "quarterly-review").rules) == {*order.split()[:2], "msa-bar", "second"}


def test_the_same_thing_changed_differently_is_a_conflict_that_goes_either_way():
    own, other = having({"set": {COAL: 15, "selection.core_pct": 50}}), having({"set": {COAL: 2}})
    assert conflicts(own, other) == [(COAL, 15, 2)] and conflicts(own, having({"set": {COAL: 15}})) == []
    assert edits.merged(ESG, own, other, lambda _: True) == own
    assert edits.merged(ESG, own, other, lambda _: False) == having({"set": {COAL: 2, "selection.core_pct": 50}})
    (removal,) = conflicts(having({"set": {"worst-scores.worst_pct": 30}}), having({"remove": "worst-scores"}))
    assert (removal[0], removal[2]) == ("worst-scores", None)
    assert conflicts(drafts.moved(ESG, "fmc", 1), drafts.moved(ESG, "msa-bar", 1))[0][0] == edits.ORDER


def test_differences_read_with_names_and_units():
    changed = having({"set": {COAL: 15, "global-compact.uncovered": "out", "annual-rebalance.months": [5, 11]}})
    changed = drafts.with_settings(changed, {"calendar": "XLON", "parent": "sp400"})
    assert [each.sentence for each in drafts.differences(ESG, changed)] == [
        "Settings: Universe changes from “S&P 500” to “S&P MidCap 400”.",
        "Settings: Calendar changes from “New York Stock Exchange” to “London Stock Exchange”.",
        "Universe: Universe changes from “S&P 500” to “S&P MidCap 400”.",
        "Business activities: Limits, thermal coal power, revenue from changes from “5%” to “15%”.",
        "Global Compact: A company with no coverage changes from “Is out from the launch date” to “Is out”.",
        "Annual rebalance: Months changes from “April” to “May and November”.",
    ]


def test_every_parameter_in_the_catalogue_has_words_without_python():
    for definition in map(catalogue_definition, catalogue_ids()):
        words, version = Wording(definition), definition.versions[-1]
        for item in (*version.rules, *version.schedule):
            for name, value in item.model_dump(mode="json", exclude={"assumption", "id"}).items():
                text = f"{words.place((item.id, name))} {words.value((item.id, name), value)}"
                assert not re.search(r"_|\bpct\b|\bsp500\b|XNYS|\{", text), text
