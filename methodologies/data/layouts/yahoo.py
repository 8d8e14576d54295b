"""Yahoo's histories, from its site or through yfinance and yahooquery, taken back to what was traded."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.identifiers.tickers import ticker_key
from methodologies.data.layouts.histories import history_parts, history_rows, is_history
from methodologies.data.layouts.part import Part
from methodologies.data.layouts.rates import pair_history
from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.stacked import YAHOO_FIELDS, ticker_and_field
from methodologies.data.reading.state import Question, Reading
from methodologies.data.split_adjustment import CLEAR_SPLIT, CLOSES_CHOICES, as_traded, dividends_question
from methodologies.errors import DataError

_ADJUSTED = ("adj_close", "adjusted_close", "adjclose")
_SPLITS = ("stock_splits", "splits")
# pandas writes a frame's index first in CSV, and last in Parquet.
_INDEX = ("date", "ticker", "symbol")


class _Split(NamedTuple):
    ticker: str
    ex_date: pd.Timestamp
    ratio: float


def is_yahoo(sheet: Sheet) -> bool:
    if by_ticker := _by_ticker(sheet):
        return all("close" in own for own in by_ticker.values())
    is_indexed = sheet.names[0] in ("price", "", *_INDEX) or sheet.names[-1] in _INDEX
    return is_history(sheet) and (is_indexed or (sheet.has("date") and any(map(sheet.has, (*_ADJUSTED, *_SPLITS)))))


def _by_ticker(sheet: Sheet) -> dict[str, dict[str, int]]:
    """Under two rows of headers, the position of each ticker's fields."""
    found: dict[str, dict[str, int]] = {}
    for at, header in enumerate(sheet.headers):
        if (both := ticker_and_field(header)) and column_name(both[1]) in YAHOO_FIELDS:
            found.setdefault(both[0], {})[column_name(both[1])] = at
    return found


def yahoo(sheet: Sheet, reading: Reading) -> list[Part]:
    """Its close is divided by every later split, and by dividends too where a download has no adjusted close."""
    if rates := pair_history(sheet, reading):
        return rates
    rows, names = _rows(sheet, reading)
    has_adjusted, lists_splits = bool(names.intersection(_ADJUSTED)), bool(names.intersection(_SPLITS))
    # Traded prices are whole cents, but for the error of the single-precision numbers that Yahoo keeps.
    uneven = rows[~np.isclose(rows["close"], rows["close"].round(2), rtol=2e-7, atol=2e-6) & (rows["close"] > 1)]
    is_divided = has_adjusted
    if not has_adjusted and len(uneven):
        text = (
            f"close is {uneven['close'].iloc[0]}, and no adjusted close stands beside it, so it may be adjusted "
            "itself. An index needs traded closes: download the history unadjusted, or say what these are."
        )
        is_divided = _is_divided(reading, text, uneven)
        if not is_divided:
            return history_parts(rows, "Yahoo", as_traded=True)
    given = _splits_given(reading, rows, uneven) if not lists_splits or "splits" in reading.answers else []
    if not is_divided and not given and (rows["ratio"] != 1).any():
        text = (
            "there is a split, and no adjusted close to show that this is Yahoo's own download. "
            "Are the closes before it as traded, or divided by it?"
        )
        if not _is_divided(reading, text, rows[rows["ratio"] != 1]):
            return history_parts(rows, "Yahoo", as_traded=True)
    if has_adjusted or not given:
        reading.warn(
            "Yahoo divides closes by later splits. Those in the file or given as an option are undone; "
            "any other split up to the day of the download would leave the closes wrong."
        )
    is_settled = lists_splits or bool(given)
    parts = history_parts(_undone(rows, given, reading), "Yahoo", as_traded=is_settled)
    return [replace(each, follows_download=has_adjusted and "splits" not in reading.answers) for each in parts]


def _rows(sheet: Sheet, reading: Reading) -> tuple[pd.DataFrame, set[str]]:
    """The rows of all tickers, and the names of their fields."""
    if not (by_ticker := _by_ticker(sheet)):
        return history_rows(sheet, reading, ("dividends",), _SPLITS, _ADJUSTED), set(sheet.names)
    dates_at = next((at for at, header in enumerate(sheet.headers) if not ticker_and_field(header)), None)
    if dates_at is None:
        raise DataError(f"{reading.name}: there is no column of dates. Save the download with its index.")
    each = []
    for ticker, own in by_ticker.items():
        one = replace(sheet, headers=["date", *own], cells=sheet.cells.iloc[:, [dates_at, *own.values()]])
        each.append(history_rows(one, reading, ("dividends",), _SPLITS, _ADJUSTED, ticker, len(by_ticker) > 1))
    return pd.concat(each, ignore_index=True), {name for own in by_ticker.values() for name in own}


