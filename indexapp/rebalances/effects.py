"""How one calculation differs from another."""

from typing import Any

import pandas as pd

from indexapp.rebalances.inputs import Calculation
from methodologies.host import esg_scores, one_way_turnover, weighted_average

_LARGEST = 15


def _figures(calculation: Calculation) -> dict[str, float | None]:
    result, held = calculation.result, calculation.current_weights
    score, covered = weighted_average(result.lines["weight"], esg_scores(result, calculation.market))
    return {
        "constituents": len(result.constituents),
        "turnover": one_way_turnover(held, result.lines["weight"]) if len(held) else None,
        "largest_weight": result.lines["weight"].max(),
        "esg_score": score if covered else None,
    }


def effect_of(before: Calculation | None, after: Calculation) -> dict[str, Any]:
    """JSON-ready. `changes` has the securities that join or leave, then the largest other moves."""
    new = after.result.lines
    old = before.result.lines if before else new.iloc[:0]
    weights = pd.DataFrame({"before": old["weight"], "after": new["weight"]}).fillna(0.0)
    moves = (weights["after"] - weights["before"]).abs()
    weights = weights.assign(
        name=new["name"].combine_first(old["name"]), crosses=(weights == 0).sum(axis=1) == 1, size=moves
    )
    changes = weights[moves > 1e-12].sort_values(["crosses", "size"], ascending=False, kind="stable")
    return {
        "before": _figures(before) if before else None,
        "after": _figures(after),
        "weight_moved": one_way_turnover(weights["before"], weights["after"]),
        "changed": len(changes),
        "changes": changes[["name", "before", "after"]]
        .head(_LARGEST)
        .reset_index(names="security_id")
        .to_dict("records"),
    }
