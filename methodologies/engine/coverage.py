"""How much of the parent each research dataset covered at a back-test's reconstitutions."""

import math
from collections.abc import Iterable

import pandas as pd

from methodologies.data.cells import DAY
from methodologies.data.market import Market
from methodologies.engine.result import Result

_COLUMNS = [
    *("effective_date", "dataset", "parent_count"),
    *("known_count", "known_weight", "assumed_count", "assumed_weight"),
]


def coverage_table(results: Iterable[Result], market: Market, *, assumption: bool) -> pd.DataFrame:
    rows = []
    for result in (each for each in results if each.event.kind.adds):
        day, parent = result.event.reference_date, result.lines[result.lines["in_parent"]]
        assumed = result.definition.assumed_datasets(day) if assumption else ()
        for research in dict.fromkeys(each for step in result.steps if (each := step.rule.research())):
            known = parent["company_id"].isin(research.covering(research.as_known(market, day))["company_id"])
            after: tuple[int | None, float] = (None, math.nan)
            if research.dataset in assumed:
                covered = known | parent["company_id"].isin(research.first_assessed_after(market, day)["company_id"])
                after = (int(covered.sum()), math.fsum(parent["parent_weight"][covered]))
            then = (int(known.sum()), math.fsum(parent["parent_weight"][known]))
            rows.append((result.event.effective_date, research.dataset, len(parent), *then, *after))
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"effective_date": DAY, "assumed_count": "Int64"})
