"""Any named number that the committee has uploaded, about companies or about securities."""

from typing import Any, ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, field_validator, model_validator

from methodologies.data.citations import citing
from methodologies.data.panel import Floats
from methodologies.model import Slug
from methodologies.phrases import counted, did_you_mean, in_words, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure
from methodologies.rules.needs import failing
from methodologies.rules.worksheet import Worksheet

_CHOICES = ("out", "median", "blank")


def named_rows(sheet: Worksheet, dataset: str, name: str, key: str = "company_id") -> pd.DataFrame:
    """Each parent line's row of that name on the reference date. If no line has one, the result gets a warning."""
    day = sheet.event.reference_date
    known = sheet.market.as_of(dataset, day)
    rows = known[known["name"] == name]
    rows = sheet.by_company(rows) if key == "company_id" else rows.set_index(key).reindex(sheet.parent_rows.index)
    if rows["date"].isna().all():
        hint = did_you_mean(name, sorted(set(known["name"].tolist()) - {name}))
        sheet.notify("warning", f"Nothing in the parent has “{name}” in {in_words(dataset)} on {day}.{hint}")
    return rows


def parent_labels(sheet: Worksheet, label: str | None) -> tuple[Any, list[str]]:
    """Each parent line's position among the values of a label, or -1 with none, and those values."""
    if label is None:
        return np.zeros(len(sheet.parent_rows), dtype=np.intp), [""]
    labels = sheet.measure(label)[sheet.rows["in_parent"]]
    codes, names = pd.factorize(labels.where(labels != ""), sort=True)
    return codes, [str(each) for each in names]


class _UploadedMeasure(Measure):
    dataset: ClassVar[str]
    subject: ClassVar[str]
    figures = {"value": Figure("Value"), "dated": Figure("Dated", lambda day: str(day.date()))}

    name: str = Field(min_length=1)
    """The name that the figure has in the uploaded file, such as house_score. Its values keep the file's unit."""
    missing: Literal["out", "median", "blank"] | float = "out"
    """What happens with no value: "out" excludes, "median" gives the parent's median, "blank" keeps the security
    with no value, and a number gives that number."""
    by: Slug | None = None
    """A label, such as the sector, within which the median is taken. Without it, the median is the whole parent's."""

    @field_validator("missing", mode="wrap")
    @classmethod
    def _is_a_choice(cls, given: Any, parse: Any) -> Any:
        try:
            return parse(given)
        except ValueError:
            raise ValueError(f"give {', '.join(_CHOICES)} or a number, not {given!r}") from None

    @model_validator(mode="after")
    def _uses_its_label(self) -> Self:
        if self.by and self.missing != "median":
            raise ValueError("by says where the median is taken, so it needs missing: median")
        return self

    def datasets(self) -> tuple[str, ...]:
        return (self.dataset,)

    def measures(self) -> tuple[str, ...]:
        return (self.by,) if self.by else ()

    @property
    def screens(self) -> bool:
        return self.missing in ("out", "median")

    def apply(self, sheet: Worksheet) -> Verdicts:
        rows = named_rows(sheet, self.dataset, self.name, f"{self.subject}_id")
        given = rows["value"].to_numpy(np.float64, na_value=np.nan)
        codes, labels = parent_labels(sheet, self.by)
        values = np.where(np.isnan(given), self._substitutes(sheet, given, codes), given)
        self.publish(sheet, values)
        if (filled := np.isnan(given) & ~np.isnan(values)).any():
            count = counted(int(filled.sum()), "security", "securities")
            sheet.notify("note", f"{self.title}: {self._substitute} is used for {count} with none.", rows.index[filled])
        return verdicts(
            rows.index,
            fails={"no_value": np.isnan(values) & self.screens},
            passes={"blank": np.isnan(values), "filled": filled},
            source=citing(rows),
            day=sheet.event.reference_date,
            value=values,
            dated=rows["date"],
            peers=np.array([*labels, ""], dtype=object)[codes],
        )

    def _substitutes(self, sheet: Worksheet, given: Floats, codes: Any) -> Floats:
        if self.missing != "median":
            return np.full(len(given), np.nan if isinstance(self.missing, str) else self.missing)
        subjects = sheet.parent_rows["company_id"] if self.subject == "company" else np.arange(len(given))
        # A company with several lines counts once.
        peers = pd.DataFrame({"code": codes, "subject": subjects, "value": given})[codes >= 0].drop_duplicates()
        return np.asarray(peers.groupby("code")["value"].median().reindex(codes), np.float64)

    @property
    def _substitute(self) -> str:
        if isinstance(self.missing, float):
            return number(self.missing)
        return f"the median of its {self.by}" if self.by else "the parent's median"

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        text = f"Needs a value of {in_words(self.name)} dated on or before {sheet.event.reference_date}."
        return {each.Index: text for each in failing(found, "no_value")}

    def describe(self) -> str:
        fates: dict[str | float, str] = {"out": "is out", "blank": "stays eligible"}
        return (
            f"Each {self.subject} takes its latest {in_words(self.name)} on the reference date. "
            f"One with none {fates.get(self.missing, f'takes {self._substitute}')}."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "passed":
            return f"Its {in_words(self.name)} is {number(verdict.value)}."
        lacks = f"It has no {in_words(self.name)} on {verdict.day}"
        if self.missing != "median":
            return f"{lacks}, and takes {number(verdict.value)}." if verdict.outcome == "filled" else f"{lacks}."
        if verdict.outcome == "filled":
            return f"{lacks}, and takes the median of {verdict.peers or 'the parent'}, {number(verdict.value)}."
        return f"{lacks}, and no peer has one to give a median."


class CompanyMeasure(_UploadedMeasure):
    """A number that you upload for each company, such as a house score or a carbon intensity.

    Every line of a company takes its latest value in Company measures on the reference date.
    """

    kind = "company_measure"
    dataset = "company_measures"
    subject = "company"


class SecurityMeasure(_UploadedMeasure):
    """A number that you upload for each security, such as a signal that differs between share classes.

    Each line takes its latest value in Security measures on the reference date.
    """

    kind = "security_measure"
    dataset = "security_measures"
    subject = "security"
