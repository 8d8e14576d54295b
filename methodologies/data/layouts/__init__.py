"""Files that are recognised on sight. Each layout turns a sheet into parts of one or more datasets."""

from collections.abc import Callable
from typing import NamedTuple

from methodologies.data.layouts import b3, gics, histories, holdings, sp, sustainalytics
from methodologies.data.layouts.part import Part
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading


class Layout(NamedTuple):
    title: str
    recognises: Callable[[Sheet], bool]
    read: Callable[[Sheet, Reading], list[Part]]


_LAYOUTS = (
    Layout("iShares holdings", holdings.is_ishares, holdings.ishares),
    Layout("SPDR holdings", holdings.is_spdr, holdings.spdr),
    Layout("B3 index portfolio", b3.is_portfolio, b3.portfolio),
    Layout("SDC constituent file", sp.is_sdc, sp.sdc),
    Layout("S&P level export", sp.is_level_export, sp.level_export),
    Layout("Sustainalytics involvement levels", sustainalytics.is_levels, sustainalytics.levels),
    Layout("Alpha Vantage price history", histories.is_alpha_vantage, histories.alpha_vantage),
    Layout("Yahoo price history", histories.is_yahoo, histories.yahoo),
    Layout("GICS structure", gics.is_structure, gics.structure),
)


def layout_of(sheet: Sheet) -> Layout | None:
    return next((layout for layout in _LAYOUTS if layout.recognises(sheet)), None)
