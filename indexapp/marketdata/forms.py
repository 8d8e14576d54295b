"""The questions about one uploaded file, as a form."""

from typing import Any

from django import forms
from django.http import QueryDict

from methodologies.data import DATASETS

UNMATCHED_SHOWN = 100
PROBLEMS_SHOWN = 20


class FileForm(forms.Form):
    """A field for each question, column and unmatched identifier in the file's preview."""

    def __init__(self, data: QueryDict | None, place: int, file: dict[str, Any], given: dict[str, str]) -> None:
        super().__init__(data, prefix=f"file{place}")
        self.file, self.place = file, place
        self._keys: dict[str, str] = {}
        self.open: list[forms.BoundField] = []
        self.settled: list[forms.BoundField] = []
        mapped = {}
        for question in file["questions"]:
            bound = self._add(question["key"], _field(question))
            if question["key"] in dict(file["columns"]) and not file["layout"]:
                bound.field.widget.attrs["aria-label"] = f"Read {question['label'] or 'the unnamed column'} as"
                mapped[question["key"]] = bound
            elif question["answer"] is None or not question["key"].startswith("column."):
                (self.open if question["answer"] is None else self.settled).append(bound)
        self.columns = [
            (header, mapped.get(key), [row[at] for row in file["sample"]])
            for at, (key, header) in enumerate(file["columns"])
        ]
        self.warnings = [_about(file["name"], text) for text in file["warnings"]]
        self.leaves_out = not all(each["kept"] for each in file["unmatched"])
        self.doubts = [each.help_text for each in mapped.values() if each.initial is None]
        self.maps = bool(mapped)
        self.unmatched = [
            (each, self._add(f"match.{each['identifier']}", _match_field(each["identifier"], each["suggestion"])))
            for each in sorted(file["unmatched"], key=lambda each: not each["suggestion"])[:UNMATCHED_SHOWN]
        ]
        self.settled += [
            self._add(key, forms.CharField(label=f"{key.removeprefix('match.')} is", initial=value, required=False))
            for key, value in given.items()
            if key.startswith("match.")
        ]
        dates = {each["dataset"]: each for each in file.get("dates", ())}
        self.counts = [
            {**each, "title": DATASETS[each["dataset"]].title, "dates": dates.get(each["dataset"])}
            for each in file["counts"]
        ]
        self.problems = file["problems"][:PROBLEMS_SHOWN]

    def _add(self, key: str, field: forms.Field) -> forms.BoundField:
        name = f"answer{len(self.fields)}"
        self.fields[name], self._keys[name] = field, key
        return self[name]

    def answers(self) -> dict[str, str]:
        """Only what the person changed, so that what the reader worked out is not mistaken for an answer."""
        sent = (name for name in self.changed_data if self.add_prefix(name) in self.data)
        return {self._keys[name]: self.cleaned_data[name] for name in sent}


def _about(name: str, warning: str) -> str:
    """Without the file's name, which stands above it."""
    text = warning.removeprefix(name).lstrip(",: ")
    return text[:1].upper() + text[1:]


def _field(question: dict[str, Any]) -> forms.Field:
    text, answer = question["text"], question["answer"]
    where = f"Row {question['row']}: " if question["row"] and answer is None else ""
    shared = {
        "label": question["label"],
        "initial": answer,
        "required": False,
        "help_text": (where + text if where else text[:1].upper() + text[1:]) if not answer else "",
    }
    if question["choices"]:
        return forms.ChoiceField(
            choices=[*([("", "Choose")] if answer is None else []), *question["choices"]], **shared
        )
    example = {} if question["example"] == "VALUE" else {"placeholder": question["example"]}
    return forms.CharField(widget=forms.TextInput(example), **shared)


def _match_field(identifier: str, suggestion: str) -> forms.Field:
    hint = f"Perhaps {suggestion}" if suggestion else "Id, ISIN or ticker"
    widget = forms.TextInput({"aria-label": f"Security for {identifier}", "placeholder": hint})
    return forms.CharField(label=identifier, required=False, widget=widget)


class WithdrawalForm(forms.Form):
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}))
