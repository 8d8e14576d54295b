from typing import Any

from django import forms

from indexapp.core.fields import DateField
from indexapp.indices.catalogue import all_definitions
from methodologies.host import MOST_BYTES


def _indices() -> list[tuple[str, str]]:
    return sorted(((each.id, each.name) for each in all_definitions()), key=lambda choice: choice[1])


class CloneForm(forms.Form):
    base = forms.ChoiceField(label="Index", choices=_indices)
    title = forms.CharField(max_length=200, required=False, help_text="The question that it asks.")
    held_back = forms.BooleanField(required=False, widget=forms.HiddenInput)


class ImportForm(forms.Form):
    prefix = "import"

    file = forms.FileField(
        help_text=f"YAML of up to {MOST_BYTES // 1024} KB: a whole definition, or one that extends a catalogue id."
    )
    base = forms.ChoiceField(
        label="Compare with",
        choices=lambda: [("", "The index that the file names or extends"), *_indices()],
        required=False,
    )


class CompareForm(forms.Form):
    first = DateField(label="From", required=False, help_text="Empty: as early as the data allows.")
    last = DateField(label="To", required=False, help_text="Empty: the last day with prices.")


def _summary() -> Any:
    return forms.CharField(
        max_length=2000, widget=forms.Textarea({"rows": 3}), help_text="Clients read this on the methodology page."
    )


class VersionForm(forms.Form):
    prefix = "version"

    effective = DateField(help_text="The rules apply to events that take effect after the close of this day, or later.")
    summary = _summary()


class IndexForm(forms.Form):
    prefix = "index"

    index_id = forms.CharField(label="Id", help_text="Lower-case words joined by hyphens. It never changes.")
    name = forms.CharField(max_length=200)
    summary = _summary()


class DecisionForm(forms.Form):
    definition_hash = forms.CharField(required=False)
    comment = forms.CharField(required=False, max_length=2000)
