"""The fields on a file's grid: its header, its end, its layout and what each column is."""

from collections.abc import Callable
from typing import Any

from django import forms

from indexapp.marketdata import grid as rows
from methodologies.host import AUTO, LAYOUT_CHOICES, counted

Add = Callable[[str, forms.Field], forms.BoundField]


class GridFields:
    """`add` puts a field on the file's form, under its option. `options` are those in force, given or saved."""

    def __init__(self, file: dict[str, Any], options: dict[str, str], add: Add) -> None:
        self.file, self.grid = file, file["grid"]
        options = {key: value for key, value in options.items() if value != AUTO}
        self.fields = {key: add(key, field) for key, field in self._bounds(options).items()}
        questions = {each["key"]: each for each in file["questions"]}
        self.columns: list[tuple[str, forms.BoundField | None]] = []
        for at, column in enumerate(self.grid["columns"]):
            header = column["header"] or f"Column {at + 1}"
            field = self._column(column, header, questions.get(column["key"]), column["key"] in options)
            if field:
                self.fields[column["key"]] = add(column["key"], field)
            self.columns.append((header, self.fields.get(column["key"])))
        self.columns += [(f"Column {at + 1}", None) for at in range(len(self.columns), rows.width_of(self.grid))]

    def _bounds(self, options: dict[str, str]) -> dict[str, forms.Field]:
        layout = options.get("layout", AUTO)
        found = f"As recognised: {self.file['layout'] or 'a plain table'}" if layout == AUTO else "As recognised"
        choices = {AUTO: found, **LAYOUT_CHOICES}
        chosen = next((key for key in choices if key.startswith(layout)), AUTO)
        fields: dict[str, forms.Field] = {
            "layout": forms.ChoiceField(label="Layout", choices=choices.items(), initial=chosen, required=False)
        }
        if self.grid["has_bounds"]:
            fields |= {
                "header_row": _bound("Header row", "header", self.grid["header_row"] or options.get("header_row")),
                "skip_rows": _bound("Rows to skip", "skip", options.get("skip_rows"), "None"),
                "last_row": _bound("Last row", "last", self.grid["last_row"] or options.get("last_row")),
            }
        return fields

    def _column(
        self, column: dict[str, Any], header: str, question: dict[str, Any] | None, is_mapped: bool
    ) -> forms.Field | None:
        read_as = column["read_as"]
        choices = dict(question["choices"] if question else self.grid["targets"])
        if not choices:
            return None
        if read_as is None:
            choices = {"": "Choose" if question else "Not read yet", **choices}
        elif read_as not in choices:
            choices = {key: label for key, label in choices.items() if label != column["label"]}
            choices[read_as] = column["label"]
        if is_mapped and not question:
            choices[AUTO] = "As the layout reads it"
        attrs: dict[str, Any] = {"aria-label": f"Read {header} as", "data-asks": bool(question)}
        widget = forms.Select(attrs)
        return forms.ChoiceField(label=header, choices=choices.items(), initial=read_as, required=False, widget=widget)

    @property
    def lines(self) -> list[rows.Row | rows.Gap]:
        return list(rows.lines(self.file, self.grid["blocks"], rows.Gap(1, self.grid["rows"])))

    @property
    def summary(self) -> str:
        grid = self.grid
        if not grid["first_row"]:
            return f"{counted(grid['rows'], 'row')}. No table is read from them yet."
        states = [each["read_as"] for each in grid["columns"]]
        used = sum(state != "ignore" for state in states)
        known = None not in states and len(states) == grid["width"]
        columns = (
            f", and {used} of {counted(len(states), 'column')} {'is' if used == 1 else 'are'} read" if known else ""
        )
        return f"The table is rows {grid['first_row']:,} to {grid['last_row']:,} of {grid['rows']:,}{columns}."

    @property
    def columns_wait(self) -> str:
        """Why no column can be mapped yet; blank if one can."""
        if any(field for _, field in self.columns) or not self.file["error"]:
            return ""
        if self.grid["columns"]:
            return "Choose the dataset first, and then what each column is."
        return "Pick the header and the last row first, and then what each column is."


def _bound(label: str, name: str, initial: object, placeholder: str = "As found") -> forms.Field:
    widget = forms.TextInput({"data-bound": name, "placeholder": placeholder, "autocomplete": "off"})
    return forms.CharField(label=label, initial=str(initial or ""), required=False, widget=widget)
