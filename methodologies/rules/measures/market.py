"""What the measures of market data share."""

from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from methodologies.data.lines import Lines
from methodologies.data.panel import Flags, Floats, Panel
from methodologies.data.trading import Sessions, sessions
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.base import Rule, Stage
from methodologies.rules.worksheet import Worksheet

Line = Literal["own", "underlying"]


def measured_lines(sheet: Worksheet, line: Line) -> Lines:
    """The parent's lines or, in the same order, the securities that they are receipts for."""
    parent = sheet.parent_rows
    if line == "own":
        return parent
    at = sheet.market.register.positions(parent["underlying_id"])
    if len(faulty := parent.index[(at < 0) | pd.Index(at).duplicated(keep=False)]):
        raise DataError(
            f"securities: {listing(faulty, most=5)} must each have an underlying_id of its own that is in securities."
        )
    return Lines(parent.securities, at, {"factor": parent["factor"]})


def panel_of(sheet: Worksheet, line: Line = "own") -> Panel:
    """The parent's market data on the reference date."""
    if line not in sheet.panels:
        sheet.panels[line] = Panel(sheet.market, measured_lines(sheet, line), sheet.event.reference_date)
    return sheet.panels[line]


def trading_days(sheet: Worksheet, panel: Panel, after: date, until: date) -> Sessions:
    span = sessions(panel, after, until)
    if span.guessed:
        text = f"There is no calendar of {listing(span.guessed)} for these dates, so every weekday counts as a session."
        sheet.notify("warning", text, panel.lines.index[np.isin(panel.lines["exchange"], span.guessed)])
    return span


def values_of(sheet: Worksheet, measure: str) -> Floats:
    """An earlier measure, for all of the sheet's lines."""
    if measure not in sheet.measures:
        sheet.measure(measure)  # Raises the error that names it.
    if (values := sheet.measures.numbers(measure)) is None:
        raise DataError(f"The measure {measure} gives labels, where a number is needed.")
    return values


def in_parent(sheet: Worksheet) -> Flags:
    return sheet.rows["in_parent"]


class Measure(Rule):
    """A number for each line of the parent."""

    stage = Stage.MEASURE

    def publish(self, sheet: Worksheet, values: Floats, unit: str = "") -> None:
        """`unit` is a currency or `%`, for the sentences of the rules that read the measure."""
        sheet.measures.put(self.id, sheet.spread(values), sheet.rows.index, unit)


class LineMeasure(Measure):
    """With `line: underlying`, a receipt takes the figure of the security behind it."""

    line: Line = "own"

    def datasets(self) -> tuple[str, ...]:
        return ("prices",)

    @property
    def whose(self) -> str:
        """For the end of `describe`."""
        return " A receipt takes the figure of its underlying line." if self.line == "underlying" else ""
