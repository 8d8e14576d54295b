"""What the measures of market data share."""

from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.panel import Flags, Floats, Panel
from methodologies.data.trading import Sessions, sessions
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage
from methodologies.rules.worksheet import Worksheet

Line = Literal["own", "underlying"]


def measured_lines(sheet: Worksheet, line: Line) -> pd.DataFrame:
    """The parent's lines or, in the same order, the securities that they are receipts for."""
    if line == "own":
        return sheet.parent
    underlying = sheet.parent["underlying_id"]
    if len(faulty := underlying.index[~among(underlying, sheet.securities.index) | underlying.duplicated(keep=False)]):
        raise DataError(
            f"securities: {listing(faulty, most=5)} must each have an underlying_id of its own that is in securities."
        )
    return sheet.securities.loc[underlying.to_numpy()].assign(factor=sheet.parent["factor"].to_numpy())


def panel_of(sheet: Worksheet, line: Line = "own") -> Panel:
    """The parent's market data on the reference date."""
    if line not in sheet.panels:
        sheet.panels[line] = Panel(sheet.market, measured_lines(sheet, line), sheet.event.reference_date)
    return sheet.panels[line]


def trading_days(sheet: Worksheet, panel: Panel, after: date, until: date) -> Sessions:
    span = sessions(panel, after, until)
    if span.guessed:
        text = f"There is no calendar of {listing(span.guessed)} for these dates, so every weekday counts as a session."
        sheet.notify("warning", text, panel.lines.index[panel.lines["exchange"].isin(span.guessed)])
    return span


def values_of(sheet: Worksheet, measure: str) -> Floats:
    """An earlier measure, for all of the sheet's lines."""
    values = sheet.measure(measure)
    if not pd.api.types.is_numeric_dtype(values):
        raise DataError(f"The measure {measure} gives labels, where a number is needed.")
    return values.to_numpy(np.float64)


def in_parent(sheet: Worksheet) -> Flags:
    return sheet.lines["in_parent"].to_numpy(bool)


class Measure(Rule):
    """A number for each line of the parent."""

    stage = Stage.MEASURE

    def publish(self, sheet: Worksheet, values: Floats, unit: str = "") -> None:
        """`unit` is a currency or `%`, for the sentences of the rules that read the measure."""
        spread = np.full(len(sheet.lines), np.nan)
        spread[in_parent(sheet)] = values
        sheet.measures[self.id] = pd.Series(spread, sheet.lines.index)
        if unit:
            sheet.measures[self.id].attrs["unit"] = unit


class LineMeasure(Measure):
    """With `line: underlying`, a receipt takes the figure of the security behind it."""

    line: Line = "own"

    def datasets(self) -> tuple[str, ...]:
        return ("prices",)

    @property
    def whose(self) -> str:
        """For the end of `describe`."""
        return " A receipt takes the figure of its underlying line." if self.line == "underlying" else ""
