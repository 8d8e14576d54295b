"""Files that are recognised on sight. Each layout turns a sheet into parts of one or more datasets."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from methodologies.data.layouts import (
    b3,
    bloomberg,
    gics,
    histories,
    holdings,
    payouts,
    rates,
    sp,
    sustainalytics,
    wide,
    yahoo,
)
from methodologies.data.layouts.part import Part
from methodologies.data.reading.fund_headers import MANAGERS
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.data.schemas import CLOSES


class Layout(NamedTuple):
    title: str
    recognises: Callable[[Sheet], bool]
    read: Callable[[Sheet, Reading], list[Part]]
    leaves: Collection[str] = ()
    """Columns that look like prices or events and are left knowingly. They are named, but not asked about."""
    gives: Collection[str] = ()
    """The datasets that it can fill."""
    asks: str = ""
    """A pattern for the columns whose `column.` options it takes itself, so that they keep their names."""

    @property
    def key(self) -> str:
        """Its value for the option `layout`."""
        return column_name(self.title.replace("&", ""))


_LIST = ("securities", "memberships", "shares")
_HISTORY = ("prices", "second_prices", "corporate_actions")
LAYOUTS = (
    *(Layout(f"{each} holdings", holdings.is_from(each), holdings.read, gives=_LIST) for each in MANAGERS),
    Layout("B3 index portfolio", b3.is_portfolio, b3.portfolio, gives=_LIST),
    Layout("SDC constituent file", sp.is_sdc, sp.sdc, ("local_price", "dividend", "net_dividend"), _LIST + CLOSES),
    Layout("S&P level export", sp.is_level_export, sp.level_export, gives=("benchmark_levels",)),
    Layout(
        "Sustainalytics involvement levels",
        sustainalytics.is_levels,
        sustainalytics.levels,
        gives=("involvement",),
        asks="involvement|ownership",
    ),
    Layout("FX table", rates.is_rates, rates.rates, gives=("fx",)),
    Layout("Bloomberg price history", bloomberg.is_history, bloomberg.history, gives=CLOSES),
    Layout("Alpha Vantage price history", histories.is_alpha_vantage, histories.alpha_vantage, gives=_HISTORY),
    Layout("Yahoo price history", yahoo.is_yahoo, yahoo.yahoo, gives=_HISTORY),
    Layout("Yahoo dividends or splits", payouts.is_payouts, payouts.payouts, gives=("corporate_actions",)),
    # A wide table may hold anything, so it is recognised only once its dataset is known.
    Layout("Wide table of closes", lambda sheet: False, wide.wide_closes, gives=CLOSES),
    Layout("GICS structure", gics.is_structure, gics.structure),
)


def layout_of(sheet: Sheet, answers: Mapping[str, str] | None = None) -> Layout | None:
    """With `answers`, of the sheet as they map it. To ignore a column does not hide a layout that needs it."""
    views = [sheet.with_options(answers, keep_ignored=keep) for keep in (True, False)] if answers else [sheet]
    return next((layout for view in views for layout in LAYOUTS if layout.recognises(view)), None)
