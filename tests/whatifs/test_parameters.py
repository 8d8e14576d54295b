"""The generated forms, read and sent back as a browser would."""

from html.parser import HTMLParser
from typing import Literal

import pytest
from django.template.loader import render_to_string

from indexapp.core.errors import InvalidInput
from indexapp.whatifs import drafts
from indexapp.whatifs.parameters import ParameterForm
from methodologies import catalogue_definition, catalogue_ids
from methodologies.model import Model, Percentage
from methodologies.rules.kinds import rule_kinds

ESG = drafts.latest_rules(catalogue_definition("sp500-esg"))


class Boxes(HTMLParser):
    def __init__(self, form):
        super().__init__()
        self.values, self.open, self.chosen = {}, None, False
        self.feed(render_to_string("whatifs/node.html", {"node": form.root}))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag in ("input", "select", "textarea"):
            self.open = attributes["name"]
            self.values[self.open] = attributes.get("value", "")
        self.chosen = tag == "textarea" or "selected" in attributes

    def handle_endtag(self, tag):
        self.chosen = False

    def handle_data(self, text):
        if self.chosen:
            self.values[self.open] = text.replace("\n", "\r\n")


def sent(item, **typed):
    boxes = Boxes(ParameterForm(type(item), item.model_dump(mode="json"), None)).values
    return ParameterForm(type(item), {}, boxes | typed)


def errors(form):
    assert form.validated() is None
    return {node.name: " ".join(node.errors) for node in form.root.walk() if node.errors}


def test_each_use_of_a_kind_in_the_catalogue_survives_its_form():
    versions = [version for each in catalogue_ids() for version in catalogue_definition(each).versions]
    every = [item for version in versions for item in (*version.rules, *version.schedule)]
    items = {(type(item), frozenset(item.model_fields_set - {"assumption"})): item for item in every}
    assert len(items) > 80
    for item in items.values():
        assert sent(item).validated() == item


def test_every_kind_has_a_form_that_says_what_is_missing():
    for kind in rule_kinds().values():
        blank = ParameterForm(kind, {}, Boxes(ParameterForm(kind, {}, None)).values)
        assert errors(blank)["p.id"] == "This is required."


def test_errors_land_on_the_nested_field():
    rule = drafts.item_of(ESG, "business-activities")
    typed = {"p.limits.0.ownership_from": "120", "p.limits.1.revenue_from": "3", "p.limits.3-name": "tobacco_related"}
    assert errors(sent(rule, **typed)) == {
        "p.limits.0.ownership_from": "This should be less than or equal to 100.",
        "p.limits.1": "Give either revenue_above or revenue_from.",
        "p.limits.3-name": "This name is used twice.",
    }


class Band(Model):
    upto: Percentage
    tags: tuple[str, ...] = ()


class Unforeseen(Model):
    bands: dict[str, tuple[Band, ...]] = {}
    fallback: Band | None = None
    either: int | Literal["all"] = "all"


def test_a_new_shape_needs_no_form_and_rows_come_and_go():
    def pressed(form, **typed):
        return ParameterForm(Unforeseen, {}, Boxes(form).values | typed)

    form = pressed(pressed(sent(Unforeseen(), add="p.bands"), add="p.bands.0"), add="p.fallback")
    typed = {"p.bands.0-name": "x.y", "p.bands.0.0.upto": "5", "p.bands.0.0.tags": "a, b\r\nc", "p.either": "7"}
    assert errors(pressed(form, **typed)) == {"p.fallback.0.upto": "This is required."}
    expected = Unforeseen(bands={"x.y": [Band(upto=5, tags=["a, b", "c"])]}, either=7)
    assert pressed(form, **typed, drop="p.fallback.0").validated() == expected


def test_rules_are_added_moved_and_removed_only_while_the_index_stays_whole():
    def ids(definition):
        return [rule.id for rule in definition.versions[-1].rules]

    screen = drafts.item_of(ESG, "worst-scores").model_copy(update={"id": "again"})
    assert ids(drafts.added(ESG, screen))[-3:] == ["again", "selection", "weights"]
    assert ids(drafts.moved(ESG, "fmc", 1))[1:3] == ["business-activities", "fmc"]
    assert any("global-compact" in entry.rules for entry in ESG.versions[-1].schedule)
    assert "global-compact" not in drafts.removed(ESG, "global-compact").model_dump_json().replace("compact-", "")
    with pytest.raises(InvalidInput, match="selection reads the measure esg-score"):
        drafts.removed(ESG, "esg-score")
    with pytest.raises(InvalidInput, match="must end with a weighting"):
        drafts.moved(ESG, "weights", -1)
