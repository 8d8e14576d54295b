"""A result as it is stored. Sentences are kept as written, so a later release shows what the committee was shown."""

import json
from itertools import chain, repeat
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from indexapp.rebalances.inputs import Calculation
from methodologies.host import INDUSTRY_GROUP_DIGITS, SECTOR_DIGITS, Step, WorkedResult, esg_scores, for_each, gics_name


def line_table(calculation: Calculation) -> pd.DataFrame:
    result = calculation.result
    lines, day = result.lines, result.event.reference_date
    selected, current = lines["status"] == "in", lines["current"]
    titles = {step.rule.id: step.rule.title for step in result.steps}
    limited = [step.verdicts.reindex(lines.index) for step in result.steps if "bound_by" in step.verdicts]
    bounds = zip(*(verdicts["bound_by"].fillna("").tolist() for verdicts in limited), strict=True)
    return lines.assign(
        weight_before=limited[0]["before"].fillna(0.0) if limited else lines["weight"],
        bound_by=["; ".join(filter(None, each)) for each in bounds] or "",
        rule_title=lines["rule"].map(titles),
        reason=result.reasons(),
        change=np.select([selected & current, selected, current], ["stays", "addition", "deletion"], ""),
        current_weight=calculation.current_weights.reindex(lines.index, fill_value=0.0).astype("float64"),
        esg_score=esg_scores(result, calculation.market),
        sector=for_each(lines["gics"], lambda code: gics_name(code[:SECTOR_DIGITS], day)),
        industry_group=for_each(lines["gics"], lambda code: gics_name(code[:INDUSTRY_GROUP_DIGITS], day)),
    )


def verdict_table(result: WorkedResult) -> pd.DataFrame:
    """`figures` is JSON text."""
    needs: dict[str, dict[str, str]] = {step.rule.id: {} for step in result.steps}
    for (security_id, rule), sentence in result.needs().items():
        needs[rule][security_id] = sentence

    def needs_of(step: Step) -> list[str]:
        own = needs[step.rule.id]
        return list(map(own.get, step.found.index.tolist(), repeat(""))) if own else [""] * len(step.found)

    column = pd.array(list(chain.from_iterable(map(needs_of, result.steps))), dtype="str")
    return result.explanations(_figures_as_json).assign(needs=column)


def _figures_as_json(step: Step) -> Any:
    """What `json.dumps` makes of each verdict's pairs, for a fraction of the work."""

    def pairs(label: str, texts: list[str], places: Any) -> pa.Array:
        quoted = pa.array(list(map(encode_basestring_ascii, texts)), pa.string())
        written = pc.binary_join_element_wise(f", [{json.dumps(label)}, ", quoted, "]", "")
        return written.take(pa.array(places, mask=places < 0))

    details = [""] * len(step.found)
    for at, each in step.details().items():
        details[at] = f", {json.dumps(each)[1:-1]}"
    columns = [*(pairs(*figure) for figure in step.figures()), pa.array(details, pa.string())]
    joined = pc.binary_join_element_wise(*columns, "", null_handling="replace")
    without_first_comma = pc.utf8_replace_slice(joined, 0, 2, "")
    return pd.array(pc.binary_join_element_wise("[", without_first_comma, "]", ""), dtype="str")
