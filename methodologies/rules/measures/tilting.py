"""The groups within which weights are tilted, and the score that tilts them."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from methodologies.data.citations import citing
from methodologies.data.gics import SECTOR_DIGITS, gics_name
from methodologies.model import Slug
from methodologies.numerics.tilting import tilts
from methodologies.phrases import counted, number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.companies import industry_groups
from methodologies.rules.worksheet import Worksheet


def _decimal(value: float) -> str:
    return f"{value:.4f}"


class TiltingGroups(Rule):
    """A label: the industry group, or the sector if one of its groups in the parent has too few scored companies."""

    kind = "tilting_groups"
    stage = Stage.MEASURE
    figures = {"group": Figure("Tilting group", str), "fewest": Figure("Fewest scores in an industry group")}

    score: Slug
    least_scores: int = Field(ge=1)

    def measures(self) -> tuple[str, ...]:
        return (self.score,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines, day = sheet.parent, sheet.event.reference_date
        companies, code_of = lines["company_id"].to_numpy(), industry_groups(lines).to_dict()
        has_score = ~np.isnan(sheet.measure(self.score).reindex(lines.index).to_numpy())
        scores = Counter(code_of[company] for company in set(companies[has_score]))
        thinnest: dict[str, str] = {}
        for code in sorted(set(code_of.values()), key=lambda code: (scores[code], code)):
            thinnest.setdefault(code[:SECTOR_DIGITS], code)
        codes = [code_of[company] for company in companies]
        thin = [thinnest[code[:SECTOR_DIGITS]] for code in codes]
        fewest = np.array([scores[code] for code in thin])
        merged = fewest < self.least_scores
        groups = [
            gics_name(code[:SECTOR_DIGITS] if whole else code, day) for code, whole in zip(codes, merged, strict=True)
        ]
        sheet.measures[self.id] = pd.Series(groups, index=lines.index, dtype="str").reindex(sheet.rows.index)
        return verdicts(
            lines.index,
            passes={"sector": merged},
            otherwise="industry_group",
            source=citing(lines),
            group=groups,
            thinnest=[gics_name(code, day) for code in thin],
            fewest=fewest,
        )

    def describe(self) -> str:
        return (
            f"Each industry group of the parent is a tilting group. Where one has fewer than {self.least_scores} "
            "scored companies before exclusions, its whole sector is one tilting group instead."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "sector":
            scored = counted(verdict.fewest, "scored company", "scored companies")
            return (
                f"Its tilting group is the sector {verdict.group}, because the industry group {verdict.thinnest} has "
                f"{scored}, fewer than {self.least_scores}."
            )
        return (
            f"Its tilting group is the industry group {verdict.group}: each one in its sector has at least "
            f"{self.least_scores} scored companies."
        )


class TiltScore(Rule):
    """A multiplier above zero for each company of the parent, from a score of 0 to 100 that may be missing."""

    kind = "tilt_score"
    stage = Stage.MEASURE
    figures = {
        "score": Figure("Score"),
        "normal": Figure("Inverse normal", _decimal),
        "mean": Figure("Parent's mean", _decimal),
        "deviation": Figure("Parent's standard deviation", _decimal),
        "z": Figure("Z-score", _decimal),
        "tilt": Figure("Tilt score", _decimal),
    }

    score: Slug
    groups: Slug
    clamp: float = Field(ge=1e-6, lt=50)

    def measures(self) -> tuple[str, ...]:
        return (self.score, self.groups)

    def apply(self, sheet: Worksheet) -> Verdicts:
        ids = sheet.parent_rows.index
        scores, groups = (sheet.measure(name).reindex(ids).to_numpy() for name in self.measures())
        companies = sheet.parent["company_id"].to_numpy(dtype=str)
        _, first, company = np.unique(companies, return_index=True, return_inverse=True)
        result, unscored = tilts(scores[first], groups[first], self.clamp), np.isnan(scores)
        if not result.deviation:
            sheet.notify("warning", f"{self.title}: no two companies' scores differ, so no weight is tilted.")
        sheet.measures[self.id] = pd.Series(result.tilt[company], index=ids).reindex(sheet.rows.index)
        return verdicts(
            ids,
            passes={
                "no_spread": not result.deviation,
                "group_unscored": ~np.isin(groups, groups[~unscored]),
                "lowest_in_group": unscored,
            },
            score=scores,
            group=groups,
            normal=result.quantile[company],
            mean=result.mean,
            deviation=result.deviation,
            z=result.z[company],
            tilt=result.tilt[company],
        )

    def describe(self) -> str:
        return (
            f"Each score is held between {number(self.clamp)} and {number(100 - self.clamp)}, divided by 100 and put "
            "through the inverse normal. The results are standardised over the parent's companies, before exclusions. "
            "A company with no score takes the lowest z-score in its tilting group, or 0 if there is none. The tilt "
            "score is 1 + z when z is above 0, and 1 / (1 - z) otherwise."
        )

    def explain(self, verdict: Any) -> str:
        z = _decimal(verdict.z)
        match verdict.outcome:
            case "no_spread":
                origin = "No two scores in the parent differ, so its z-score is 0."
            case "group_unscored":
                origin = f"No company in {verdict.group} has a score, so its z-score is 0."
            case "lowest_in_group":
                origin = f"It has no score, so it takes the lowest z-score in {verdict.group}, {z}."
            case _:
                held = min(max(verdict.score, self.clamp), 100 - self.clamp)
                score = number(verdict.score) + ("" if held == verdict.score else f", taken as {number(held)},")
                origin = (
                    f"Its score of {score} has an inverse normal of {_decimal(verdict.normal)}. With the parent's mean "
                    f"of {_decimal(verdict.mean)} and deviation of {_decimal(verdict.deviation)}, its z-score is {z}."
                )
        return f"{origin} Its tilt score is {_decimal(verdict.tilt)}."
