"""Developed-market listings: the lines that stand in for a parent's companies, and the one that represents each."""

import math
from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.lines import Lines
from methodologies.data.records import cite_row, citing
from methodologies.data.rows import Positions
from methodologies.errors import DataError
from methodologies.model import Slug
from methodologies.phrases import listing, number
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.countries import is_developed
from methodologies.rules.measures.market import in_parent, values_of
from methodologies.rules.screens.share_classes import best_of_company, flagged, yearly_mdvt
from methodologies.rules.universe import ParentUniverse
from methodologies.rules.worksheet import Worksheet


class ListingUniverse(ParentUniverse):
    """A parent's list, and its companies' other lines that trade in developed markets.

    `also` adds the members of other lists that have one of the named domiciles.
    """

    kind = "listing_universe"

    also: dict[str, tuple[str, ...]] = {}

    def lists(self, sheet: Worksheet) -> dict[str, Positions]:
        lists = super().lists(sheet)
        for name, domiciles in self.also.items():
            if name not in sheet.market.universes:
                text = f"memberships has no universe {name}, so it adds no company domiciled in {listing(domiciles)}."
                sheet.notify("warning", text)
                continue
            rows = sheet.member_rows(name)
            domicile = sheet.market.described(sheet.event.reference_date)["domicile"]
            if len(rows := rows[among(domicile[sheet.market.memberships.rows.security[rows]], domiciles)]):
                lists[name] = rows
        return lists

    def outsiders(self, sheet: Worksheet, members: Lines) -> "pd.Index[str]":
        market, day = sheet.market, sheet.event.reference_date
        lines, listed = Lines.every(members.securities), market.register.spread(members.at, 1) > 0
        lines = lines.where(lines["described"] & ~listed[:-1])
        behind = market.register.positions(lines["underlying_id"])
        for at in np.flatnonzero(listed[behind] & (lines.companies != members.securities.companies[behind]))[:1]:
            first, underlying = (market.securities(day).iloc[each] for each in (lines.at[at], behind[at]))
            raise DataError(
                f"{cite_row(first)}: {first.name} has the company_id {first['company_id']}, but its underlying line "
                f"{first['underlying_id']} has {underlying['company_id']}."
            )
        lines = lines.where(lines.of_companies(members.companies))
        return lines.where(is_developed(sheet, lines["listing_country"].tolist())).index if len(lines) else lines.index

    def describe(self) -> str:
        also = "".join(f" Members of {name} domiciled in {listing(each)} join it." for name, each in self.also.items())
        return (
            f"{super().describe()}{also} A company's receipts and other listings in developed markets may stand in "
            "for it, with the FMC of its lines on the list."
        )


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
