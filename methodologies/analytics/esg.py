"""An index's ESG figures against its parent's."""

import math
from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from methodologies.analytics.composition import weighted_average
from methodologies.data.arrays import places_in
from methodologies.data.gics import SECTOR_DIGITS, gics_name
from methodologies.data.market import Market
from methodologies.data.rows import taken
from methodologies.definitions.dependencies import rested_on, rests_on
from methodologies.definitions.schema import Definition
from methodologies.engine.result import Result
from methodologies.rules.measures.esg_score import EsgScore

_CARBON = {
    "carbon_to_revenue": "Carbon to revenue (tCO2e per US$ million)",
    "renewable_generation_pct": "Renewable generation (%)",
}


def esg_scores(result: Result, market: Market) -> "pd.Series[float]":
    """Each line's score on the reference date, from the version's provider, whether or not the event used it."""
    provider = next(_providers(result.definition, result.event.effective_date), "")
    rows = market.as_of("esg_scores", result.event.reference_date, provider=provider, required=False)
    scores = _by_line(result, rows, "score")
    # Where a rule read the score, it may have been kept from the last reconstitution, or assumed.
    used = next((step.rule.id for step in result.steps if isinstance(step.rule, EsgScore)), None)
    return scores if used is None else result.measures[used].where(result.lines["in_parent"], scores)


def _providers(definition: Definition, day: date) -> Iterator[str]:
    yield from (rule.provider for rule in definition.version_on(day).rules if isinstance(rule, EsgScore))
    for name in rests_on(definition, day):
        yield from _providers(rested_on(definition, name), day)


def _by_line(result: Result, rows: pd.DataFrame, column: str) -> "pd.Series[float]":
    at = places_in(result.lines["company_id"], rows["company_id"])
    return pd.Series(taken(rows[column].to_numpy(np.float64), at), result.lines.index)


def esg_figures(result: Result, market: Market) -> dict[str, Any]:
    """JSON-ready: `score`, `sectors`, `kept` and `measures`, as docs/indices/esg.md lists them.

    Averages are weighted, over the lines that have a value. Shares are fractions, and what cannot be known is None.
    """
    lines, scores, day = result.lines, esg_scores(result, market), result.event.reference_date
    parent, held = lines["in_parent"], lines["status"] == "in"
    score, best = _against_parent(lines, scores), _plain(scores[parent].max())
    known = best is not None and score["difference"] is not None
    room = best - score["parent"] if known else 0.0
    counted = lines[["gics", "weight", "parent_weight"]].assign(score=scores)[parent | held]
    return {
        "score": score | {"best": best, "potential_realised": score["difference"] / room if room > 1e-9 else None},
        "sectors": [
            {
                "code": code,
                "name": gics_name(str(code), day),
                "index_weight": math.fsum(part["weight"]),
                "parent_weight": math.fsum(part["parent_weight"]),
                **_against_parent(part, part["score"]),
            }
            for code, part in counted.groupby(counted["gics"].str[:SECTOR_DIGITS])
        ],
        "kept": {
            "count": int((parent & held).sum()),
            "parent_count": int(parent.sum()),
            "names": float((parent & held).sum() / parent.sum()),
            "market_value": math.fsum(lines["parent_weight"][held]),
        },
        "measures": [
            {"dataset": dataset, "name": name, "title": title, **_against_parent(lines, values)}
            for dataset, name, title, values in _measures(result, market)
        ],
    }


def _measures(result: Result, market: Market) -> Iterator[tuple[str, str, str, "pd.Series[float]"]]:
    day = result.event.reference_date
    carbon = market.as_of("carbon", day, required=False)
    for name, title in _CARBON.items():
        if carbon[name].notna().any():
            yield "carbon", name, title, _by_line(result, carbon, name)
    for key, rows in market.as_of("company_measures", day, required=False).groupby("name"):
        words = str(key).replace("_", " ")
        yield "company_measures", str(key), words[0].upper() + words[1:], _by_line(result, rows, "value")


def _against_parent(lines: pd.DataFrame, values: "pd.Series[float]") -> dict[str, Any]:
    index, in_index = weighted_average(lines["weight"], values)
    parent, in_parent = weighted_average(lines["parent_weight"], values)
    figures = {
        "index": index,
        "parent": parent,
        "difference": index - parent,
        "index_coverage": in_index / (math.fsum(lines["weight"].tolist()) or math.nan),
        "parent_coverage": in_parent / (math.fsum(lines["parent_weight"].tolist()) or math.nan),
    }
    return {name: _plain(value) for name, value in figures.items()}


def _plain(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
