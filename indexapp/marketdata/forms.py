"""The questions about one uploaded file, as a form."""

from typing import Any

from django import forms
from django.http import QueryDict

from indexapp.core.names import dataset_name
from indexapp.marketdata.grid_form import GridFields
from methodologies.host import AUTO, SAVED_IS_USED

UNMATCHED_SHOWN = 100
PROBLEMS_SHOWN = 20
_OWN_FIELDS = ("header_row", "skip_rows", "last_row", "layout", "remember", "saved", "dataset")


class FileForm(forms.Form):
    """A field for each question, column and unmatched identifier in the file's preview."""

    def __init__(self, data: QueryDict | None, place: int, file: dict[str, Any], given: dict[str, str]) -> None:
        super().__init__(data, prefix=f"file{place}")
        self.file, self.place = file, place
        self._keys: dict[str, str] = {}
        self.open: list[forms.BoundField] = []
        self.settled: list[forms.BoundField] = []
        self._saved: dict[str, str] = (file.get("saved") or {}).get("options", {})
        # A preview from an earlier release has no grid, nor has a file that cannot be opened.
        self.grid = GridFields(file, self._saved | given, self._add) if file.get("grid") else None
        on_grid = self.grid.fields if self.grid else {}
        self.doubts: list[tuple[str, forms.BoundField]] = []
        for question in file["questions"]:
            if question["key"] in on_grid:
                if question["answer"] is None:
                    self.doubts.append((str(_field(question).help_text), on_grid[question["key"]]))
            elif question["answer"] is None:
                self.open.append(self._add(question["key"], _field(question)))
            elif not question["key"].startswith("column.") or "grid" not in file:
                self.settled.append(self._add(question["key"], _field(question)))
        self.settled += [self._add(key, field) for key, field in _habits(file, self._saved | given).items()]
        warnings = (_about(file["name"], text) for text in file["warnings"])
        self.warnings = [text for text in warnings if not (self._saved and text.lower().startswith(SAVED_IS_USED))]
        # An error that only repeats the open questions is not shown beside them.
        is_asked = any(each["answer"] is None and each["key"] + "=" in file["error"] for each in file["questions"])
        self.cause = "" if is_asked else _about(file["name"], file["error"])
        self.leaves_out = not all(each["kept"] for each in file["unmatched"])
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
            {**each, "title": dataset_name(each["dataset"]), "dates": dates.get(each["dataset"])}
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
        return {self._keys[name]: self._answer(self._keys[name], self.cleaned_data[name]) for name in sent}

    def _answer(self, key: str, value: str) -> str:
        """A blank takes an answer back, but it takes a word to set a saved one aside."""
        return (AUTO if key in self._saved else "") if value in ("", AUTO) else value


def _habits(file: dict[str, Any], options: dict[str, str]) -> dict[str, forms.Field]:
    """Fields for the options that are in force without being questions, so that each can be taken back."""
    asked = {each["key"] for each in file["questions"]} | {key for key, _ in file["columns"]}
    fields: dict[str, forms.Field] = {
        key: forms.CharField(label=f"Option {key}", initial=value, required=False)
        for key, value in options.items()
        if key not in (*asked, *_OWN_FIELDS) and not key.startswith("match.") and value != AUTO
    }
    if file.get("to_save") or options.get("remember"):
        choices = {"yes": "Save it for the next file with these headers", "no": "Do not save it"}
        fields["remember"] = forms.ChoiceField(
            label="This mapping", choices=choices.items(), initial=options.get("remember", "yes"), required=False
        )
    if options.get("saved") == "no":
        choices = {"no": "Not used for this file", "yes": "Used, if one fits"}
        fields["saved"] = forms.ChoiceField(
            label="Saved mappings", choices=choices.items(), initial="no", required=False
        )
    return fields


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


class RowsForm(forms.Form):
    """Some of the rows from `first` to `last` of a file in a preview, starting at `row`."""

    job = forms.IntegerField(required=False)
    file = forms.IntegerField(min_value=0)
    first = forms.IntegerField(min_value=1)
    last = forms.IntegerField(min_value=1)
    row = forms.IntegerField(required=False)


class ForgettingForm(forms.Form):
    signature = forms.CharField()
    seen = forms.IntegerField(required=False)


class WithdrawalForm(forms.Form):
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}))
