"""A run's headline figures and what its charts show, as JSON."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from indexapp.rebalances.inputs import Calculation
from indexapp.rebalances.models import CommitteeException
from methodologies import DataError, Result, esg_figures, predicted_tracking_error
from methodologies.host import (
    INDUSTRY_GROUP_DIGITS,
    SECTOR_DIGITS,
    counted,
    exposures,
    gics_name,
    one_way_turnover,
    percent,
)

_MISSING_DATA = ("not_covered", "no_score")
_CONTRIBUTORS = 10
_RANKS_SHOWN = 150
_WEIGHTS = ["weight", "parent_weight", "current_weight"]


def summary(
    calculation: Calculation, lines: pd.DataFrame, exceptions: Sequence[CommitteeException] = ()
) -> dict[str, Any]:
    result = calculation.result
    is_first = not lines["current"].any()
    limits = [row._asdict() for step in result.steps for row in step.verdicts.attrs.get("limits", ())]
    return {
        "currency": result.definition.currency,
        "parent": result.definition.parent,
        "methodology": result.definition.methodology.model_dump(),
        "version": str(result.definition.version_on(result.event.effective_date).effective or ""),
        "universe": int(lines["listed"].sum()),
        "left_parent": int((~lines["listed"]).sum()),
        "securities": len(lines),
        "constituents": int((lines["status"] == "in").sum()),
        "exclusions": int((lines["status"] == "out").sum()),
        "additions": int((lines["change"] == "addition").sum()),
        "deletions": int((lines["change"] == "deletion").sum()),
        "added_weight": math.fsum(lines["weight"][lines["change"] == "addition"]),
        "deleted_weight": math.fsum(lines["current_weight"][lines["change"] == "deletion"]),
        "is_first": is_first,
        "turnover": None if is_first else one_way_turnover(lines["current_weight"], lines["weight"]),
        "parent_weight_kept": math.fsum(lines["parent_weight"][lines["status"] == "in"]),
        "esg": esg_figures(result, calculation.market),
        "removal_prices": dict(result.removal_prices),
        "has_limits": any("bound_by" in step.verdicts for step in result.steps),
        "bound": sum(row["binds"] for row in limits) if limits else int((lines["bound_by"] != "").sum()),
        "groups": [row._asdict() for step in result.steps for row in step.verdicts.attrs.get("groups", ())],
        "limits": limits,
        "rankings": [ranking for step in result.steps for ranking in _rankings(step.rule.title, step.verdicts, lines)],
        "tracking": _predicted_tracking(calculation, lines),
        "funnel": _funnel(result, lines, exceptions),
        "exceptions": [{"wording": each.wording, "reason": each.reason, "by": each.by.username} for each in exceptions],
        "shortfalls": [
            {"rule": step.rule.title, **each}
            for step in result.steps
            for each in step.verdicts.attrs.get("shortfalls", ())
        ],
        "undecided": [
            {"title": each["title"], "count": len(sizes), "fmc": math.fsum(sizes)}
            for each in result.judgements
            if each["required"]
            and (sizes := [company["fmc"] for company in each["candidates"] if company["undecided"]])
        ],
        "sectors": _exposure(result, lines, SECTOR_DIGITS),
        "industry_groups": _exposure(result, lines, INDUSTRY_GROUP_DIGITS),
        "notices": sorted(_notices(result, lines), key=lambda notice: notice["level"] != "warning"),
    }


def _predicted_tracking(calculation: Calculation, lines: pd.DataFrame) -> dict[str, Any]:
    result, active = calculation.result, lines["weight"] - lines["parent_weight"]
    try:
        predicted = predicted_tracking_error(
            calculation.market, active[active != 0], result.event.price_date, result.definition.currency
        )
    except DataError as error:
        return {"total": None, "absent": str(error)}
    largest = predicted.contributions.head(_CONTRIBUTORS)
    return {
        "total": predicted.total,
        "days": predicted.days,
        "weight_without_history": predicted.weight_without_history,
        "contributors": [
            {"security_id": each, "name": lines["name"][each], "active": active[each], "contribution": contribution}
            for each, contribution in zip(largest.index, largest, strict=True)
        ],
    }


def _rankings(title: str, verdicts: pd.DataFrame, lines: pd.DataFrame) -> list[dict[str, Any]]:
    """One for each group that a rule ranks in: its cut-offs, and its securities by rank down to well past them."""
    if "ranking" not in verdicts.attrs:
        return []
    ranking, rankings = verdicts.attrs["ranking"], []
    ranked = verdicts.dropna(subset=["rank", "value"]).sort_values("rank")
    for label, cutoffs in ranking["groups"].items():
        rows = ranked[ranked["group"] == label] if "group" in ranked else ranked
        shown = rows.head(max(_RANKS_SHOWN, 2 * cutoffs["buffer"]))
        securities = [
            {
                "security_id": each,
                "name": lines["name"][each],
                "rank": int(rank),
                "value": value,
                "taken": taken,
                "current": current,
            }
            for each, rank, value, taken, current in zip(
                shown.index, *(shown[name].tolist() for name in ("rank", "value", "passed", "current")), strict=True
            )
        ]
        named = {"title": f"{title}: {label}" if label else title, "measure": ranking["measure"]}
        rankings.append({**named, **cutoffs, "ranked": len(rows), "securities": securities})
    return rankings


def _funnel(result: Result, lines: pd.DataFrame, exceptions: Sequence[CommitteeException]) -> list[dict[str, Any]]:
    remaining, steps = lines.loc[lines["listed"], ["status", "rule", "parent_weight"]], []
    for step in result.steps:
        rule = step.rule
        excluded = (remaining["status"] == "out") & (remaining["rule"] == rule.id)
        lost, remaining = remaining[excluded], remaining[~excluded]
        steps.append(
            {
                "id": rule.id,
                "title": rule.title,
                "description": rule.describe(),
                "section": rule.section,
                "assumption": rule.assumption,
                "relaxed": [
                    f"{each.wording} {each.reason}"
                    for each in exceptions
                    if each.kind == CommitteeException.Kind.RELAX and each.subject.startswith(f"{rule.id}.")
                ],
                "excluded": len(lost),
                "excluded_weight": math.fsum(lost["parent_weight"]),
                "remaining": len(remaining),
                "remaining_weight": math.fsum(remaining["parent_weight"].tolist()),
            }
        )
    return steps


def _exposure(result: Result, lines: pd.DataFrame, digits: int) -> list[dict[str, Any]]:
    totals = exposures(lines[_WEIGHTS], lines["gics"], digits).sort_values("parent_weight", ascending=False)
    return [
        {"name": gics_name(str(code), result.event.reference_date), **dict(zip(_WEIGHTS, weights, strict=True))}
        for code, *weights in totals.itertuples()
    ]


def _notices(result: Result, lines: pd.DataFrame) -> list[dict[str, Any]]:
    notices = [asdict(notice) for notice in result.notices]
    lacking: list[str] = []
    for step in result.steps:
        missing = step.verdicts.index[step.verdicts["outcome"].isin(_MISSING_DATA)]
        lacking += list(missing[lines["rule"][missing] == step.rule.id])
    if lacking:
        held = int(lines["current"][lacking].sum())
        text = (
            f"{counted(len(lacking), 'security is', 'securities are')} out for lack of a score or of coverage: "
            f"{percent(lines['parent_weight'][lacking].sum())} of the parent's weight"
            + (f", including {counted(held, 'current constituent')}." if held else ".")
        )
        notices.append({"level": "warning" if held else "note", "text": text, "security_ids": lacking})
    if not lines["current"].any():
        text = "The index holds nothing on the reference date: every constituent is an addition, and no buffer applies."
        notices.append({"level": "note", "text": text, "security_ids": []})
    return notices
