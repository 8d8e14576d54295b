"""One line for each company."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from methodologies.data.arrays import among
from methodologies.data.citations import cite_row
from methodologies.data.delistings import is_delisted
from methodologies.data.lines import Lines
from methodologies.data.panel import Flags, Floats, Panel
from methodologies.data.stand_ins import RECEIPTS
from methodologies.data.trading import months_before, value_traded
from methodologies.errors import DataError
from methodologies.model import Slug
from methodologies.numerics import statistics
from methodologies.numerics.buffers import best_first
from methodologies.phrases import number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.bounds import keeps
from methodologies.rules.measures.market import Line, in_parent, measured_lines, trading_days, values_of
from methodologies.rules.worksheet import Worksheet

_MDVT_MONTHS = 12


def best_of_company(company: NDArray[np.intp], *keys: NDArray[Any]) -> NDArray[np.intp]:
    """For each line, the position of its company's best. Companies are numbered from zero."""
    order = best_first(*keys)
    best: NDArray[np.intp] = order[np.unique(company[order], return_index=True)[1]]
    return best[company]


def flagged(lines: pd.DataFrame) -> Flags:
    return lines["designated"].to_numpy(bool, na_value=False)


def yearly_mdvt(sheet: Worksheet, lines: Lines, wanted: Flags) -> Floats:
    mdvt = np.full(len(lines), np.nan)
    if wanted.any():
        panel = Panel(sheet.market, lines.where(wanted), sheet.event.reference_date)
        span = trading_days(sheet, panel, months_before(panel.day, _MDVT_MONTHS), panel.day)
        mdvt[wanted] = statistics.median(panel.convert(value_traded(panel, span), span.days, sheet.currency))
    return mdvt


class DesignatedListing(Rule):
    """The line marked `designated`, even if it is outside the parent or fails another rule.

    A company with no mark has, of its lines in the parent that earlier rules admit by type and market, the one with
    the highest one-year MDVT; then the larger `size`, then the lower id. A receipt with no `size` cannot be held, and
    comes last. A mark on a delisted line has lapsed.
    """

    kind = "designated_listing"
    stage = Stage.SCREEN
    figures = {
        "chosen": Figure("Designated listing", str),
        "mdvt": Figure("One-year MDVT", lambda value: f"{value:,.0f}"),
    }

    size: Slug
    line: Line = "own"

    def datasets(self) -> tuple[str, ...]:
        return ("prices",)

    def measures(self) -> tuple[str, ...]:
        return (self.size,)

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines = measured_lines(sheet, self.line)
        marked = self._marked(sheet, lines).reindex(lines.companies).to_numpy(object)
        unmarked, company = pd.isna(marked), pd.factorize(lines.companies)[0]
        mdvt = yearly_mdvt(sheet, lines, unmarked & (np.bincount(company)[company] > 1))
        ids = sheet.market.register.names[lines.at]
        seen = in_parent(sheet)
        size = values_of(sheet, self.size)[seen]
        holdable = sheet.admitted[seen] & ~(among(lines["type"], RECEIPTS) & np.isnan(size))
        chosen = ids[best_of_company(company, holdable, mdvt, size)]
        chosen = np.where(unmarked, chosen, marked)
        return verdicts(
            sheet.parent_rows.index,
            fails={"not_designated": (chosen != ids) & ~unmarked, "less_liquid": chosen != ids},
            passes={"designated": ~unmarked, "only_line": np.bincount(company)[company] == 1},
            otherwise="most_liquid",
            source=lines.citing(),
            chosen=chosen,
            mdvt=mdvt,
        )

    def _marked(self, sheet: Worksheet, lines: Lines) -> "pd.Series[Any]":
        """The marked line of each of these companies that has one, by the company's number."""
        market, day, marks = sheet.market, sheet.event.reference_date, Lines.every(lines.securities)
        flags = marks.column("designated").to_numpy(bool, na_value=False)
        marks = marks.where(flags & marks["described"] & marks.of_companies(lines.companies))
        inside = np.isin(marks.at, lines.at, kind="table")
        # A mark on a line outside the parent counts only for want of one inside it.
        outside = marks.where(~inside & ~marks.of_companies(marks.companies[inside]))
        outside, marks = outside.where(~is_delisted(market, outside.at, day)), marks.where(inside)
        for at in np.flatnonzero(pd.Index(marks.companies).duplicated())[:1]:
            first, second = marks.index[marks.companies == marks.companies[at]][0], marks.frame.iloc[at]
            raise DataError(f"{cite_row(second)}: {second.name} is designated, but so is {first} of the same company.")
        at = np.append(marks.at, outside.at)
        marked = pd.Series(market.register.names[at], lines.securities.companies[at], dtype=object)
        return marked[~marked.index.duplicated()]

    def describe(self) -> str:
        return (
            "A company is represented by its designated listing or, if it has none, by its line with the highest "
            "one-year MDVT among those of a type and market that the index admits. Its other lines are out."
        )

    def explain(self, verdict: Any) -> str:
        return {
            "not_designated": f"The company is represented by its designated listing, {verdict.chosen}.",
            "less_liquid": f"The company has no designated listing, and {verdict.chosen} ranks first by one-year MDVT.",
            "designated": "It is the company's designated listing.",
            "only_line": "It is the company's only line in the universe.",
            "most_liquid": "The company has no designated listing, and this line ranks first by one-year MDVT.",
        }[verdict.outcome]


