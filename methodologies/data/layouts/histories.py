"""Price histories with a row for each day, as closes, dividends and splits. Alpha Vantage's need nothing more."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from methodologies.data.layouts.file_names import ticker_in_name
from methodologies.data.layouts.part import Part, days, figures
from methodologies.data.layouts.wide import without_figure
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading
from methodologies.data.schemas import DATASETS

_DURING_THE_DAY = r"[ T](?!00:00)\d\d:\d\d"
_TELLING_YIELD = 0.02
_TELLING_DIVIDENDS = 5


def _unnumbered(sheet: Sheet) -> Sheet:
    return replace(sheet, headers=[re.sub(r"^\d\. ", "", header) for header in sheet.headers])


def is_history(sheet: Sheet) -> bool:
    return sheet.has("open", "high", "low", "close") and not sheet.has("security_id") and not sheet.has("isin")


def is_alpha_vantage(sheet: Sheet) -> bool:
    own = {"timestamp", "split_coefficient", "4_close"}.intersection([*sheet.names, *_unnumbered(sheet).names])
    return bool(own) and is_history(_unnumbered(sheet))


def alpha_vantage(sheet: Sheet, reading: Reading) -> list[Part]:
    """Its close is as traded."""
    rows = history_rows(_unnumbered(sheet), reading, ("dividend_amount",), ("split_coefficient",))
    _check_ex_dates(rows, reading)
    return history_parts(rows, "Alpha Vantage", as_traded=True)


def history_rows(
    sheet: Sheet,
    reading: Reading,
    dividends: Sequence[str],
    splits: Sequence[str],
    adjusted: Sequence[str] = (),
    ticker: str | None = None,
    is_one_of_several: bool = False,
) -> pd.DataFrame:
    """Oldest first: `row, date, ticker, close, volume, amount, ratio, adjusted`. The arguments name the columns."""
    tickers: pd.Series[str] | str = ticker if ticker and is_one_of_several else sheet.text("ticker", "symbol")
    if not (is_one_of_several or sheet.has("ticker") or sheet.has("symbol")):
        question = Question("ticker", "Ticker", "the file does not say whose prices these are.", example="TICKER")
        tickers = reading.ask(question, ticker or ticker_in_name(reading.name))
    unpriced = without_figure(sheet.text("close"), "close", reading)
    if unpriced.all() and is_one_of_several:
        reading.warn(f"{ticker} has no close.")
    elif unpriced.any() and not is_one_of_several:
        reading.warn("a day with no close has no price.", unpriced.index[unpriced])
    cells = sheet.text("date", "timestamp", "datetime", "", sheet.names[0])
    if (live := cells.str.contains(_DURING_THE_DAY)).any() and not live.all():
        reading.warn("the date has a time, so this may be a quote during the day and not a close.", live.index[live])
    ratio = figures(sheet, reading, *splits)
    priced = replace(sheet, cells=sheet.cells[~unpriced])
    rows = pd.DataFrame(
        {
            "date": days(cells, reading),
            "ticker": tickers,
            "close": figures(priced, reading, "close", required=True),
            "volume": figures(priced, reading, "volume"),
            "amount": figures(sheet, reading, *dividends).fillna(0),
            "ratio": ratio.mask(ratio == 0).fillna(1),
            "adjusted": _adjusted(sheet, adjusted),
        }
    )
    reading.require_no_problems()
    return rows.rename_axis("row").reset_index().sort_values("date", kind="stable", ignore_index=True)


def _adjusted(sheet: Sheet, names: Sequence[str]) -> "pd.Series[float] | float":
    """It serves only as a check, so it counts as unused, and a cell that is no plain number as blank."""
    if (at := sheet.position(*names)) is None:
        return np.nan
    return pd.to_numeric(sheet.cells.iloc[:, at].astype("str").str.replace(",", "."), errors="coerce").astype("float64")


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
            rows["row"][early],
        )


def history_parts(rows: pd.DataFrame, vendor: str, *, as_traded: bool) -> list[Part]:
    rows = rows.set_index("row").rename_axis(None).drop(columns="adjusted")
    priced = rows[rows["close"].notna()]
    parts = [Part(DATASETS["prices"], priced[["date", "ticker", "close", "volume"]])]
    rows = rows.drop_duplicates().rename(columns={"date": "ex_date"})
    dividends = rows.loc[rows["amount"] != 0, ["ex_date", "ticker", "amount"]].assign(type="dividend")
    splits = rows.loc[rows["ratio"] != 1, ["ex_date", "ticker", "ratio"]].assign(type="split")
    if len(actions := pd.concat([splits, dividends])):
        parts.append(Part(DATASETS["corporate_actions"], actions))
    return [replace(each, vendor=vendor, as_traded=as_traded) for each in parts]
