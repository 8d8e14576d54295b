"""Yahoo's downloads of dividends alone or splits alone, and splits that are written as `2:1` or `1/10`."""

from typing import Any

import pandas as pd

from methodologies.data.cells import distinct
from methodologies.data.columns import Column, Kind
from methodologies.data.layouts.file_names import ticker_in_name
from methodologies.data.layouts.part import Part, days, figures
from methodologies.data.reading.headers import VOCABULARY
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading
from methodologies.data.schemas import DATASETS
from methodologies.data.validation import typed
from methodologies.phrases import number

_EVENTS = {"dividends", "stock_splits"}
_TERMS = r"^(\d*[1-9]\d*(?:\.\d+)?|0?\.\d*[1-9]\d*) ?(?:[:/]|-?for-?) ?(\d*[1-9]\d*(?:\.\d+)?|0?\.\d*[1-9]\d*)$"
_DIVIDENDS = {"dividend": "Ordinary dividends", "special_dividend": "Special dividends"}


def is_payouts(sheet: Sheet) -> bool:
    others = set(sheet.names) - _EVENTS - {"capital_gains", "ticker", "symbol"}
    if not _EVENTS.intersection(sheet.names):
        return False
    remarks = {name for at, name in enumerate(sheet.names) if name in others and _is_remark(sheet, at)}
    return others - remarks in ({"date"}, {""})


def _is_remark(sheet: Sheet, at: int) -> bool:
    """A column of words under a header that means nothing to any dataset, and which cannot be tickers."""
    if sheet.cells.empty or sheet.names[at] in VOCABULARY or at == 0:
        return False
    text = sheet.cells.iloc[:, at].astype("str").fillna("")
    return not text.str.contains(r"\d|^[A-Z.]+$").any()


def payouts(sheet: Sheet, reading: Reading) -> list[Part]:
    """The date is the ex-date. A zero stands for no event."""
    tickers: pd.Series[str] | str = sheet.text("ticker", "symbol")
    if not (sheet.has("ticker") or sheet.has("symbol")):
        text = "the file does not say whose dividends or splits these are."
        tickers = reading.ask(Question("ticker", "Ticker", text, example="TICKER"), ticker_in_name(reading.name))
    rows = pd.DataFrame({"ex_date": days(sheet.text("date", ""), reading), "ticker": tickers})
    amounts = figures(sheet, reading, "dividends").fillna(0)
    ratios = split_ratios(sheet.text("stock_splits"), "stock_splits", reading)
    reading.require_no_problems()
    if (idle := (amounts == 0) & (ratios.isna() | ratios.isin([0, 1]))).any():
        reading.warn("the row has no dividend and no split.", idle.index[idle])
    events = [rows.assign(type="split", ratio=ratios)[ratios.notna() & ~ratios.isin([0, 1])]]
    if sheet.has("dividends"):
        kind = reading.ask(Question("type", "Kind of dividend", "which kind are these?", _DIVIDENDS), "dividend")
        events.append(rows.assign(type=kind, amount=amounts)[amounts != 0])
        reading.warn("Yahoo divides dividends by later splits. Only those that are known here can be undone.")
    else:
        reading.offer(Question("type", "Kind of event", "the file lists splits.", {"split": "Splits"}), "split")
        reading.require_answers()
    return [Part(DATASETS["corporate_actions"], pd.concat(events), vendor="Yahoo")]


def split_ratios(cells: "pd.Series[Any]", label: str, reading: Reading) -> "pd.Series[float]":
    """New shares for one old, from a number or from terms with the new shares first."""
    codes, found = distinct(cells)
    text = pd.Series(found.array.take(codes), cells.index)
    terms = text.str.extract(_TERMS).astype("float64")
    ratios: pd.Series[float] = terms[0] / terms[1]
    if len(written := ratios.dropna()):
        example = f"{text[written.index[0]]} makes one share {number(written.iloc[0])}"
        reading.warn(f"a split is read as new shares for old, so {example}.", written.index[:1])
    plain = pd.DataFrame({label: text.mask(ratios.notna(), "")})
    return ratios.fillna(typed(plain, Column(label, Kind.NUMBER, optional=True, at_least=0), reading))
