"""Float-adjusted market capitalisation."""

from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from methodologies.data.array_table import ArrayTable
from methodologies.data.carried_forward import carried_forward, sized_as_successors
from methodologies.data.lines import Lines
from methodologies.model import Currency
from methodologies.phrases import counted, money, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import Measure
from methodologies.rules.worksheet import Worksheet


class FloatMarketCap(Measure):
    """Close x shares x IWF x membership factor, in `currency` or else the index's. A line without one is out."""

    kind = "float_market_cap"
    figures = {
        "close": Figure("Close"),
        "shares": Figure("Shares", lambda value: f"{value:,.0f}"),
        "iwf": Figure("IWF"),
        "factor": Figure("Membership factor"),
        "fx": Figure("FX rate"),
        "fmc": Figure("FMC", lambda value: f"{value:,.0f}"),
    }

    on: Literal["reference_date", "price_date"] = "reference_date"
    currency: Currency | None = None
    carried_to: Literal["effective_date"] | None = None
    """Takes that day's shares and IWF, and adjusts the closes for the actions up to it."""

    def datasets(self) -> tuple[str, ...]:
        return ("prices", "shares")

    def apply(self, sheet: Worksheet) -> Verdicts:
        day, currency = getattr(sheet.event, self.on), self.currency or sheet.currency
        values, at_reference = sheet.values(day, currency), sheet.values(sheet.event.reference_date, currency)
        if self.carried_to:
            values = self._carried(sheet, values, day, currency)
        self.publish(sheet, values["fmc"], currency)
        no_close, no_shares = np.isnan(at_reference["close"]), np.isnan(values["shares"])
        for missing, what in ((no_close, "close"), (no_shares & ~no_close, "share count")):
            if missing.any():
                text = f"{counted(int(missing.sum()), 'security', 'securities')} of the parent had no {what} in time"
                sheet.notify("warning", f"{text}, and cannot be in the index.", values.index[missing])
        return verdicts(
            values.index,
            fails={"no_close": no_close, "no_shares": no_shares, "no_float": values["fmc"] == 0},
            source=values.later("source"),
            day=day,
            reference_date=sheet.event.reference_date,
            currency=currency,
            traded=values["traded"],
            close=values["close"],
            shares=values["shares"],
            iwf=values["iwf"],
            factor=np.where(values["factor"] != 1, values["factor"], np.nan),
            fx=np.where(sheet.parent_rows["currency"] != currency, values["fx"], np.nan),
            fmc=values["fmc"],
        )

    def _carried(self, sheet: Worksheet, values: ArrayTable, day: date, currency: str) -> ArrayTable:
        values, unpriced = carried_forward(sheet.market, sheet.parent_rows, values, day, sheet.event.effective_date)
        values = _with_new_listings(sheet, values, day, currency)
        if len(unpriced):
            text = f"A spin-off is due by the effective date, but the new company has no close by {day}."
            sheet.notify("warning", f"{text} Its parent is weighted on a close that still includes it.", unpriced)
        # Fixed shares would not follow the later changes, so they stay with the figures of the price date.
        if sheet.follows_float and day == sheet.event.price_date and currency == sheet.currency:
            sheet.carry_values(values)
        return values

    def describe(self) -> str:
        currency = f", in {self.currency}" if self.currency else ""
        if self.carried_to:
            return (
                f"FMC is the close of the {self.on.replace('_', ' ')}, adjusted for the corporate actions up to the "
                f"effective date, times the shares and IWF of the effective date{currency}. A security with no close "
                "or no share count is out."
            )
        return (
            f"FMC is the close times shares times IWF on the {self.on.replace('_', ' ')}{currency}. "
            "A security with no close or no share count is out."
        )

    def explain(self, verdict: Any) -> str:
        match verdict.outcome:
            case "no_close":
                return f"No close on or before the reference date, {verdict.reference_date}."
            case "no_shares":
                return f"No share count on or before {verdict.day}."
            case "no_float":
                return f"None of its shares count as float on {verdict.day}."
        close = f"the close of {number(verdict.close)} on {verdict.traded.date()}"
        close += ", adjusted to the effective date and with that day's shares" if self.carried_to else ""
        return f"FMC is {money(verdict.fmc, verdict.currency)}, at {close}."


def _with_new_listings(sheet: Worksheet, values: ArrayTable, day: date, currency: str) -> ArrayTable:
    """A line that another is to succeed takes that one's FMC, on which the caps must hold."""
    successors = {old: new for new, old in sheet.old_listings.items() if old in values.index}
    if not successors:
        return values
    market, until, count = sheet.market, sheet.event.effective_date, len(successors)
    added = {"factor": np.ones(count), "stands_in": np.zeros(count, dtype=bool)}
    lines = Lines(market.described(until), market.register.positions(list(successors.values())), added)
    new = carried_forward(market, lines, sheet.valued(lines, day, currency), day, until).values
    return sized_as_successors(values, values.index.get_indexer(pd.Index(list(successors))), new)
