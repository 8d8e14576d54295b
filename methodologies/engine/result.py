"""What a rebalance produces."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.definitions.schema import Definition
from methodologies.rules.base import Rule, Verdicts
from methodologies.rules.worksheet import Notice, no_companies
from methodologies.schedule.events import Event

# Everything about a constituent that can reach a client, so that an approval covers all of it.
_APPROVED_COLUMNS = [
    *("company_id", "name", "ticker", "isin", "cusip", "sedol", "gics", "exchange", "domicile", "listing_country"),
    *("currency", "close", "fx", "shares", "iwf", "factor", "awf", "weight", "index_shares"),
]


@dataclass(frozen=True)
class Step:
    rule: Rule
    found: Verdicts

    @property
    def verdicts(self) -> pd.DataFrame:
        return self.found.frame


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
        sentences: dict[Any, str] = {}
        for step in self.steps:
            decided = step.verdicts[self.lines["rule"][step.verdicts.index] == step.rule.id]
            sentences |= {verdict.Index: step.rule.explain(verdict) for verdict in decided.itertuples()}
        return pd.Series(sentences, dtype="str").reindex(self.lines.index)

    def explanations(self) -> pd.DataFrame:
        """Every verdict in rule order: `security_id, rule, passed, outcome, reason, figures, source`.

        `figures` is a list of label and text pairs.
        """
        rows = [
            (verdict.Index, rule.id, verdict.passed, verdict.outcome, rule.explain(verdict), _figures(rule, verdict))
            for rule, verdicts in ((step.rule, step.verdicts) for step in self.steps)
            for verdict in verdicts.itertuples()
        ]
        frame = pd.DataFrame(rows, columns=["security_id", "rule", "passed", "outcome", "reason", "figures"])
        return frame.assign(source=[source for step in self.steps for source in step.verdicts["source"]])


def _figures(rule: Rule, verdict: Any) -> list[list[str]]:
    values = ((figure, getattr(verdict, name)) for name, figure in rule.figures.items())
    shown = [[figure.label, figure.show(value)] for figure, value in values if pd.notna(value)]
    return [*shown, *map(list, rule.details(verdict))]
