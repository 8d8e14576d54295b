"""Exposure scores from RBICS revenue."""

import math
from collections.abc import Callable
from datetime import date
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from methodologies.data.arrays import among
from methodologies.data.citations import citing
from methodologies.data.panel import Flags, Floats
from methodologies.model import Model, Percentage
from methodologies.phrases import counted, listing, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.judgement import Judgement, as_numbers, carry
from methodologies.rules.measures.market import Measure
from methodologies.rules.measures.segments import Generation, RbicsCode, revenue_within
from methodologies.rules.worksheet import Worksheet


class Tier(Model):
    score: float = Field(gt=0, le=1)
    from_pct: Percentage


def _pct(value: float) -> str:
    return f"{number(value)}%"


class RbicsExposure(Measure):
    """The highest tier that a company's share of revenue in `codes` reaches. With a score of zero it is out.

    A reconstitution leaves each candidate's score in `sheet.carried`, under the rule's id. A reweighting takes that
    score, or else works it out from the last reconstitution's reference date.
    """

    kind = "rbics_exposure"
    figures = {
        "value": Figure("Exposure score"),
        "previous": Figure("Score at the last reconstitution"),
        "revenue": Figure("Revenue in scope", _pct),
        "renewable": Figure("Renewable generation", _pct),
        "relevant": Figure("Power revenue", _pct),
        "generation": Figure("Generation score", _pct),
    }

    codes: tuple[RbicsCode, ...] = Field(min_length=1)
    tiers: tuple[Tier, ...] = Field(min_length=1)
    focus_score: float | None = Field(None, gt=0, le=1)
    """The least score of a company whose RBICS Focus is in scope. With it, a company needs Focus coverage."""
    generation: Generation | None = None
    judgement: str | None = None
    """The designation with which the committee replaces the zero of a company that had a score before.

    It must be dated after the last reconstitution. With no earlier result, any designation stands for the last score.
    """

    @model_validator(mode="after")
    def _has_falling_tiers(self) -> Self:
        for figures in ([tier.score for tier in self.tiers], [tier.from_pct for tier in self.tiers]):
            if figures != sorted(set(figures), reverse=True):
                raise ValueError("list the tiers from the highest score and from_pct down")
        return self

    def datasets(self) -> tuple[str, ...]:
        return ("rbics", "carbon") if self.generation else ("rbics",)

    @property
    def screens(self) -> bool:
        return True

    def apply(self, sheet: Worksheet) -> Verdicts:
        day, ids = sheet.last_reconstitution.reference_date, sheet.parent_rows.index
        records, revenue = sheet.market.as_of("rbics", day), revenue_within(sheet, self.codes, day)
        power = self.generation.measure(sheet, day) if self.generation else None
        share = np.fmax(revenue.pct, power.score) if power else revenue.pct
        focused = revenue.focused & bool(self.focus_score)
        previous = sheet.previous.reindex(index=sheet.parent["company_id"], columns=[self.id]).to_numpy(float)[:, 0]
        decided, decided_in = self._decisions(sheet)
        last_score = previous if self.id in sheet.previous else decided
        scored_before = (last_score >= self.tiers[-1].score) & bool(self.judgement)
        candidate = (revenue.pct >= self.tiers[-1].from_pct) | focused | scored_before
        candidate |= power.admitted if power else False
        tiered = np.select([share >= tier.from_pct for tier in self.tiers], [tier.score for tier in self.tiers])
        covered = self._covered(sheet, records)
        own = np.maximum(tiered, focused * (self.focus_score or 0)) * (candidate & covered)
        open_to_judgement = scored_before & (own == 0)
        value = np.where(open_to_judgement, np.nan_to_num(decided), own)
        kept = ~np.isnan(previous) & (not sheet.event.kind.adds)
        value = np.where(kept, previous, value)
        self.publish(sheet, value)
        if sheet.event.kind.adds:
            carry(sheet, self.id, value, candidate)
        overridden = open_to_judgement & ~np.isnan(decided) & ~kept
        recorded_in = citing(sheet.by_company(records[["company_id", "code", "source", "row"]].sort_values("code")))
        result = verdicts(
            ids,
            fails={
                "undecided": open_to_judgement & ~overridden & ~kept,
                "judged_out": overridden & (value == 0),
                "not_covered": ~covered & (value == 0),
                "no_candidate": ~candidate & (value == 0),
                "no_exposure": value == 0,
            },
            passes={"kept": kept, "judged": overridden, "focus": own > tiered},
            source=lambda: np.where(overridden, decided_in(), np.asarray(recorded_in())),
            value=value,
            previous=previous,
            day=day,
            revenue=np.where(among(sheet.parent_rows.column("company_id"), records["company_id"]), revenue.pct, np.nan),
            segments=revenue.segments,
            renewable=power.renewable if power else np.nan,
            relevant=power.relevant.pct if power else np.nan,
            generation=power.score if power else np.nan,
            power_segments=power.relevant.segments if power else [[]] * len(ids),
        )
        if self.judgement and sheet.event.kind.adds:
            self._judgement(self.judgement).report(sheet, result, open_to_judgement, np.isnan(decided))
            if last := self._lapsed_by(sheet):
                result.attrs["judgement"]["lapsed_by"] = str(last)
        return result

    def _judgement(self, name: str) -> Judgement:
        choices = {number(tier.score): f"Exposure of {number(tier.score)}" for tier in self.tiers}
        return Judgement(
            id=self.id, title=self.title, section=self.section, name=name, choices=choices | {"0": "No exposure"}
        )

    def _decisions(self, sheet: Worksheet) -> tuple[Floats, Callable[[], Any]]:
        """The committee's scores, NaN where it has given none or it has lapsed, and what cites their rows."""
        if not self.judgement:
            return np.full(len(sheet.parent_rows), np.nan), str
        rows, values = self._judgement(self.judgement).decisions(sheet, np.ones(len(sheet.parent_rows), dtype=bool))
        if last := self._lapsed_by(sheet):
            values = np.where(rows["date"] > pd.Timestamp(last), values, "").astype(object)
        return as_numbers(values), citing(rows)

    def _lapsed_by(self, sheet: Worksheet) -> date | None:
        """The last date of a designation that no longer counts; None with no earlier result."""
        if self.id not in sheet.previous:
            return None
        before = sheet.calendar.before(sheet.last_reconstitution.effective_date)
        return sheet.timetable.latest(before, full=True).effective_date

    def _covered(self, sheet: Worksheet, records: pd.DataFrame) -> Flags:
        stated = records["focus"].notna()
        if self.focus_score and not stated.any():
            sheet.notify("warning", "rbics has no focus flags, so exposure rests on revenue alone.")
        elif self.focus_score:
            records = records[stated]
        return among(sheet.parent_rows.column("company_id"), records["company_id"])

    def details(self, verdict: Any) -> list[tuple[str, str]]:
        in_scope = [segment.shown("In scope:") for segment in verdict.segments]
        return [*in_scope, *(segment.shown("Power revenue:") for segment in verdict.power_segments)]

    def describe(self) -> str:
        scope = listing(self.codes, "or") if len(self.codes) <= 4 else counted(len(self.codes), "listed RBICS code")
        tiers = listing(f"{number(tier.score)} from {number(tier.from_pct)}%" for tier in self.tiers)
        sentences = [f"The exposure score follows the share of revenue in {scope}: {tiers}. With less it is out."]
        if self.focus_score:
            sentences.append(f"A company whose RBICS Focus is in scope scores at least {number(self.focus_score)}.")
        if self.generation:
            sentences.append(self.generation.describe())
        if self.judgement:
            sentences.append(
                f"One that falls to zero from a score at the last reconstitution takes its {self.judgement} "
                "designation, if that is dated since."
            )
        return " ".join(sentences)

    def explain(self, verdict: Any) -> str:
        score, least = number(verdict.value), _pct(self.tiers[-1].from_pct)
        if verdict.outcome == "kept":
            return f"It keeps the exposure score of {score} from the last reconstitution."
        if verdict.outcome == "not_covered":
            return f"Not covered by the RBICS {'revenue and Focus ' if self.focus_score else ''}data on {verdict.day}."
        facts = (
            "It has no RBICS record" if math.isnan(verdict.revenue) else f"Revenue in scope is {_pct(verdict.revenue)}"
        )
        if not math.isnan(verdict.generation):
            product = f"{_pct(verdict.renewable)} renewable x {_pct(verdict.relevant)} power revenue"
            facts += f" and the generation score is {_pct(verdict.generation)} ({product})"
        match verdict.outcome:
            case "undecided":
                before = f"It scored {number(verdict.previous)} last time"
                return f"{facts}, which scores zero. {before}, and the committee has given it no new score."
            case "judged" | "judged_out":
                return f"{facts}, which scores zero. The committee's score is {score}."
            case "no_candidate":
                return f"{facts}. It is outside the preliminary universe, which takes revenue from {least}."
            case "no_exposure":
                return f"{facts}; a score needs at least {least}."
            case "focus":
                return f"{facts}, but its RBICS Focus is in scope, so it scores {score}."
        return f"{facts}, which scores {score}."
