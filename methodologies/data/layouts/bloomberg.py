"""Bloomberg's histories: columns of fields under each ticker, with one column of dates or one for each ticker."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from methodologies.data.columns import Column, Kind
from methodologies.data.layouts.part import Part, days
from methodologies.data.layouts.wide import without_figure
from methodologies.data.reading import limits
from methodologies.data.reading.bounds import filled
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.stacked import BLOOMBERG_TICKER, DATE_HEADERS, is_field, ticker_and_field
from methodologies.data.reading.state import Reading
from methodologies.data.schemas import DATASETS
from methodologies.data.validation import typed
from methodologies.errors import DataError

_READ_AS = {
    **dict.fromkeys(("px_last", "last_price", "px_official_close"), "close"),
    **dict.fromkeys(("px_volume", "volume"), "volume"),
    "turnover": "value_traded",
}


class _Field(NamedTuple):
    """`at` is its position, and `dates_at` that of the nearest dates to its left."""

    ticker: str
    name: str
    at: int
    dates_at: int


def is_history(sheet: Sheet) -> bool:
    """A plain table of closes under tickers is read as any wide table is."""
    fields = _fields(sheet)
    is_plain = all(sheet.headers[each.at] == each.ticker and not each.dates_at for each in fields)
    return not is_plain and any(each.ticker.lower().endswith("equity") for each in fields)


def _fields(sheet: Sheet) -> list[_Field]:
    titled = {cell for _, cells in sheet.titles for cell in filled(cells) if BLOOMBERG_TICKER.fullmatch(cell)}
    if any(map(ticker_and_field, sheet.headers)):
        titled.clear()
    fields, dates_at = [], None
    for at, (header, name) in enumerate(zip(sheet.headers, sheet.names, strict=True)):
        if name in DATE_HEADERS or not (at or name):
            dates_at = at
        elif dates_at is None:
            return []
        elif (both := ticker_and_field(header)) and BLOOMBERG_TICKER.fullmatch(both[0]):
            fields.append(_Field(both[0], column_name(both[1]), at, dates_at))
        elif BLOOMBERG_TICKER.fullmatch(header):
            fields.append(_Field(header, "px_last", at, dates_at))
        elif len(titled) == 1 and is_field(header):
            fields.append(_Field(next(iter(titled)), name, at, dates_at))
    return fields


def history(sheet: Sheet, reading: Reading) -> list[Part]:
    """A cell such as `#N/A N/A` is a day with no figure."""
    columns: dict[tuple[str, int], dict[str, int]] = {}
    for each in _fields(sheet):
        target = sheet.mapped.get(sheet.places[each.at]) or _READ_AS.get(each.name)
        if target in _READ_AS.values() and each.ticker.lower().endswith("equity"):
            columns.setdefault((each.ticker, each.dates_at), {}).setdefault(str(target), each.at)
    columns = {key: own for key, own in columns.items() if "close" in own}
    if not columns:
        raise DataError(f"{reading.name}: no ticker has PX_LAST. Map the closes, as the option column.NAME=close does.")
    limits.check_count(reading.name, len(sheet.cells) * len(columns), 2 * limits.ROWS, "prices")
    lines = []
    for (ticker, dates_at), own in columns.items():
        cells = {name: sheet.column(at, name) for name, at in own.items()}
        cells = {name: each.mask(without_figure(each, ticker, reading)) for name, each in cells.items()}
        line = pd.DataFrame({"date": sheet.column(dates_at, "date"), "ticker": ticker, **cells})
        lines.append(line[line["close"].notna()])
        if lines[-1].empty:
            reading.warn(f"{ticker} has no close.")
    sheet.mark_read((at for at, header in enumerate(sheet.headers) if not header and _is_blank(sheet, at)), "nothing")
    raw = pd.concat(lines)
    figures = {
        name: typed(raw, Column(name, Kind.NUMBER, optional=True), reading).array
        for name in raw.columns.intersection(list(_READ_AS.values()))
    }
    raw = raw.assign(date=days(raw["date"], reading).array, **figures)
    reading.require_no_problems()
    reading.warn("Bloomberg adjusts closes for splits and dividends unless it is told not to. They must be as traded.")
    return [replace(Part(DATASETS["prices"], raw), vendor="Bloomberg", follows_download=True)]


def _is_blank(sheet: Sheet, at: int) -> bool:
    return bool(sheet.cells.iloc[:, at].fillna("").eq("").all())
