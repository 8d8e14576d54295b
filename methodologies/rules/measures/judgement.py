"""What a methodology leaves to the committee's judgement."""

from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.data.arrays import for_each
from methodologies.data.citations import cite_row, citing
from methodologies.data.panel import Flags, Floats
from methodologies.errors import DataError
from methodologies.model import Slug
from methodologies.phrases import counted, listing, money
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.market import in_parent, values_of
from methodologies.rules.screens.gics import Code
from methodologies.rules.worksheet import Worksheet


def _key(value: str) -> str | float:
    """`TRUE` is `true`, and `1.0` is `1`."""
    try:
        return float(value)
    except ValueError:
        return value.casefold()


def as_numbers(choices: Any) -> Floats:
    """NaN for no decision."""
    return for_each(choices, lambda value: float(value or "nan"), float)


def carry(sheet: Worksheet, name: str, scores: Floats, candidate: Flags) -> None:
    """Leaves the candidates' scores, by company, for the next reconstitution."""
    own = pd.Series(scores, pd.Index(sheet.parent["company_id"]), name=name)[candidate]
    sheet.carried = sheet.carried.join(own.groupby(level=0).max(), how="outer").rename_axis("company_id")


class Judgement(Rule):
    """A company's designation `name` on the reference date: one of `choices`, of which `excluded` put it out.

    With no row, or a blank one, a company is out if the judgement is `required`; a carve-out does not apply. With
    `gics`, only lines within those codes, and not their successors, are judged. The measure is the choice's label, or
    its number where every choice is one.

    The verdicts' `attrs["judgement"]` has `name`, `title`, `choices`, `required`, `candidates` (the ids judged that no
    earlier rule had excluded) and `undecided` (those of them with no decision).
    """

    kind = "judgement"
    stage = Stage.MEASURE
    figures = {"choice": Figure("Decision", str)}

    name: str = Field(min_length=1)
    choices: dict[str, str] = Field(min_length=2)
    excluded: tuple[str, ...] = ()
    required: bool = True
    gics: tuple[Code, ...] = ()
    likely_gics: tuple[Code, ...] = ()
    """Where any company may be judged: the codes whose undecided companies are listed as candidates."""
    synonyms: dict[str, str] = {}
    """Other spellings of the choices."""
    unless: tuple[Slug, ...] = ()
    """Earlier measures. A line with one above zero is eligible another way, so this judgement never puts it out."""
    carries: bool | None = None
    """Whether a reconstitution leaves the scores for the next, as `rbics_exposure` under the same id reads them."""

    @model_validator(mode="after")
    def _excludes_only_choices(self) -> Self:
        if unknown := [value for value in (*self.excluded, *self.synonyms.values()) if value not in self.choices]:
            raise ValueError(f"excluded or synonyms has {unknown[0]!r}, which is not one of the choices")
        if self.carries and not all(isinstance(_key(value), float) for value in self.choices):
            raise ValueError("carries needs choices that are numbers")
        return self

    def measures(self) -> tuple[str, ...]:
        return self.unless

    @property
    def screens(self) -> bool:
        return self.required or bool(self.excluded)

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines = sheet.parent_rows
        judged = for_each(lines["gics"], lambda code: code.startswith(self.gics or ""), bool)
        rows, values = self.decisions(sheet, judged)
        blank = judged & (values == "")
        choice = pd.Series(for_each(values, lambda value: self.choices.get(value, "")), lines.index, dtype="str")
        numeric = all(isinstance(_key(value), float) for value in self.choices)
        measure = pd.Series(as_numbers(values), lines.index) if numeric else choice
        sheet.measures[self.id] = (measure.mask(blank) if self.required else measure).reindex(sheet.rows.index)
        if self.carries and sheet.event.kind.adds:
            carry(sheet, self.id, as_numbers(values), values != "")
        spared = np.any([values_of(sheet, name)[in_parent(sheet)] > 0 for name in self.unless], axis=0)
        refused = np.isin(values, self.excluded)
        result = verdicts(
            lines.index,
            fails={"undecided": blank & self.required & ~spared, "excluded": refused & ~spared},
            passes={"not_judged": ~judged, "spared": spared & (blank | refused), "not_applied": blank},
            source=citing(rows.assign(row=rows["row"].where(judged))),
            choice=choice,
        )
        likely = for_each(lines["gics"], lambda code: code.startswith(self.likely_gics or ""), bool)
        # A company whose decision was taken back has a blank row, and stays a candidate.
        self.report(sheet, result, judged & (likely | rows["row"].notna().to_numpy()), blank)
        return result

    def decisions(self, sheet: Worksheet, judged: Flags) -> tuple[pd.DataFrame, Any]:
        """For each line of the parent, its company's row and choice, as at the last reconstitution."""
        rows = sheet.market.as_of("designations", sheet.last_reconstitution.reference_date, required=False)
        rows = sheet.by_company(rows[rows["name"] == self.name])
        return rows, self._checked(rows, judged)

    def report(self, sheet: Worksheet, result: Verdicts, judged: Flags, blank: Flags) -> None:
        """Lists the candidates in the verdicts' `attrs`, with a notice of those that are undecided."""
        lines, candidates = sheet.parent_rows, judged & sheet.left[in_parent(sheet)]
        self._notify(sheet, candidates & blank)
        result.attrs["judgement"] = {
            "name": self.name,
            "title": self.title,
            "choices": dict(self.choices),
            "required": self.required,
            "candidates": lines.index[candidates].tolist(),
            "undecided": lines.index[candidates & blank].tolist(),
        }

    def _checked(self, rows: pd.DataFrame, judged: Flags) -> Any:
        """Each line's choice as the definition spells it; empty with none."""
        known = {_key(value): value for value in self.choices} | {"": ""}
        known |= {_key(other): value for other, value in self.synonyms.items()}
        given = np.where(judged, rows["value"].fillna("").to_numpy(object), "")
        spelt = for_each(given, lambda value: known.get(_key(value)))
        for at in np.flatnonzero(pd.isna(spelt))[:1]:
            raise DataError(
                f"{cite_row(rows.iloc[at])}: value is {given[at]!r}; {self.name} must be {listing(self.choices, 'or')}."
            )
        return spelt

    def _notify(self, sheet: Worksheet, undecided: Flags) -> None:
        if undecided.any():
            fmc = np.nansum(sheet.values(sheet.event.reference_date)["fmc"][undecided])
            count = counted(int(undecided.sum()), "candidate is", "candidates are")
            effect = "An undecided candidate is out" if self.required else "The carve-out applies only once decided"
            text = f"{self.title}: {count} undecided, with a total FMC of {money(fmc, sheet.currency)}. {effect}."
            sheet.notify("warning" if self.required else "note", text, sheet.parent_rows.index[undecided])

    def describe(self) -> str:
        whom = f"each company in GICS {listing(self.gics, 'or')}" if self.gics else "each company"
        choices = listing((f"{value} ({label})" for value, label in self.choices.items()), "or")
        out = f" One with {listing(self.excluded, 'or')} is out." if self.excluded else ""
        blank = "is out until the committee decides" if self.required else "stays"
        blank += f". Neither applies with {listing(self.unless, 'or')} above zero" if self.unless else ""
        return f"The committee gives {whom} the designation {self.name}: {choices}.{out} One with no decision {blank}."

    def explain(self, verdict: Any) -> str:
        return {
            "undecided": f"The committee has not decided its {self.name} designation.",
            "excluded": f"The committee's decision puts it out: {verdict.choice}.",
            "not_judged": "This judgement does not concern its GICS code.",
            "spared": f"No {self.name} designation admits it, but it is eligible another way.",
            "not_applied": f"It has no {self.name} designation, so the carve-out does not apply.",
            "passed": f"The committee's decision: {verdict.choice}.",
        }[verdict.outcome]
