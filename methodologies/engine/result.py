"""What a rebalance produces."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import places_in
from methodologies.definitions.schema import Definition
from methodologies.engine.step import Step, figure_pairs
from methodologies.rules.worksheet import Notice, no_companies
from methodologies.schedule.events import Event

# Everything about a constituent that can reach a client, so that an approval covers all of it.
_APPROVED_COLUMNS = [
    *("company_id", "name", "ticker", "isin", "cusip", "sedol", "gics", "exchange", "domicile", "listing_country"),
    *("currency", "close", "fx", "shares", "iwf", "factor", "awf", "weight", "index_shares"),
]


@dataclass(frozen=True)
class Result:
    """`lines` has a row, by security id, for the parent's list and for each constituent that has left it.

    Beside a security's own attributes it holds `status` (`in` or `out`), the `rule` that decided, `weight`,
    `parent_weight` (fractions), `index_shares`, and `close`, `fx`, `shares`, `iwf`, `factor`, `awf` and `fmc` on the
    price date. Index shares are shares x IWF x factor x AWF. It is made from `line_table` when it is first read, as
    `measures` and a step's `verdicts` are from theirs.

    `rests_on` has the hash of each result that it read, by index id. `carried` is the `previous` of the next event.
    `removal_prices` are those of the lines that leave on the effective date, and `assumed_data` names the datasets for
    which a back-test used the backward data assumption.
    """

    definition: Definition
    event: Event
    line_table: ArrayTable
    measure_table: ArrayTable
    constituent_ids: "pd.Index[str]"
    steps: tuple[Step, ...]
    notices: tuple[Notice, ...]
    rests_on: Mapping[str, str] = field(default_factory=dict)
    carried: pd.DataFrame = field(default_factory=no_companies)
    removal_prices: Mapping[str, float] = field(default_factory=dict)
    assumed_data: tuple[str, ...] = ()
    judgements: tuple[dict[str, Any], ...] = ()
    """What the methodology leaves to the committee, each with its candidates. A back-test asks nothing."""

    @property
    def lines(self) -> pd.DataFrame:
        return self.line_table.frame

    @property
    def measures(self) -> pd.DataFrame:
        return self.measure_table.frame

    @property
    def constituents(self) -> pd.DataFrame:
        return self.lines[self.lines["status"] == "in"]

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the index, the event, removal prices, and each constituent's identifiers and exact figures."""
        event, table = self.event, self.line_table
        held = np.flatnonzero(table["status"] == "in")
        columns = (table.index.array, *map(table.peek, _APPROVED_COLUMNS))
        rows = list(zip(*(np.asarray(column.take(held)).tolist() for column in columns), strict=True))
        content: dict[str, Any] = {
            "index": [self.definition.id, self.definition.name, self.definition.currency],
            "event": [event.kind, event.reference_date, event.price_date, event.effective_date],
            "constituents": rows,
        }
        if self.removal_prices:
            content["removal_prices"] = sorted(self.removal_prices.items())
        return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()

    def reasons(self) -> "pd.Series[str]":
        """For each line, the sentence of the rule that decided."""
        reasons, deciders = np.full(len(self.line_table), None, dtype=object), self.line_table["rule"]
        deciding = set(deciders.tolist())
        for step in (step for step in self.steps if step.rule.id in deciding):
            decided = np.flatnonzero(deciders == step.rule.id)
            at = places_in(step.found.index, self.line_table.index[decided])
            seen = np.flatnonzero(at >= 0)
            reasons[decided[at[seen]]] = list(map(step.sentences.__getitem__, seen.tolist()))
        return pd.Series(reasons, self.line_table.index, dtype="str")

    def explanations(self, figures: Callable[[Step], Any] = figure_pairs) -> pd.DataFrame:
        """Every verdict in rule order: `security_id, rule, passed, outcome, reason, figures, source`.

        `figures` is a list of label and text pairs, unless a function is given to make a step's column of them.
        """
        parts = [
            pd.DataFrame(
                {
                    "security_id": step.found.index.array,
                    "rule": step.rule.id,
                    **{name: step.verdicts[name].array for name in ("passed", "outcome")},
                    "reason": pd.array(step.sentences, dtype="str"),
                    "figures": figures(step),
                    "source": step.verdicts["source"].array,
                }
            )
            for step in self.steps
            if len(step.found)
        ]
        return pd.concat(parts, ignore_index=True)