class BestLine(Rule):
    """Of a company's lines that are still eligible, the highest in `by`.

    Equal values go to the designated listing as in `designated_listing`. With `switch_at`, a line that is a current
    constituent stays until another has that multiple of its value.
    """

    kind = "best_line"
    stage = Stage.SCREEN
    figures = {"value": Figure("Its value"), "chosen": Figure("Line chosen", str), "best": Figure("That line's value")}

    by: Slug
    size: Slug
    switch_at: float | None = Field(None, gt=1)

    def measures(self) -> tuple[str, ...]:
        return (self.by, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        seen, lines = sheet.left, sheet.remaining
        value, company = values_of(sheet, self.by)[seen], pd.factorize(lines["company_id"])[0]
        tied = value == value[best_of_company(company, value)]
        tied &= np.bincount(company, tied)[company] > 1
        keys = (
            value,
            flagged(lines),
            yearly_mdvt(sheet, sheet.remaining_rows, tied),
            values_of(sheet, self.size)[seen],
        )
        chosen = best = best_of_company(company, *keys)
        if self.switch_at is not None:
            current = lines["current"].to_numpy(bool)
            held = best_of_company(company, current, *keys)
            chosen = np.where(current[held] & keeps(value[best], "below", self.switch_at * value[held]), held, best)
        other, kept = chosen != np.arange(len(lines)), chosen != best
        return verdicts(
            lines.index,
            fails={"missing": np.isnan(value), "not_enough": other & kept, "tie_lost": other & tied, "lower": other},
            passes={"only_line": np.bincount(company)[company] == 1, "kept": kept},
            value=value,
            chosen=lines.index.to_numpy()[chosen],
            best=value[chosen],
            measure=sheet.measure_titles[self.by],
        )

    def describe(self) -> str:
        stays = (
            f" The line held stays until another has {number(self.switch_at)} times its value."
            if self.switch_at
            else ""
        )
        return (
            f"A company is represented by its eligible line with the highest {self.by}; of equal ones, the designated "
            f"listing.{stays}"
        )

    def explain(self, verdict: Any) -> str:
        value, multiple = f"{verdict.measure} is {number(verdict.value)}", number(self.switch_at or 1)
        rival = f"{number(verdict.best)} for {verdict.chosen}"
        return {
            "missing": f"{verdict.measure} is missing.",
            "not_enough": f"{value}, under {multiple} times the {rival}, the company's line in the index.",
            "tie_lost": f"{value}, the same as for {verdict.chosen}, which comes first as the designated listing.",
            "lower": f"{value}, against {rival}, which represents the company.",
            "only_line": "It is the company's only eligible line.",
            "kept": f"{value}. It stays, because no other line of the company has {multiple} times as much.",
            "passed": f"{value}, the highest of the company's eligible lines.",
        }[verdict.outcome]
