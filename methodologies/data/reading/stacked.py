"""Headers of two rows, a ticker and a field, as Bloomberg and yfinance write them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from methodologies.data.reading.bounds import NumberedRow, filled
from methodologies.data.reading.headers import column_name

DATE_HEADERS = ("date", "dates")
BLOOMBERG_TICKER = re.compile(r"\S.* (Equity|Index|Curncy|Comdty)", re.IGNORECASE)
YAHOO_FIELDS = ("open", "high", "low", "close", "adj_close", "volume", "dividends", "stock_splits", "capital_gains")
_BLOOMBERG_FIELD = re.compile(r"(px|cur|eqy|tot|day|chg)_\w+|(last|open|high|low|bid|ask)_price|turnover")
_TICKER_CORNERS = ("", "ticker", "tickers", "symbol", "symbols")
# pandas names a Parquet column by the text of its tuple.
_TUPLE = re.compile(r"\('([^']*)', '([^']*)'\)")


class Stacked(NamedTuple):
    """`at` is the position of the last of the header's rows."""

    at: int
    headers: list[str]


def is_field(header: str) -> bool:
    name = column_name(header)
    return name in (*YAHOO_FIELDS, "repaired") or _BLOOMBERG_FIELD.fullmatch(name) is not None


def ticker_and_field(header: str) -> tuple[str, str] | None:
    """Of a header that `stacked_header` or pandas made of the two."""
    found = _TUPLE.fullmatch(header)
    first, second = found.groups() if found else header.rpartition(": ")[::2]
    if first and is_field(second) and not (found and is_field(first) and first == first.title()):
        return first, second
    return (second, first) if found and second and is_field(first) else None


def stacked_header(head: Sequence[NumberedRow]) -> Stacked | None:
    """One header for each column, such as `QAA: Close`. None if no row of fields has a row of tickers beside it."""
    rows = [[cell.strip() for cell in cells] for _, cells in head]
    at = next((at for at, row in enumerate(rows) if _are_fields(row)), None)
    if at is None:
        return None
    # Bloomberg may give each field twice: by its name, and under that by its mnemonic.
    at += at + 1 < len(rows) and _are_fields(rows[at + 1]) and "_" in "".join(rows[at + 1])
    fields, last = rows[at], at
    if at + 1 < len(rows) and _are_tickers(rows[at + 1], fields):
        tickers, last = rows[at + 1], at + 1
    elif above := [row for row in rows[max(at - 2, 0) : at] if _are_tickers(row, fields)]:
        tickers = above[0]
    else:
        return None
    last += last + 1 < len(rows) and [column_name(cell) for cell in filled(rows[last + 1])] == ["date"]
    headers, ticker = [], ""
    for place, field in enumerate(fields):
        written = tickers[place] if place < len(tickers) else ""
        # A ticker stands over the first of its columns only, which may be that of its dates.
        ticker = written if written and (place or BLOOMBERG_TICKER.fullmatch(written)) else ticker
        is_date = not place or column_name(field) in DATE_HEADERS
        headers.append("Date" if is_date else f"{ticker}: {field}" if field and ticker else field)
    return Stacked(last, headers)


def _are_fields(row: list[str]) -> bool:
    named = [cell for cell in filled(row[1:]) if column_name(cell) not in DATE_HEADERS]
    is_corner = column_name(row[0]) in ("", "price", "attributes", *DATE_HEADERS)
    # Tickers such as LOW are words too, and are written in capitals.
    known = sum(is_field(cell) and (not cell.isupper() or "_" in cell or row[0] == "PRICE") for cell in named)
    return is_corner and 2 * known > len(named)


def _are_tickers(row: list[str], fields: list[str]) -> bool:
    cells = filled(row)
    if cells and all(map(BLOOMBERG_TICKER.fullmatch, filled(row[1:]) or cells)):
        return True
    is_over_all = len(filled(row[1:])) == len(filled(fields[1:])) and column_name(fields[0]) not in DATE_HEADERS
    are_symbols = all(re.fullmatch(r"(?=.*[A-Z])[A-Z0-9^=&.-]+", cell) for cell in filled(row[1:]))
    return column_name(row[0]) in _TICKER_CORNERS and is_over_all and are_symbols
