"""Price histories from Alpha Vantage and Yahoo, as traded closes, dividends and splits."""

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from methodologies.data.layouts.part import Part, days, figures, part
from methodologies.data.reading.archives import inner_name
from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading
from methodologies.errors import DataError

_NOT_TICKERS = (
    r"(?i)prices?|history|historical|daily|adjusted|data|yahoo|quotes|closes?|export|download|ohlcv?|[0-9]+"
    r"|second|2nd|source"
)
_TELLING_YIELD = 0.02
_TELLING_DIVIDENDS = 5


def _unnumbered(sheet: Sheet) -> Sheet:
    return replace(sheet, headers=[re.sub(r"^\d\. ", "", header) for header in sheet.headers])


def _is_history(sheet: Sheet) -> bool:
    return sheet.has("open", "high", "low", "close") and not sheet.has("security_id") and not sheet.has("isin")


def is_alpha_vantage(sheet: Sheet) -> bool:
    own = {"timestamp", "split_coefficient", "4_close"}.intersection([*sheet.names, *_unnumbered(sheet).names])
    return bool(own) and _is_history(_unnumbered(sheet))


def is_yahoo(sheet: Sheet) -> bool:
    return _is_history(sheet) and sheet.names[0] in ("date", "price", "", "ticker", "symbol")


def alpha_vantage(sheet: Sheet, reading: Reading) -> list[Part]:
    """Its close is as traded."""
    rows = _rows(_unnumbered(sheet), reading, "dividend_amount", "split_coefficient")
    _check_ex_dates(rows, reading)
    return _parts(rows, reading)


def yahoo(sheet: Sheet, reading: Reading) -> list[Part]:
    """Its close is divided by every later split, and by dividends too where a download has no adjusted close."""
    ticker = None
    if sheet.names[0] == "price" and list(sheet.text("price").iloc[:2]) == ["Ticker", "Date"]:
        tickers = set(sheet.cells.iloc[0, 1:])
        if len(tickers) > 1:
            raise DataError(f"{reading.name}: the header has several tickers. Download a file for each.")
        ticker, sheet = tickers.pop(), replace(sheet, cells=sheet.cells.iloc[2:])
    rows = _rows(sheet, reading, "dividends", "stock_splits", ticker)
    # Traded prices are whole cents, but for the error of the single-precision numbers that Yahoo keeps.
    uneven = rows[~np.isclose(rows["close"], rows["close"].round(2), rtol=2e-7, atol=2e-6) & (rows["close"] > 1)]
    row, close = (int(uneven.index[0]), uneven["close"].iloc[0]) if len(uneven) else (None, None)
    beside_adjusted = sheet.has("adj_close") or sheet.has("adjusted_close")
    if not beside_adjusted and row:
        text = (
            f"close is {close}, and no adjusted close stands beside it, so it may be adjusted itself. An index needs "
            "traded closes: download the history unadjusted, or confirm that these are."
        )
        reading.ask(Question("closes", "Closes", text, {"traded": "They are as traded"}, row))
        return _parts(rows, reading)
    later: list[tuple[pd.Timestamp, float]] = []
    if not sheet.has("stock_splits") or "splits" in reading.answers:
        later = _splits_given(reading, rows, row)
    divided = beside_adjusted or bool(later)
    if not divided and (rows["ratio"] != 1).any():
        if not _are_split_adjusted(reading, int(rows.index[rows["ratio"] != 1][0])):
            return _parts(rows, reading)
        divided = True
    if divided:
        rows = _as_traded(rows, later)
    if beside_adjusted or not later:
        reading.warn(
            "Yahoo divides closes by later splits. Those in the file or given as an option are undone; "
            "any other split up to the day of the download would leave the closes wrong."
        )
    return _parts(rows, reading)


def _are_split_adjusted(reading: Reading, split_row: int) -> bool:
    text = (
        "there is a split, and no adjusted close to show that this is Yahoo's own download. "
        "Are the closes before it as traded, or divided by it?"
    )
    choices = {"traded": "They are as traded", "split_adjusted": "They are divided by later splits"}
    return reading.ask(Question("closes", "Closes", text, choices, split_row)) == "split_adjusted"


def _splits_given(reading: Reading, rows: pd.DataFrame, uneven_row: int | None) -> list[tuple[pd.Timestamp, float]]:
    sign = f"close is {rows['close'][uneven_row]}, which looks adjusted for a split. " if uneven_row else ""
    text = f"{sign}Which splits were there from the first date to the download? Write each as EX-DATE:RATIO, or none."
    question = Question("splits", "Splits", text, row=uneven_row, example="2024-06-10:10")
    answer = reading.ask(question, None if uneven_row else "none")
    if answer.lower() == "none":
        return []
    splits = []
    for each in re.split(r"[,;\s]+", answer.strip()):
        day, _, ratio = each.partition(":")
        ex_date = certain_date(day)
        if not ex_date or not re.fullmatch(r"\d*\.?\d+", ratio) or not float(ratio):
            raise DataError(f"{reading.name}: the split {each!r} is not an ex-date and a ratio, as in 2024-06-10:10.")
        splits.append((pd.Timestamp(ex_date), float(ratio)))
    if rows["ticker"].nunique() > 1:
        raise DataError(f"{reading.name}: splits can be given only for a file with one ticker.")
    return splits


