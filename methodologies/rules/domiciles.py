"""A universe that needs no parent's list."""

from typing import Any

import numpy as np
from pydantic import Field

from methodologies.data.arrays import among
from methodologies.data.delistings import delisted, delistings
from methodologies.data.lines import Lines
from methodologies.data.stand_ins import RECEIPTS
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.representation import replaced_by_untraded, require_one_company, with_representatives
from methodologies.rules.worksheet import Worksheet


class DomicileUniverse(Rule):
    """Every line of the companies that are domiciled in `countries` on the reference date, on a list or not.

    A receipt, or another line with an `underlying_id`, stands in for its company's share lines.
    """

    kind = "domicile_universe"
    stage = Stage.UNIVERSE
    figures = {"domicile": Figure("Domicile", str)}

    countries: tuple[str, ...] = Field(min_length=1)

    def datasets(self) -> tuple[str, ...]:
        return ("securities",)

    def apply(self, sheet: Worksheet) -> Verdicts:
        event, market = sheet.event, sheet.market
        sheet.current_by = "company"
        every = Lines.every(market.described(event.reference_date))
        domiciled = every["described"] & among(every["domicile"], self.countries)
        if not domiciled.any():
            raise DataError(
                f"securities has no line domiciled in {listing(self.countries, 'or')} by {event.reference_date}."
            )
        inside = every["described"] & every.of_companies(every.companies[domiciled])
        require_one_company(sheet, every.where(every["described"]), np.append(inside, False))
        held = np.isin(every.at, market.register.positions(sheet.held.index))
        lines = every.where(inside | held)
        listed, current = inside[lines.at], held[lines.at]
        days = {"known_on": event.effective_date, "priced_on": event.price_date}
        gone = delisted(market, lines.at, event.reference_date, sheet.calendar.after(event.effective_date), **days)
        gone[np.isin(lines.at, replaced_by_untraded(sheet, sheet.parents if market.has("memberships") else ()))] = -1
        derived = among(lines["type"], RECEIPTS) | (lines["underlying_id"] != "")
        outside = listed & derived & lines.of_companies(lines.companies[listed & ~derived])
        added = {"factor": np.ones(len(lines)), "listed": listed, "in_parent": listed & (gone < 0), "current": current}
        lines = lines.assign(**added, stands_in=np.zeros(len(lines), dtype=bool))
        sheet.start(lines := with_representatives(sheet, lines, outside))
        stays = current & ~listed & event.kind.only_removes
        return verdicts(
            lines.index,
            fails={
                "delisted": gone >= 0,
                "elsewhere": ~listed & ~stays,
                "underlying_delisted": listed & ~lines["in_parent"],
                "not_current": ~current & (not event.kind.adds),
            },
            passes={"stays": stays, "stands_in": lines["stands_in"]},
            source=lines.citing(),
            domicile=lines["domicile"],
            delisted_on=delistings(market).take("ex_date", gone),
            event=event.kind.label,
        )

    def describe(self) -> str:
        return (
            f"The universe is every security of the companies domiciled in {listing(self.countries, 'or')} on the "
            "reference date, on a parent's list or not. A receipt has the FMC of its company's share lines."
        )

    def explain(self, verdict: Any) -> str:
        if verdict.outcome == "delisted":
            return f"Delisted from {verdict.delisted_on.date()}."
        return {
            "elsewhere": f"Domiciled in {verdict.domicile}, not in {listing(self.countries, 'or')}.",
            "underlying_delisted": "Its company's share lines are delisted.",
            "not_current": f"Not a current constituent, and this {verdict.event} adds nobody.",
            "stays": f"Domiciled in {verdict.domicile}; this {verdict.event} leaves it alone.",
            "stands_in": "Another listing of a company with an eligible domicile, whose share lines give it its FMC.",
            "passed": "Its company has an eligible domicile.",
        }[verdict.outcome]
