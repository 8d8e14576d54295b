"""Selection of the best-ranked companies up to a share of each industry group."""

from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from methodologies.data.arrays import among, looked_up
from methodologies.data.panel import Flags
from methodologies.errors import DataError
from methodologies.model import Percentage, Slug
from methodologies.numerics.coverage import select_to_coverage
from methodologies.phrases import counted, listing, number, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.companies import group_names, industry_groups
from methodologies.rules.needs import coverage_needs
from methodologies.rules.worksheet import Worksheet


class GroupCoverage(Rule):
    """Works on companies. Coverage is a share of the parent's whole group, excluded companies included.

    Higher `rank_by` ranks first; ties go to the larger company, then the lower company id. Given `within`, each of
    those universes is selected alone, and every line of the parent must be on exactly one of them.
    """

    kind = "group_coverage"
    stage = Stage.SELECTION
    figures = {
        "group": Figure("Industry group", str),
        "rank": Figure("Rank"),
        "ranked": Figure("Eligible companies"),
        "share": Figure("Its share of the group", lambda share: percent(share, 2)),
        "above": Figure("Share ranked above it", lambda share: percent(share, 2)),
        "covered": Figure("Share selected in the end", lambda share: percent(share, 2)),
    }

    rank_by: Slug
    size: Slug
    core_pct: Percentage
    target_pct: Percentage
    buffer_pct: Percentage
    within: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        if not self.core_pct <= self.target_pct <= self.buffer_pct:
            raise ValueError("core_pct, target_pct and buffer_pct must not decrease")
        return self

    def measures(self) -> tuple[str, ...]:
        return (self.rank_by, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        regions = self._regions(sheet)
        # A company with lines in two regions competes in each.
        units = regions + "\t" + sheet.parent["company_id"]
        companies = self._companies(sheet, regions, units)
        ranked = companies[companies["eligible"] & companies["value"].notna()]
        ranked = ranked.sort_values(["group", "value", "size", "company_id"], ascending=[True, False, False, True])
        ranked = self._select(ranked)
        self._report_shortfalls(sheet, companies, ranked)
        lines = sheet.remaining
        rows = ranked.reindex(units[lines.index]).set_axis(lines.index)
        return verdicts(
            lines.index,
            fails={
                "unranked": rows["step"].isna(),
                "overshoots": rows["rank"] == rows["stop"],
                "not_reached": rows["step"] == 0,
            },
            passes={"core": rows["step"] == 1, "buffer": rows["step"] == 2},
            otherwise="top_up",
            **{name: rows[name] for name in (*self.figures, "before", "stop")},
        )

    def _regions(self, sheet: Worksheet) -> "pd.Series[str]":
        ids = sheet.parent_rows.index
        if not self.within:
            return pd.Series("", ids, dtype="str")
        listed = np.array([among(ids, sheet.members(name).index) for name in self.within])
        for faulty, count in ((listed.sum(axis=0) == 0, "none"), (listed.sum(axis=0) > 1, "more than one")):
            if faulty.any():
                raise DataError(
                    f"memberships: the parent lists {listing(ids[faulty], most=5)}, but {count} of its regions does "
                    f"({listing(self.within)})."
                )
        return pd.Series([f" in {self.within[at]}" for at in listed.argmax(axis=0)], ids, dtype="str")

    def _current(self, sheet: Worksheet, regions: "pd.Series[str]") -> Flags:
        """For the parent's lines, whether the company has a line held in the same region."""
        held, parent = sheet.rows.where(sheet.rows["current"]), sheet.parent_rows
        if not self.within:
            return parent.of_companies(held.companies)
        current = np.zeros(len(parent), dtype=bool)
        for name in self.within:
            listed = among(held.index, sheet.members(name).index)
            # A held line that is about to be replaced is only on the list of the reference date.
            if (leaving := ~held["listed"]).any():
                earlier = sheet.market.members(name, sheet.event.reference_date)
                listed = listed | (leaving & among(held.index, earlier.index))
            current |= (regions == f" in {name}").to_numpy() & parent.of_companies(held.companies[listed])
        return current

    def _companies(self, sheet: Worksheet, regions: "pd.Series[str]", units: "pd.Series[str]") -> pd.DataFrame:
        ids, in_parent = sheet.parent["company_id"], sheet.rows["in_parent"]
        names, first, unit = np.unique(units.to_numpy(str), return_index=True, return_inverse=True)
        size, value = (sheet.measure(name).to_numpy(np.float64)[in_parent] for name in (self.size, self.rank_by))
        named = group_names(industry_groups(sheet.parent), sheet.event.reference_date)
        groups = np.char.add(np.array(looked_up(ids, named), dtype=str), regions.to_numpy(str))[first]
        group = np.unique(groups, return_inverse=True)[1]
        sizes, values = np.bincount(unit, np.nan_to_num(size)), np.full(len(names), np.nan)
        # In reverse, so that a company takes the value of its first line that has one.
        valued = np.flatnonzero(~np.isnan(value))[::-1]
        values[unit[valued]] = value[valued]
        totals = np.bincount(group, sizes)[group]
        columns = {
            "size": sizes,
            "value": values,
            "eligible": np.bincount(unit, sheet.left[in_parent]) > 0,
            "group": groups,
            "current": self._current(sheet, regions)[first],
            "share": sizes / np.where(totals > 0, totals, np.nan),
        }
        return pd.DataFrame(columns, pd.Index(names, dtype="str", name="company_id"))

    def _select(self, ranked: pd.DataFrame) -> pd.DataFrame:
        share, current = ranked["share"].to_numpy(), ranked["current"].to_numpy()
        columns = {
            name: np.zeros(len(ranked)) for name in ("step", "above", "before", "stop", "rank", "ranked", "covered")
        }
        limits = (self.core_pct / 100, self.target_pct / 100, self.buffer_pct / 100)
        for at in ranked.groupby("group").indices.values():
            step, above, before, stop = select_to_coverage(share[at], current[at], *limits)
            found = (step, above, before, stop + 1, np.arange(1, len(at) + 1), len(at), share[at][step > 0].sum())
            for column, values in zip(columns.values(), found, strict=True):
                column[at] = np.asarray(values)
        return ranked.assign(**columns)

    def _report_shortfalls(self, sheet: Worksheet, companies: pd.DataFrame, ranked: pd.DataFrame) -> None:
        covered = dict.fromkeys(sorted(companies["group"][companies["size"] > 0].tolist()), 0.0)
        covered |= zip(ranked["group"].tolist(), ranked["covered"].tolist(), strict=True)
        short = sorted((share, group) for group, share in covered.items() if share < self.core_pct / 100 - 1e-9)
        if short:
            sheet.notify(
                "note",
                f"Eligible companies cover less than {number(self.core_pct)}% of "
                f"{counted(len(short), 'industry group')}: "
                f"{listing(f'{group} ({percent(share)})' for share, group in short)}.",
            )

    def needs(self, sheet: Worksheet, found: pd.DataFrame) -> dict[str, str]:
        companies = sheet.parent["company_id"]
        current = pd.Series(self._current(sheet, self._regions(sheet)), companies.index)
        rows = found[found["rank"].notna()].assign(
            value=lambda rows: companies[rows.index].map(sheet.measure(self.rank_by).groupby(companies).first()),
            company=lambda rows: companies[rows.index],
            current=lambda rows: current[rows.index],
        )
        limits = (self.core_pct / 100, self.target_pct / 100, self.buffer_pct / 100)
        groups = (coverage_needs(own, limits, sheet.measure_titles[self.rank_by]) for _, own in rows.groupby("group"))
        return {name: sentence for group in groups for name, sentence in group.items()}

    def describe(self) -> str:
        core, target, buffer = (f"{number(pct)}%" for pct in (self.core_pct, self.target_pct, self.buffer_pct))
        return (
            f"In each GICS industry group, eligible companies are ranked by {self.rank_by} and taken until they cover "
            f"{core} of the parent group's FMC. Current constituents that start within {buffer} come next, then any "
            f"others, for as long as each brings the total no farther from {target}."
        ) + (f" This is done separately in {listing(self.within)}." if self.within else "")

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "unranked":
            return f"It has no {self.rank_by} to be ranked by."
        limits = [pct / 100 for pct in (self.core_pct, self.target_pct, self.buffer_pct)]
        above, before = percent(verdict.above, apart_from=limits), percent(verdict.before)
        move = f"from {before} to {percent(verdict.before + verdict.share)}"
        rank, target = f"Ranked {verdict.rank:.0f} of {verdict.ranked:.0f} in {verdict.group}", number(self.target_pct)
        match verdict.outcome:
            case "core":
                return f"{rank}. Those above it cover {above} of the group, under {number(self.core_pct)}%."
            case "buffer":
                return (
                    f"{rank}. Kept as a current constituent: those above it cover {above}, under "
                    f"{number(self.buffer_pct)}%, and it takes coverage {move}, no farther from {target}%."
                )
            case "top_up":
                return f"{rank}. It takes coverage {move}, no farther from the {target}% target."
            case "overshoots":
                return f"{rank}. It would take coverage {move}, farther from the {target}% target."
        return (
            f"{rank}, with {above} of the group above it. Selection stopped at rank {verdict.stop:.0f}, "
            f"with {percent(verdict.covered)} covered against a target of {target}%."
        )
