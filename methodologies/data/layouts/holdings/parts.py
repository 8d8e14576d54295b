"""A fund's holdings as securities, a list and float shares."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from methodologies.data.layouts.holdings.columns import fields_of, figures_if_clear, percentages, required_figures
from methodologies.data.layouts.holdings.dating import stated_day
from methodologies.data.layouts.holdings.securities import securities
from methodologies.data.layouts.holdings.stocks import stock_rows
from methodologies.data.layouts.part import Part, constituent_parts, offer_date, offer_universes
from methodologies.data.reading.fund_headers import IDENTIFYING, manager_of
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading, place
from methodologies.errors import DataError
from methodologies.phrases import listing

_S_AND_P_500 = re.compile(r"^(iShares Core S&P 500 ETF|Ticker Symbol: (SPY|SPLG|SPYM))$", re.MULTILINE)
_SHARES = {"held": "Use the fund's share counts", "none": "Load no shares"}
_LEAST_IN_STOCKS, _LEAST_IN_ALL, _MOST = 95, 98, 105


@dataclass
class FundPart(Part):
    """Its securities may have blanks that only a new one needs filled, and several rows may be lots of one."""

    country: str = ""
    """Where the fund is known to hold its stocks, if the file does not say."""


def is_from(manager: str) -> Callable[[Sheet], bool]:
    return lambda sheet: manager_of(sheet.names) == manager


def read(sheet: Sheet, reading: Reading) -> list[Part]:
    fields = fields_of(sheet, reading)
    _check_is_one_list(fields, sheet, reading)
    weights = percentages(fields, sheet, reading)
    stocks = stock_rows(fields, weights, figures_if_clear(fields, "shares", reading), reading)
    _check_is_whole(weights, stocks, sheet, reading)
    is_sp500, dataset = _S_AND_P_500.search(sheet.title) is not None, reading.heed("dataset")
    day = offer_date(reading, stated_day(sheet, fields, reading))
    universes = offer_universes(reading, "sp500" if is_sp500 else "" if dataset in ("securities", "shares") else None)
    held = "held" if is_sp500 or dataset == "shares" else "none" if dataset in ("securities", "memberships") else None
    shares, relative = _shares(stocks, held, reading)
    lines = securities(sheet, fields, stocks, manager_of(sheet.names), reading)
    reading.require_no_problems()
    # Where the file leaves blanks, these serve only the securities that turn out to be new.
    for option, columns in (("country", ["domicile", "listing_country"]), ("currency", ["currency"])):
        if (lines[columns] == "").any(axis=None):
            reading.heed(option)
    parts = constituent_parts(lines, day, universes or [""], shares)
    parts[-1].relative = relative
    given = [each for each in parts if universes or each.dataset.name != "memberships"]
    return [FundPart(**vars(each), country="US" if is_sp500 else "") for each in given]


def _check_is_one_list(fields: pd.DataFrame, sheet: Sheet, reading: Reading) -> None:
    if len(fields) and (fields[list(IDENTIFYING)] == "").all(axis=None):
        raise DataError(
            f"{place(reading.name, sheet.header_row)}: no column has tickers, ISINs, CUSIPs or SEDOLs. "
            "Name the one that does, as with the option column.HEADER=ticker."
        )
    funds = fields["fund"][(fields["fund"] != "") & (fields["name"] != "")]
    funds = funds[~funds.map(column_name).duplicated()]
    if len(funds) > 1:
        raise DataError(
            f"{place(reading.name, int(funds.index[1]))}: the file has the holdings of {listing(funds, most=5)}. "
            "Give a file for each fund, or end the table with the option last_row."
        )


def _check_is_whole(weights: "pd.Series[float]", stocks: pd.DataFrame, sheet: Sheet, reading: Reading) -> None:
    in_stocks, in_all = weights[stocks.index].sum(), weights.sum()
    # A weight that is written as 0.00 may be up to 0.005.
    rounding = 0.005 * (weights == 0).sum()
    if 0 < in_stocks < _LEAST_IN_STOCKS - rounding or 0 < in_all < _LEAST_IN_ALL - rounding:
        reading.warn(f"the equities' weights add up to {in_stocks:.1f}%. The file may be cut short.")
    if in_stocks > _MOST:
        reading.warn(f"the equities' weights add up to {in_stocks:.1f}%. The file may hold more than one list.")
    if sheet.footers:
        reading.warn("a note or total below the table is not read.", [number for number, _ in sheet.footers])
    if re.search(r"(?i)\bswap\b", f"{sheet.title[:200]} {reading.name}"):
        reading.warn("a fund that tracks its index by a swap holds other stocks than the index has.")


def _shares(stocks: pd.DataFrame, default: str | None, reading: Reading) -> tuple["pd.Series[float] | None", bool]:
    """The float shares, if any, and whether they are only in proportion. Stops for every question that is open."""
    if (stocks["shares"] == "").all():
        for option in ("shares", "float_market_cap"):
            reading.heed(option)
        reading.require_answers()
        reading.warn("the file has no share counts, so it gives no float shares.")
        return None, False
    text = "a fund's share counts stand for float shares only if it holds its index uncapped, by float market cap."
    basis = reading.offer(Question("shares", "Float shares", text, _SHARES), default)
    total = ""
    if (stocks["market_value"] != "").any():
        text = (
            "the index's whole float market cap, in the fund's currency, scales the fund's share counts to the float."
        )
        total = reading.offer(Question("float_market_cap", "Float market cap of the index", text), "")
    reading.require_answers()
    if basis == "none":
        if "shares" not in reading.answers:
            reading.warn("the share counts are not imported. For them too, give the option shares=held.")
        return None, False
    shares = required_figures(stocks, "shares", reading)
    if not total:
        reading.warn("shares are the fund's own, with an IWF of 1. They give weights, but not true market caps.")
        return shares, True
    if not re.fullmatch(r"[1-9]\d*(\.\d+)?([eE]\+?\d\d?)?", total):
        raise DataError(f"{reading.name}: float_market_cap is {total!r}; expected a number such as 51.2e12.")
    return shares * (float(total) / required_figures(stocks, "market_value", reading).sum()), False
