"""Two years of earnings."""

from typing import Any

import numpy as np
import pandas as pd

from methodologies.data.citations import cite_row, citing
from methodologies.data.gics_successors import match_gics, reit_codes
from methodologies.errors import DataError
from methodologies.phrases import number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.measures.fundamentals import fundamentals
from methodologies.rules.measures.market import panel_of
from methodologies.rules.worksheet import Worksheet


class PositiveEarnings(Rule):
    """A newcomer needs two positive years; a current constituent leaves only after two negative ones.

    Earnings are EPS, or for a REIT its FFO in each year that has one. Zero is neither positive nor negative.
    """

    kind = "positive_earnings"
    stage = Stage.SCREEN
    figures = {"latest": Figure("Latest year"), "prior": Figure("Year before"), "basis": Figure("Measured by", str)}

    def datasets(self) -> tuple[str, ...]:
        return ("fundamentals",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines, rows = sheet.parent, fundamentals(panel_of(sheet))
        eps, ffo = (rows[[name, f"{name}_prior"]].to_numpy(np.float64).T for name in ("eps", "ffo"))
        day = sheet.event.reference_date
        reit, vague = match_gics(lines["gics"], reit_codes(day), day)
        if (undecided := vague & ~np.isnan(ffo).all(axis=0)).any():
            line = lines[undecided].iloc[0]
            raise DataError(f"{cite_row(line)}: gics is {line['gics']!r}, too short to tell if {line.name} is a REIT.")
        by_ffo = reit & ~np.isnan(ffo)
        earnings, current = np.where(by_ffo, ffo, eps), sheet.incumbent[sheet.rows["in_parent"]]
        missing = np.isnan(earnings).any(axis=0)
        if (unproven := current & missing & ~(earnings >= 0).any(axis=0)).any():
            text = "Some constituents lack a year of earnings. They stay, because two negative years are not shown."
            sheet.notify("warning", text, lines.index[unproven])
        positive = (earnings > 0).all(axis=0)
        return verdicts(
            lines.index,
            fails={
                "two_losses": current & (earnings < 0).all(axis=0),
                "missing": ~current & missing,
                "not_positive": ~current & ~positive,
            },
            passes={"kept": ~positive},
            source=citing(rows),
            latest=earnings[0],
            prior=earnings[1],
            basis=np.array(["EPS", "FFO or EPS", "FFO"])[by_ffo.sum(axis=0)],
        )

    def describe(self) -> str:
        return (
            "A newcomer needs positive earnings in each of the last two years. A current constituent leaves after two "
            "negative years. Earnings are EPS, or a REIT's FFO where it has one."
        )

    def explain(self, verdict: Any) -> str:
        latest, prior = ("missing" if pd.isna(value) else number(value) for value in (verdict.latest, verdict.prior))
        figures = f"{verdict.basis} is {latest} for the latest year and {prior} for the year before"
        if verdict.outcome in ("two_losses", "kept"):
            return f"{figures}; a current constituent leaves after two negative years."
        return f"{figures}; both must be positive."
