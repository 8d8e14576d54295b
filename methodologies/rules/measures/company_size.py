"""Measures of size other than a line's own FMC."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.delistings import is_delisted
from methodologies.data.lines import Lines
from methodologies.data.panel import Floats, Panel
from methodologies.data.stand_ins import RECEIPTS
from methodologies.model import Currency
from methodologies.phrases import money, number
from methodologies.rules.base import Figure, Verdicts, verdicts
from methodologies.rules.measures.market import LineMeasure, Measure, panel_of
from methodologies.rules.worksheet import Worksheet


def company_lines(sheet: Worksheet) -> Panel:
    """Every share line of the parent's companies that is not delisted, whether or not it is in the parent.

    Receipts stand for shares that are already counted, so they are left out unless the company has nothing else.
    """
    day, lines = sheet.event.reference_date, Lines.every(sheet.rows.securities)
    lines = lines.where(lines.of_companies(sheet.parent_rows.companies) & lines["described"])
    lines = lines.where(~is_delisted(sheet.market, lines.at, day))
    receipt = among(lines["type"], RECEIPTS)
    return Panel(sheet.market, lines.where(~receipt | ~lines.of_companies(lines.companies[~receipt])), day)


def company_totals(sheet: Worksheet, panel: Panel, values: Floats) -> Floats:
    """For each line of the parent, the sum over its company's lines in the panel; NaN if none has a value."""
    totals = pd.Series(values).groupby(panel.lines.companies).sum(min_count=1)
    return np.asarray(totals.reindex(sheet.parent_rows.companies), dtype=np.float64)


class CompanySize(Measure):
    """A size that adds up a company's share lines on the reference date, in `currency` or else the index's."""

    noun: ClassVar[str]

    currency: Currency | None = None

    def datasets(self) -> tuple[str, ...]:
        return ("prices", "shares")

    @abstractmethod
    def line_sizes(self, sheet: Worksheet, panel: Panel, currency: str) -> Floats:
        """What each line of the panel adds; NaN for one that does not count."""

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel, currency = company_lines(sheet), self.currency or sheet.currency
        each = self.line_sizes(sheet, panel, currency)
        value = company_totals(sheet, panel, each)
        self.publish(sheet, value, currency)
        return verdicts(
            sheet.parent_rows.index,
            fails={"missing": np.isnan(value)},
            source="prices; shares",
            value=value,
            lines=company_totals(sheet, panel, np.isfinite(each).astype(np.float64)),
            currency=currency,
        )

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return "No line of the company has both a close and a share count on the reference date."
        return f"The company's {self.noun} is {money(verdict.value, verdict.currency)}."


class TotalMarketCap(CompanySize):
    """Close x shares over all of a company's lines, without IWF, in `currency` or else the index's.

    Units bundle the company's other lines. They count in place of those if they are worth more, and never beside them.
    """

    kind = "total_market_cap"
    noun = "total market capitalisation"
    figures = {"value": Figure("Total market capitalisation", lambda value: f"{value:,.0f}"), "lines": Figure("Lines")}

    def line_sizes(self, sheet: Worksheet, panel: Panel, currency: str) -> Floats:
        local = panel.last_closes(panel.today)[0] * panel.share_counts(panel.today)[0]
        each = panel.convert(local, panel.today, currency)[0]
        if (uncounted := np.isnan(each) & ~np.isnat(panel.first_close)).any():
            text = "Some traded lines have no share count, and are missing from their company's market capitalisation."
            sheet.notify("warning", text, panel.lines.index[uncounted])
        company, is_unit, known = panel.lines.companies, panel.lines["type"] == "unit", np.nan_to_num(each)
        units, shares = (np.bincount(company, known * kind)[company] for kind in (is_unit, ~is_unit))
        return np.where((units > 0) & (is_unit != (units > shares)), np.nan, each)

    def describe(self) -> str:
        currency = f", in {self.currency}" if self.currency else ""
        return (
            f"Total market capitalisation is close times shares over a company's lines, without receipts{currency}. "
            "Units are not added to the shares in them."
        )


class CompanyFloatMarketCap(CompanySize):
    """The FMC of all of a company's share lines, in the parent or not, in `currency` or else the index's."""

    kind = "company_float_market_cap"
    noun = "FMC"
    figures = {"value": Figure("FMC of the company", lambda value: f"{value:,.0f}"), "lines": Figure("Lines")}

    def line_sizes(self, sheet: Worksheet, panel: Panel, currency: str) -> Floats:
        (shares, iwf), parent = panel.share_counts(panel.today), sheet.parent_rows
        factor, members = np.ones(len(sheet.market.register)), parent.where(~parent["stands_in"])
        factor[members.at] = members["factor"]
        local = panel.last_closes(panel.today)[0] * shares * iwf * factor[panel.lines.at]
        each: Floats = panel.convert(local, panel.today, currency)[0]
        return each

    def describe(self) -> str:
        currency = f", in {self.currency}" if self.currency else ""
        return f"A company's FMC adds up that of all its share lines, without receipts{currency}."


class UnderlyingFloatMarketCap(Measure):
    """The FMC of the security behind a receipt, on the reference date, in `currency` or else the index's."""

    kind = "underlying_float_market_cap"
    figures = {
        "underlying": Figure("Underlying line", str),
        "close": Figure("Close"),
        "shares": Figure("Shares", lambda value: f"{value:,.0f}"),
        "iwf": Figure("IWF"),
        "value": Figure("FMC", lambda value: f"{value:,.0f}"),
    }

    currency: Currency | None = None

    def datasets(self) -> tuple[str, ...]:
        return ("prices", "shares")

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel, currency = panel_of(sheet, "underlying"), self.currency or sheet.currency
        close, (shares, iwf) = panel.last_closes(panel.today)[0], panel.share_counts(panel.today)
        local = close * shares * iwf * panel.lines["factor"]
        value = panel.convert(local, panel.today, currency)[0]
        self.publish(sheet, value, currency)
        return verdicts(
            sheet.parent_rows.index,
            fails={"close": np.isnan(close[0]), "share count": np.isnan(shares[0]), "float": value == 0},
            source="prices; shares",
            underlying=panel.lines.index.to_numpy(),
            close=close[0],
            shares=shares[0],
            iwf=iwf[0],
            value=value,
            currency=currency,
        )

    def describe(self) -> str:
        currency = f", in {self.currency}" if self.currency else ""
        return f"A receipt takes the FMC of its underlying line on the reference date{currency}."

    def explain(self, verdict: Any) -> str:
        if not verdict.passed:
            return f"Its underlying line, {verdict.underlying}, has no {verdict.outcome} on the reference date."
        return f"Its underlying line, {verdict.underlying}, has an FMC of {money(verdict.value, verdict.currency)}."


class FloatFactor(LineMeasure):
    """The IWF on the reference date, 0 to 1."""

    kind = "iwf"
    figures = {"value": Figure("IWF")}

    def datasets(self) -> tuple[str, ...]:
        return ("prices", "shares")

    def apply(self, sheet: Worksheet) -> Verdicts:
        panel = panel_of(sheet, self.line)
        value = panel.share_counts(panel.today)[1][0]
        self.publish(sheet, value)
        return verdicts(sheet.parent_rows.index, fails={"missing": np.isnan(value)}, source="shares", value=value)

    def describe(self) -> str:
        return f"The IWF is the share of a line that is free to trade on the reference date.{self.whose}"

    def explain(self, verdict: Any) -> str:
        return f"The IWF is {number(verdict.value)}." if verdict.passed else "No IWF on the reference date."
