"""A result as it is stored. Sentences are kept as written, so a later release shows what the committee was shown."""

import json

import numpy as np
import pandas as pd

from indexapp.rebalances.inputs import Calculation
from methodologies.analytics.esg import esg_scores
from methodologies.data import INDUSTRY_GROUP_DIGITS, SECTOR_DIGITS, gics_name
from methodologies.evidence.case import WorkedResult


def line_table(calculation: Calculation) -> pd.DataFrame:
    result = calculation.result
    lines, day = result.lines, result.event.reference_date
    selected, current = lines["status"] == "in", lines["current"]
    titles = {step.rule.id: step.rule.title for step in result.steps}
    limited = [step.verdicts.reindex(lines.index) for step in result.steps if "bound_by" in step.verdicts]
    bounds = zip(*(verdicts["bound_by"].fillna("") for verdicts in limited), strict=True)
    return lines.assign(
        weight_before=limited[0]["before"].fillna(0.0) if limited else lines["weight"],
        bound_by=["; ".join(filter(None, each)) for each in bounds] or "",
        rule_title=lines["rule"].map(titles),
        reason=result.reasons(),
        change=np.select([selected & current, selected, current], ["stays", "addition", "deletion"], ""),
        current_weight=calculation.current_weights.reindex(lines.index, fill_value=0.0).astype("float64"),
        esg_score=esg_scores(result, calculation.market),
        sector=[gics_name(code[:SECTOR_DIGITS], day) for code in lines["gics"]],
        industry_group=[gics_name(code[:INDUSTRY_GROUP_DIGITS], day) for code in lines["gics"]],
    )


def verdict_table(result: WorkedResult) -> pd.DataFrame:
    verdicts, needs = result.explanations(), result.needs()
    return verdicts.assign(
        figures=[json.dumps(figures) for figures in verdicts["figures"]],
        needs=[needs.get(key, "") for key in zip(verdicts["security_id"], verdicts["rule"], strict=True)],
    )