def _is_divided(reading: Reading, text: str, rows: pd.DataFrame) -> bool:
    question = Question("closes", "Closes", text, CLOSES_CHOICES, int(rows["row"].iloc[0]))
    return reading.ask(question) == "split_adjusted"


def _splits_given(reading: Reading, rows: pd.DataFrame, uneven: pd.DataFrame) -> list[_Split]:
    tickers = rows["ticker"].unique()
    first = uneven.iloc[0] if len(uneven) else None
    whose = f"{(tickers[0] if first is None else first['ticker'])}:" if len(tickers) > 1 else ""
    sign = "" if first is None else f"close is {first['close']}, which looks adjusted for a split. "
    form = "TICKER:EX-DATE:RATIO" if whose else "EX-DATE:RATIO"
    text = f"{sign}Which splits were there from the first date to the download? Write each as {form}, or none."
    row, example = None if first is None else int(first["row"]), f"{whose}2024-06-10:10"
    answer = reading.ask(Question("splits", "Splits", text, row=row, example=example), None if sign else "none")
    if answer.lower() == "none":
        return []
    by_key = {ticker_key(ticker): ticker for ticker in tickers}
    splits = []
    for each in re.split(r"[,;\s]+", answer.strip()):
        named, day, ratio = ["", "", *each.rsplit(":", 2)][-3:]
        ex_date = certain_date(day)
        if not ex_date or not re.fullmatch(r"\d*\.?\d+", ratio) or not float(ratio):
            raise DataError(f"{reading.name}: the split {each!r} is not an ex-date and a ratio, as in {example}.")
        if (ticker := by_key.get(ticker_key(named)) if named or whose else tickers[0]) is None:
            raise DataError(f"{reading.name}: the split {each!r} names no ticker of the file. Write it as {form}.")
        splits.append(_Split(ticker, pd.Timestamp(ex_date), float(ratio)))
    return splits


def _undone(rows: pd.DataFrame, given: list[_Split], reading: Reading) -> pd.DataFrame:
    ratio, beyond, stated = rows["ratio"].copy(), pd.Series(1.0, rows.index), set()
    for ticker, day, each in given:
        own = rows["ticker"] == ticker
        if (on_the_day := own & (rows["date"] == day)).any():
            ratio[on_the_day] = ratio[on_the_day] * each if (ticker, day) in stated else each
            stated.add((ticker, day))
        else:
            beyond[own & (rows["date"] < day)] *= each
    factor = ratio[::-1].groupby(rows["ticker"]).cumprod()[::-1] / ratio * beyond
    amount = (rows["amount"] * factor).round(8) if _are_divided(rows, factor, reading) else rows["amount"]
    return rows.assign(**as_traded(rows, factor), amount=amount, ratio=ratio)


def _are_divided(rows: pd.DataFrame, factor: "pd.Series[float]", reading: Reading) -> bool:
    """Whether the dividends are divided by splits too, as Yahoo's are. Those that were added to a file may not be."""
    if not ((rows["amount"] > 0) & (factor != 1)).any():
        return True
    # The adjusted close steps by each dividend's part of the close, and the next dividend shows the usual size.
    before = rows.groupby("ticker")[["close", "adjusted"]].shift()
    implied = before["close"] * (1 - before["adjusted"] / before["close"] * rows["close"] / rows["adjusted"])
    later = rows["amount"].where((rows["amount"] > 0) & (factor == 1)).groupby(rows["ticker"]).bfill()
    usual = implied.where(implied > 1e-4 * rows["close"], later)
    size = np.log(factor)
    telling = (rows["amount"] > 0) & usual.notna() & (np.abs(size) >= np.log(CLEAR_SPLIT))
    as_paid = telling & (np.abs(np.log(rows["amount"].where(telling) / usual) - size) < np.abs(size) / 3)
    by_ticker = as_paid[telling].groupby(rows["ticker"]).transform("mean")
    doubtful = rows[as_paid & (by_ticker.reindex(rows.index) > 0.5)]
    first = doubtful.iloc[0] if len(doubtful) else rows[rows["amount"] > 0].iloc[0]
    sign = f"{first['ticker']}'s dividend of {first['amount']:g} looks as it was paid, but the closes are divided."
    question = dividends_question(sign if len(doubtful) else "Yahoo's own are divided.", int(first["row"]))
    return reading.ask(question, None if len(doubtful) else "split_adjusted") == "split_adjusted"
