"""The developed-market listing that represents each company."""

import math
from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies.data.citations import citing
from methodologies.model import Slug
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.countries import is_developed
from methodologies.rules.measures.market import in_parent, values_of
from methodologies.rules.screens.share_classes import best_of_company, flagged, yearly_mdvt
from methodologies.rules.worksheet import Worksheet


class DevelopedListing(Rule):
    """One line for each company: its highest in `by` that trades in a developed market, or in `also_in`.

    Ties go to the larger `size`, then the lower id. Where the designated listing is such a line, the company's other
    share classes do not compete, but its receipts do.

    A `required` listing is chosen whatever other rules find, and a company with none is out. A `preferred` one must
    have passed the earlier rules, and a company with none has its designated listing. So has a company domiciled in a
    developed market under `required_if_emerging`.
    """

    kind = "developed_listing"
    stage = Stage.SCREEN
    figures = {
        "country": Figure("Listing country", str),
        "value": Figure("Its liquidity"),
        "chosen": Figure("Line chosen", str),
    }

    by: Slug
    size: Slug
    need: Literal["required", "required_if_emerging", "preferred"] = "required"
    also_in: tuple[str, ...] = ()

    def measures(self) -> tuple[str, ...]:
        return (self.by, self.size)

    def apply(self, sheet: Worksheet) -> Verdicts:
        lines, seen = sheet.parent, in_parent(sheet)
        value, size = values_of(sheet, self.by)[seen], values_of(sheet, self.size)[seen]
        company, marked = pd.factorize(sheet.parent_rows.companies)[0], flagged(lines)
        own = ~sheet.parent_rows["stands_in"]
        countries = lines["listing_country"]
        eligible = is_developed(sheet, countries.tolist()) | countries.isin(self.also_in).to_numpy()
        competes = eligible & (marked | ~own | (np.bincount(company, marked & own & eligible)[company] == 0))
        optional = np.full(len(lines), self.need == "preferred")
        if self.need == "preferred":
            competes &= sheet.left[seen]
        elif self.need == "required_if_emerging":
            optional = is_developed(sheet, lines["domicile"].tolist())
            competes &= ~optional
        best = best_of_company(company, competes, value, size)
        found = competes[best]
        mdvt = yearly_mdvt(sheet, sheet.parent_rows, optional & ~found & own & (np.bincount(company, own)[company] > 1))
        chosen = np.where(found, best, best_of_company(company, own, marked, mdvt, size))
        other = chosen != np.arange(len(lines))
        return verdicts(
            lines.index,
            fails={
                "no_listing": ~found & ~optional,
                "not_designated": other & (~found | (eligible & ~competes & marked[chosen])),
                "represented": other,
            },
            passes={"designated": ~found, "only_line": np.bincount(company)[company] == 1},
            source=citing(lines),
            country=countries,
            value=value,
            chosen=sheet.market.register.names[sheet.parent_rows.at[chosen]],
        )

    def describe(self) -> str:
        also = f" or in {listing(self.also_in, 'or')}" if self.also_in else ""
        line = f"its line with the highest {self.by} among those listed in a developed market{also}"
        return {
            "required": f"A company is represented by {line}. With none it is out.",
            "required_if_emerging": f"An emerging-market company is represented by {line}, and is out with none. Any "
            "other has its designated listing.",
            "preferred": f"A company is represented by {line} that are eligible; with none, by its designated listing.",
        }[self.need]

    def explain(self, verdict: Any) -> str:
        also = f" or in {listing(self.also_in, 'or')}" if self.also_in else ""
        liquidity = "" if math.isnan(verdict.value) else f", with {number(round(verdict.value))} traded a day"
        return {
            "no_listing": f"It trades in {verdict.country}; the company has no listing in a developed market{also}.",
            "not_designated": f"The company is represented by its designated listing, {verdict.chosen}.",
            "represented": f"The company is represented by {verdict.chosen}, its most liquid eligible listing.",
            "designated": "It represents the company as its designated listing.",
            "only_line": f"It is the company's only line, and its listing in {verdict.country} is eligible.",
            "passed": f"It is the company's most liquid eligible listing{liquidity}.",
        }[verdict.outcome]
