"""Companies' revenue in RBICS segments, and the part of it that comes from renewable generation."""

from collections import defaultdict
from datetime import date
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field, StringConstraints

from methodologies.data.arrays import places_in
from methodologies.data.gics_successors import match_gics
from methodologies.data.panel import Flags, Floats
from methodologies.data.rbics import rbics_name
from methodologies.model import Model, Percentage
from methodologies.phrases import listing, number
from methodologies.rules.screens.gics import Code
from methodologies.rules.worksheet import Worksheet

RbicsCode = Annotated[str, StringConstraints(pattern=r"^(\d\d){1,6}$")]
# 24.9 + 0.1 must reach a limit of 25.
_PLACES = 9


class Segment(NamedTuple):
    code: str
    revenue_pct: float
    focus: bool

    def shown(self, heading: str) -> tuple[str, str]:
        label = f"{heading} {self.code} {rbics_name(self.code)}".strip()
        return label, f"{number(self.revenue_pct)}% of revenue{', its focus' if self.focus else ''}"


class Revenue(NamedTuple):
    """For each line of the parent: its company's counted `segments`, largest first, and their total in percent."""

    pct: Floats
    segments: list[list[Segment]]
    focused: Flags


def focus_of(records: pd.DataFrame) -> Flags:
    return records["focus"].to_numpy(bool, na_value=False)


def revenue_within(sheet: Worksheet, codes: tuple[str, ...], day: date) -> Revenue:
    """A shorter code takes in every segment under it. A company with no record has a total of zero."""
    rows = sheet.market.as_of("rbics", day)
    rows = rows[rows["code"].str.startswith(codes)].sort_values(["revenue_pct", "code"], ascending=[False, True])
    found: dict[str, list[Segment]] = defaultdict(list)
    columns = (rows[name].tolist() for name in ("company_id", "code", "revenue_pct"))
    for company, *row in zip(*columns, focus_of(rows), strict=True):
        found[company].append(Segment(*row))
    # Position -1 picks the blank that is appended.
    segments, at = [*found.values(), []], places_in(sheet.parent_rows.column("company_id"), list(found))
    totals = np.array([sum(segment.revenue_pct for segment in own) for own in segments], dtype=np.float64)
    focused = np.array([any(segment.focus for segment in own) for own in segments])
    return Revenue(totals.round(_PLACES)[at], [segments[each] for each in at.tolist()], focused[at])


class Generated(NamedTuple):
    """Over the parent's lines. The figures are percentages, and NaN for a company that is not a utility."""

    admitted: Flags
    renewable: Floats
    relevant: Revenue
    score: Floats


class Generation(Model):
    """A utility's score is its renewable share of generation times its revenue in the RBICS `codes`."""

    general_gics: tuple[Code, ...] = Field(min_length=1)
    renewable_from_pct: Percentage
    """The share of generation from which a general utility is a candidate."""
    renewable_gics: tuple[Code, ...] = Field(min_length=1)
    codes: tuple[RbicsCode, ...] = Field(min_length=1)

    def measure(self, sheet: Worksheet, day: date) -> Generated:
        gics = pd.Series(sheet.market.described(day).column("gics", sheet.parent_rows.at))
        general, vague = match_gics(gics, self.general_gics, day)
        green, also_vague = match_gics(gics, self.renewable_gics, day)
        utility = general | green
        if (unclear := (vague | also_vague) & ~utility).any():
            text = "Some GICS codes have too few digits to show a power utility, so generation does not count for them."
            sheet.notify("warning", text, sheet.parent_rows.index[unclear])
        reported = sheet.by_company(sheet.market.as_of("carbon", day))["renewable_generation_pct"]
        renewable = np.where(utility, reported.to_numpy(np.float64), np.nan)
        revenue = revenue_within(sheet, self.codes, day)
        relevant = Revenue(
            np.where(utility, revenue.pct, np.nan),
            [own if counts else [] for own, counts in zip(revenue.segments, utility.tolist(), strict=True)],
            revenue.focused & utility,
        )
        admitted = green | (renewable >= self.renewable_from_pct)
        return Generated(admitted, renewable, relevant, (renewable * relevant.pct / 100).round(_PLACES))

    def describe(self) -> str:
        return (
            f"A utility in GICS {listing(self.renewable_gics, 'or')} is a candidate too, and so is one in "
            f"{listing(self.general_gics, 'or')} that generates at least {number(self.renewable_from_pct)}% from "
            "renewable sources. A utility scores on the higher of its revenue in scope and its renewable share of "
            f"generation times its revenue in {listing(self.codes, 'or')}."
        )