def _as_traded(rows: pd.DataFrame, given: list[tuple[pd.Timestamp, float]]) -> pd.DataFrame:
    ratio = rows["ratio"].copy()
    beyond = pd.Series(1.0, rows.index)
    for day, each in given:
        if (rows["date"] == day).any():
            ratio[rows["date"] == day] = each
        else:
            beyond[rows["date"] < day] *= each
    factor = ratio[::-1].groupby(rows["ticker"]).cumprod()[::-1] / ratio * beyond
    close = rows["close"] * factor
    cents = np.isclose(close, close.round(2), rtol=2e-7, atol=1e-6 * factor)
    return rows.assign(
        close=close.mask(cents, close.round(2)),
        volume=rows["volume"] / factor,
        amount=(rows["amount"] * factor).round(8),
        ratio=ratio,
    )


def _rows(sheet: Sheet, reading: Reading, dividend: str, split: str, ticker: str | None = None) -> pd.DataFrame:
    """Oldest first."""
    tickers: pd.Series[str] | str = sheet.text("ticker", "symbol")
    if not (sheet.has("ticker") or sheet.has("symbol")):
        question = Question("ticker", "Ticker", "the file does not say whose prices these are.", example="TICKER")
        tickers = reading.ask(question, ticker or ticker_in_name(reading.name))
    unpriced = sheet.text("close").str.lower().isin(["", "null", "nan"])
    if unpriced.any():
        reading.warn("a day with no close has no price.", unpriced.index[unpriced])
    cells = sheet.text("date", "timestamp", sheet.names[0])
    ratio = figures(sheet, reading, split)
    priced = replace(sheet, cells=sheet.cells[~unpriced])
    rows = pd.DataFrame(
        {
            "date": days(cells, reading),
            "ticker": tickers,
            "close": figures(priced, reading, "close", required=True),
            "volume": figures(priced, reading, "volume"),
            "amount": figures(sheet, reading, dividend).fillna(0),
            "ratio": ratio.mask(ratio == 0).fillna(1),
        }
    )
    reading.require_no_problems()
    return rows.sort_values("date", kind="stable")


def ticker_in_name(filename: str) -> str | None:
    """The one word in capitals, as in `prices-PETR4.csv`, `BRK-B.csv` or `daily_adjusted_IBM.csv`."""
    stem = PurePath(inner_name(filename)).stem
    words = re.findall(r"(?<![A-Za-z0-9])[A-Z0-9]+(?:[.-][A-Z]{1,3}(?![A-Za-z0-9]))?(?![A-Za-z0-9])", stem)
    found = [word for word in words if not re.fullmatch(_NOT_TICKERS, word)]
    return found[0] if len(found) == 1 else None


def _check_ex_dates(rows: pd.DataFrame, reading: Reading) -> None:
    """A price falls by about the dividend on the ex-date, so large ones show whether they are dated early."""
    closes = rows.groupby("ticker")["close"]
    same_day, next_day = closes.shift(1) - rows["close"], rows["close"] - closes.shift(-1)
    telling = (rows["amount"] > _TELLING_YIELD * rows["close"]) & same_day.notna() & next_day.notna()
    early = telling & ((next_day - rows["amount"]).abs() < (same_day - rows["amount"]).abs())
    if telling.sum() >= _TELLING_DIVIDENDS and early.sum() > 0.7 * telling.sum():
        reading.warn(
            f"for {early.sum()} of the {telling.sum()} largest dividends the price falls a day later, so dividends "
            "seem to be dated one day before the ex-date. They are loaded as dated.",
            early.index[early],
        )


def _parts(rows: pd.DataFrame, reading: Reading) -> list[Part]:
    priced = rows[rows["close"].notna()]
    parts = [part("prices", priced.index, **{name: priced[name] for name in ("date", "ticker", "close", "volume")})]
    rows = rows.drop_duplicates().rename(columns={"date": "ex_date"})
    dividends = rows.loc[rows["amount"] != 0, ["ex_date", "ticker", "amount"]].assign(type="dividend")
    splits = rows.loc[rows["ratio"] != 1, ["ex_date", "ticker", "ratio"]].assign(type="split")
    if len(actions := pd.concat([splits, dividends])):
        parts.append(replace(part("corporate_actions", actions.index), raw=actions))
    return parts
