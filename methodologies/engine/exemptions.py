"""The committee's exceptions to the rules."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from methodologies.engine.step import Step
from methodologies.errors import CalculationError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage, Verdicts, verdicts
from methodologies.rules.decisions import MarketExemption
from methodologies.rules.worksheet import Worksheet


class CommitteeException(Rule):
    """Runs after the last screen or selection, so that it changes the fate of no other security.

    A `recurring` exception, as a back-test's is, passes over the events whose universe does not admit the security.
    """

    kind = "committee_exception"
    stage = Stage.SCREEN

    recurring: bool = False

    def apply(self, sheet: Worksheet) -> Verdicts:
        keep_in = {each.security_id: each.reason for each in sheet.decisions.keep_in}
        reasons = keep_in | {each.security_id: each.reason for each in sheet.decisions.keep_out}
        anywhere = {each.security_id for each in sheet.decisions.keep_out if isinstance(each, MarketExemption)}
        if (unknown := sorted((set(reasons) - anywhere).difference(sheet.rows.index))) and not self.recurring:
            raise CalculationError(f"There is an exception for {listing(unknown)}, which the universe does not hold.")
        ids = sheet.rows.index[sheet.rows.index.isin(list(reasons))]
        ids = ids[~ids.isin(self._impossible(sheet, ids[ids.isin(list(keep_in))]))]
        found, wanted = sheet.excluded_by[ids].to_numpy(), ids.isin(list(keep_in))
        overridden = wanted & (found != "")
        sheet.readmit(sheet.rows.index.isin(ids[overridden]))
        if len(needless := ids[wanted == (found == "")]):
            sheet.notify("note", "Some exceptions change nothing, because the rules already agree with them.", needless)
        return verdicts(
            ids,
            fails={"kept_out": ~wanted},
            passes={"kept_in": overridden},
            source="the committee's decision",
            reason=[reasons[name] for name in ids],
            overrides=[sheet.measure_titles.get(name, "") for name in found],
        )

    def _impossible(self, sheet: Worksheet, ids: "pd.Index[str]") -> list[str]:
        universe = next(iter(sheet.measure_titles))
        removed = {each.company_id: each.effective_date for each in sheet.pending_removals}
        causes = {}
        for name in ids:
            if sheet.excluded_by[name] == universe:
                causes[name] = f"it is outside the universe of this {sheet.event.kind.label}"
            elif day := removed.get(sheet.lines["company_id"][name]):
                causes[name] = f"the committee removes its company on {day}"
        if causes and not self.recurring:
            raise CalculationError(" ".join(f"{name} cannot be kept in: {cause}." for name, cause in causes.items()))
        return list(causes)

    def describe(self) -> str:
        return "The committee may keep a security in or out, whatever the screens and the selection find."

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "kept_out":
                return f"Kept out by the committee: {verdict.reason}"
            case "kept_in":
                return f'Kept in by the committee, over the rule "{verdict.overrides}": {verdict.reason}'
        return f"Kept in by the committee, although no rule excludes it: {verdict.reason}"


def with_exceptions(rules: Sequence[Rule], *, recurring: bool) -> tuple[Rule, ...]:
    rule = CommitteeException(
        id="committee-exception", title="Committee exception", section="Index Governance", recurring=recurring
    )
    weighting = next(i for i, each in enumerate(rules) if each.stage is Stage.WEIGHTING)
    at = max(i for i in range(weighting) if rules[i].stage is not Stage.MEASURE or rules[i].screens) + 1
    return (*rules[:at], rule, *rules[at:])


def require_weighable(sheet: Worksheet, exceptions: Step, rule: Rule | None = None) -> None:
    """Refuses a keep-in that has no FMC, or that `rule`, which follows the exceptions, has excluded or cannot read."""
    for name in exceptions.verdicts.index[exceptions.verdicts["passed"]]:
        lacking = [each for each in (rule.measures() if rule else ()) if pd.isna(sheet.measure(each)[name])]
        if name in sheet.parent_rows.index and not sheet.line_values["fmc"][sheet.rows.index.get_loc(name)] > 0:
            cause = f"it has no FMC on {sheet.event.price_date}"
        elif lacking:
            cause = f"it has no {sheet.measure_titles[lacking[0]]}"
        elif sheet.excluded_by[name]:
            cause = f"the rule {sheet.excluded_by[name]} gives it no weight"
        else:
            continue
        raise CalculationError(f"{name} is kept in by the committee, but cannot be weighted: {cause}.")
