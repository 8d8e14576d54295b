"""Every shipped kind of rule and parameter is described for an analyst."""

import re
from typing import get_args

from pydantic import BaseModel

from indexapp.whatifs import guide
from indexapp.whatifs.services import editing
from methodologies.host import Rule, ScheduleEntry, rule_kinds

SHIPPED = {name: kind for name, kind in rule_kinds().items() if kind.__module__.startswith("methodologies.")}
CODE = re.compile(r"`|attrs\[|sheet\.|\bNone\b")


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    fields = getattr(annotation, "model_fields", {}) if isinstance(annotation, type) else {}
    for part in (*get_args(annotation), *(each.annotation for each in fields.values())):
        yield from models_in(part)


def test_every_kind_has_a_title_of_its_own_a_description_and_an_example():
    entries = [guide.entry_of(name) for name in SHIPPED]
    assert [each.kind for each in entries if not all(each) or CODE.search(each.about + each.example)] == []
    assert len({each.title for each in entries}) == len(entries)


def test_every_parameter_has_a_note():
    models = {model for kind in (*SHIPPED.values(), ScheduleEntry) for model in models_in(kind)}
    notes = {f"{model.__name__}.{name}": note for model in models for name, note in guide.notes_of(model).items()}
    assert sorted(name for name, note in notes.items() if not note or CODE.search(note)) == []


class Foreign(Rule):
    months: int
    size: int
    """Employees."""


def test_an_extensions_parameter_never_takes_the_note_of_our_own():
    assert (guide.notes_of(Foreign)["months"], guide.notes_of(Foreign)["size"]) == ("", "Employees.")


def test_the_usual_kinds_come_first_and_measures_are_chosen_by_title(analyst, page):
    session, url = page(analyst), editing.clone(analyst, "sp500-esg").get_absolute_url()
    offered = re.findall(r'/add/(\w+)/"', session.get(f"{url}add/").text)
    assert tuple(offered[:12]) == guide.COMMON and sorted(offered) == sorted(rule_kinds())
    assert '<option value="esg-score">ESG score</option>' in session.get(f"{url}add/threshold/").text
