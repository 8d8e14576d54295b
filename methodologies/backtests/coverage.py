"""How much of the parent each research dataset covered at a back-test's reconstitutions."""

import math
from collections.abc import Iterable

import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.engine.preparation import rules_of
from methodologies.engine.result import Result

_COLUMNS = [
    *("effective_date", "dataset", "parent_count"),
    *("known_count", "known_weight", "assumed_count", "assumed_weight"),
]


def coverage_table(results: Iterable[Result], market: Market, *, assumption: bool) -> pd.DataFrame:
    rows = []
    for result in (each for each in results if each.event.kind.adds):
        day, lines = result.event.reference_date, result.line_table
        in_parent, assumed = lines["in_parent"], result.definition.assumed_datasets(day) if assumption else ()
        companies, weights = lines.column("company_id")[in_parent], lines["parent_weight"][in_parent]
        for research in dict.fromkeys(
            filter(None, (rule.research() for rule in rules_of(result.definition, result.event)))
        ):
            known = among(companies, research.covered(market, day))
            after: tuple[int | None, float] = (None, math.nan)
            if research.dataset in assumed:
                covered = known | among(companies, research.first_assessed_after(market, day)["company_id"])
                after = (int(covered.sum()), math.fsum(weights[covered].tolist()))
            then = (int(known.sum()), math.fsum(weights[known].tolist()))
            rows.append((result.event.effective_date, research.dataset, len(weights), *then, *after))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"effective_date": DAY, "assumed_count": "Int64"})
