"""A universe with the developed-market lines that may stand in for a parent's companies."""

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.lines import Lines
from methodologies.data.rows import Positions
from methodologies.phrases import listing
from methodologies.rules.countries import is_developed
from methodologies.rules.representation import replaced_by_untraded, require_one_company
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
        market = sheet.market
        lines, listed = Lines.every(members.securities), market.register.spread(members.at, 1) > 0
        lines = lines.where(lines["described"] & ~listed[:-1])
        require_one_company(sheet, lines, listed)
        # A line with no close has no FMC for another to stand in for. The line that it replaces takes its row instead.
        replaced = np.isin(lines.at, replaced_by_untraded(sheet, (self.universe,)))
        lines = lines.where(lines.of_companies(members.companies) & ~replaced)
        return lines.where(is_developed(sheet, lines["listing_country"].tolist())).index if len(lines) else lines.index

    def describe(self) -> str:
        also = "".join(f" Members of {name} domiciled in {listing(each)} join it." for name, each in self.also.items())
        return (
            f"{super().describe()}{also} A company's receipts and other listings in developed markets may stand in "
            "for it, with the FMC of its lines on the list."
        )
