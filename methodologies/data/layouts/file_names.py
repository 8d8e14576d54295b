"""The ticker in a file's name, with its market."""

import re
from pathlib import PurePath

from methodologies.data.identifiers.markets import MARKS
from methodologies.data.reading.archives import inner_name

_NOT_TICKERS = (
    r"(?i)prices?|history|historical|daily|adjusted|data|yahoo|quotes|closes?|export|download|ohlcv?|[0-9]+"
    r"|second|2nd|source|equity"
)
_SUFFIXES = "|".join(mark[1:] for mark in MARKS if mark.startswith("."))
_CODES = "|".join(mark for mark in MARKS if not mark.startswith("."))
_END = "(?![A-Za-z0-9])"
_WORD = re.compile(
    rf"(?<![A-Za-z0-9])(?:(?P<ticker>[A-Z0-9][A-Z0-9&]*(?:[a-z]|_p|\.|[.-][A-Z]{{1,3}})?)"
    rf"(?P<mark>\.(?i:{_SUFFIXES})|[ _][A-Z][A-Z0-9][ _](?i:equity)|[ _](?:{_CODES})|_(?:{_SUFFIXES})){_END}"
    rf"|[A-Z0-9]+(?:[.-][A-Z]{{1,3}}{_END})?{_END})"
)


def ticker_in_name(filename: str) -> str | None:
    """The one word in capitals, as in `prices-PETR4.csv`, `BT-A.L.csv`, `QRK GY Equity.csv` or `daily_IBM.csv`."""
    words = [_spelt(word) for word in _WORD.finditer(PurePath(inner_name(filename)).stem)]
    found = [word for word in words if not re.fullmatch(_NOT_TICKERS, word)]
    return (found[0] or None) if len(found) == 1 else None


def _spelt(word: re.Match[str]) -> str:
    """Blank where an underscore may stand for a dot or a space, and the two name different markets."""
    ticker, mark = word["ticker"], word["mark"]
    if not mark or mark.startswith("."):
        return word[0]
    if not ticker.isdigit() and re.fullmatch(_NOT_TICKERS, ticker):
        return mark[1:]
    suffix, code = MARKS.get(f".{mark[1:]}"), MARKS.get(mark[1:])
    if mark.startswith(" ") or not suffix:
        return ticker + mark.replace("_", " ")
    return "" if code and code.country != suffix.country else f"{ticker}.{mark[1:]}"
