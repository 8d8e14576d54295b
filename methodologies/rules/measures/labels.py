"""Text that sorts securities into groups, for limits and selections to refer to."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies.data.citations import cite_row, citing
from methodologies.data.gics import gics_name
from methodologies.data.lines import Lines
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.countries import classify
from methodologies.rules.worksheet import Worksheet

_GICS_DIGITS = {"sector": 2, "industry_group": 4, "industry": 6, "sub_industry": 8}
_OF_COUNTRY = ("market", "region")


def gics_codes(lines: Lines, level: str) -> list[str]:
    """Each line's GICS code at a level. One that is too short for it is an error."""
    digits, codes = _GICS_DIGITS[level], lines["gics"].tolist()
    for position, code in enumerate(codes):
        if len(code) < digits:
            row = lines.frame.iloc[position]
            raise DataError(
                f"{cite_row(row)}: gics is {code!r}; this index needs the {level.replace('_', '-')} "
                f"of {lines.index[position]}, which takes at least {digits} digits."
            )
    return [code[:digits] for code in codes]


class Label(Rule):
    """An attribute on the reference date. `market` and `region` are those of the domicile.

    `names` gathers values under names of its own; the rest take `otherwise`, or else stay as they are.
    """

    kind = "label"
    stage = Stage.MEASURE
    figures = {"value": Figure("Value", str)}

    of: Literal[
        "sector",
        "industry_group",
        "industry",
        "sub_industry",
        "domicile",
        "listing_country",
        "market",
        "region",
        "listing_market",
    ]
    names: dict[str, tuple[str, ...]] = {}
    otherwise: str = ""

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines, day = sheet.parent_rows, sheet.event.reference_date
        if self.of in _GICS_DIGITS:
            values = gics_codes(lines, self.of)
        elif self.of == "listing_market":
            values = classify(sheet, lines["listing_country"].tolist(), "market")
        elif self.of in _OF_COUNTRY:
            values = classify(sheet, lines["domicile"].tolist(), self.of)
        else:
            values = lines[self.of].tolist()
        named = {value: name for name, members in self.names.items() for value in members}
        for value in set(values) - named.keys():
            has_gics_name = self.of in ("sector", "industry_group")
            named[value] = self.otherwise or (gics_name(value, day) if has_gics_name else value)
        codes, distinct = pd.factorize(np.array(values, dtype=object))
        labels = pd.Series(pd.array([named[value] for value in distinct], dtype="str").take(codes), lines.index)
        sheet.measures[self.id] = labels.reindex(sheet.rows.index)
        return verdicts(lines.index, source=lines.citing(), value=labels)

    def describe(self) -> str:
        what = self.of.replace("_", " ")
        subject = f"the {what} of its domicile" if self.of in _OF_COUNTRY else f"its {what}"
        names = "".join(f" {name} is {listing(values, 'or')}." for name, values in self.names.items())
        rest = f" Any other is {self.otherwise}." if self.otherwise else ""
        return f"Each security is labelled by {subject} on the reference date.{names}{rest}"

    def explain(self, verdict: Any) -> str:
        return f"{self.title}: {verdict.value}."


class DesignationLabel(Rule):
    """The value of a company's designation on the reference date. With none it is empty, or missing if `required`."""

    kind = "designation_label"
    stage = Stage.MEASURE
    figures = {"value": Figure("Value", str)}

    name: str
    required: bool = False

    def datasets(self) -> tuple[str, ...]:
        return ("designations",)

    @property
    def screens(self) -> bool:
        return self.required

    def apply(self, sheet: Worksheet) -> Verdicts:
        day = sheet.event.reference_date
        rows = sheet.market.as_of("designations", day)
        rows = sheet.by_company(rows[rows["name"] == self.name])
        labels = rows["value"].where(rows["value"] != "")
        sheet.measures[self.id] = (labels if self.required else labels.fillna("")).reindex(sheet.rows.index)
        blank = labels.isna().to_numpy()
        if self.required and blank.any():
            text = f"Some companies have no {self.name} designation, and are out until the committee gives one."
            sheet.notify("warning", text, rows.index[blank])
        elif blank.all():
            sheet.notify("warning", f"No company of the parent has a {self.name} designation on {day}.")
        return verdicts(
            rows.index,
            fails={"undecided": blank & self.required},
            passes={"unlabelled": blank},
            source=citing(rows),
            value=labels,
        )

    def describe(self) -> str:
        blank = "is out" if self.required else "belongs to no group"
        return f"Each company takes its {self.name} designation on the reference date. One with none {blank}."

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "undecided":
            return f"The committee has given it no {self.name} designation."
        return f"{self.title}: {verdict.value if verdict.outcome == 'passed' else 'none'}."
