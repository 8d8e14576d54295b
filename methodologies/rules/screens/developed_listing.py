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
    """One line for each company, which trades in a developed market or in `also_in`.

    It is the designated listing if that is such a line, and otherwise the highest in `by`. Ties go to the larger
    `size`, then the lower id. With no mark, the designated listing is the admitted line with the highest one-year MDVT.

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
        optional = np.full(len(lines), self.need == "preferred")
        competes, admitted = eligible, eligible
        if self.need == "preferred":
            competes, admitted = eligible & sheet.left[seen], optional
        elif self.need == "required_if_emerging":
            optional = is_developed(sheet, lines["domicile"].tolist())
            competes, admitted = eligible & ~optional, np.where(optional, own, eligible)
        admitted = admitted & sheet.admitted[seen]
        contested = (np.bincount(company, marked)[company] == 0) & (np.bincount(company, admitted)[company] > 1)
        mdvt, each = yearly_mdvt(sheet, sheet.parent_rows, admitted & contested), np.arange(len(lines))
        designated = best_of_company(company, marked, admitted, mdvt, value, size) == each
        stands = designated & (competes | (marked & eligible))
        best = best_of_company(company, stands, competes, value, size)
        found = (stands | competes)[best]
        chosen = np.where(found, best, best_of_company(company, own, marked, mdvt, size))
        other = chosen != each
        return verdicts(
            lines.index,
            fails={
                "no_listing": ~found & ~optional,
                "not_designated": other & (~found | marked[chosen]),
                "represented": other,
            },
            passes={"designated": ~found | marked, "only_line": np.bincount(company)[company] == 1},
            source=citing(lines),
            country=countries,
            value=value,
            chosen=sheet.market.register.names[sheet.parent_rows.at[chosen]],
        )

    def describe(self) -> str:
        also = f" or in {listing(self.also_in, 'or')}" if self.also_in else ""
        line = (
            f"its designated listing if that is in a developed market{also}, and otherwise by the highest in {self.by} "
            "of its lines there"
        )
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
