"""A result's lines: each security's fate, weight and index shares."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.data.arrays import among
from methodologies.engine.attention import notify_of_doubts, notify_of_leavers
from methodologies.engine.exemptions import CommitteeException
from methodologies.engine.step import Step
from methodologies.errors import CalculationError
from methodologies.phrases import listing
from methodologies.rules.base import Stage
from methodologies.rules.worksheet import Worksheet

_FIGURES = ["close", "fx", "shares", "iwf", "factor", "fmc"]
_ATTRIBUTES = [
    *("company_id", "name", "ticker", "isin", "cusip", "sedol", "gics", "exchange", "domicile", "listing_country"),
    *("currency", "listed", "in_parent", "stands_in", "current"),
]


def line_table(sheet: Worksheet, weights: "pd.Series[float]", steps: Sequence[Step]) -> ArrayTable:
    rows, selected, values = sheet.rows, sheet.left, sheet.line_values
    weight, index_shares, awf = np.zeros(len(rows)), np.zeros(len(rows)), np.full(len(rows), np.nan)
    weight[selected], fmc = weights.to_numpy(), values["fmc"]
    if sheet.kept is not None:
        awf[selected], index_shares[selected] = sheet.kept["awf"], sheet.kept["index_shares"]
    elif (unvalued := selected & ~(fmc > 0)).any():
        names = listing(rows.index[unvalued], most=5)
        raise CalculationError(f"{names} would be in the index with no FMC on {sheet.event.price_date}.")
    else:
        # Scaled so that the index is worth its constituents' FMC; plain FMC weights then have an AWF of exactly 1.
        awf[selected] = weight[selected] / (fmc[selected] / math.fsum(fmc[selected].tolist()))
        index_shares[selected] = (values["float_shares"] * awf)[selected]
    notify_of_doubts(sheet, sheet.values(sheet.event.price_date))
    rules = [step.rule for step in steps if not isinstance(step.rule, CommitteeException)]
    notify_of_leavers(sheet, rules)
    admitted_by = [rule for rule in rules if rule.stage is Stage.SELECTION] or rules
    decided_by = sheet.exclusions.copy()
    decided_by[selected] = admitted_by[-1].id
    if isinstance((last := steps[-1]).rule, CommitteeException):
        decided_by[among(rows.index, last.found.index[last.found["outcome"] == "kept_in"])] = last.rule.id
    own = sheet.spread(sheet.values(sheet.event.price_date)["own_fmc"])
    parent_fmc = np.where(~rows["stands_in"] & ~np.isnan(own), own, 0.0)
    # A copy without the frame that rules may have asked for, which a back-test has no room to keep.
    attribute = rows.assign().column
    columns = {
        **{name: partial(attribute, name) for name in _ATTRIBUTES},
        **{name: values[name] for name in _FIGURES},
        "status": np.where(selected, "in", "out"),
        "rule": decided_by,
        "weight": weight,
        "parent_weight": parent_fmc / math.fsum(parent_fmc.tolist()),
        "awf": awf,
        "index_shares": index_shares,
    }
    return ArrayTable(rows.index, columns)
