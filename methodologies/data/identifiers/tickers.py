"""A ticker as files write it, with or without the mark of a market."""

import re
from functools import lru_cache
from typing import NamedTuple

from methodologies.data.identifiers.markets import COUNTRIES, MARKS, OWN_TICKERS, Place

UNKNOWN = "??"
"""The country of a Bloomberg code that is not listed. No security has it."""
_LABEL = re.compile(r"(?i)^(ticker|symbol|isin|ric): *")
_EQUITY = re.compile(r"(?i)[ _]+<?Equity>?$")
# Refinitiv adds the month and year to the RIC of a line that has ended: ABC.N^K20.
_SUFFIXED = re.compile(r"(.+)(\.[A-Za-z]{1,3})(?:\^[A-L]\d\d)?")
_CODED = re.compile(r"(.+?)[ _]+([A-Za-z][A-Za-z0-9])")
_KEY = re.compile(r"(.+) \(([A-Z]{2}|[A-Z]{4})\)")


class Listing(NamedTuple):
    """`country` is an ISO code and `exchange` a MIC. Each is blank where the identifier does not say."""

    ticker: str
    country: str = ""
    exchange: str = ""


@lru_cache(maxsize=1 << 16)
def as_written(identifier: str) -> str:
    """Without a label, as in `Ticker: NVDA`, or Bloomberg's word `Equity`. The mark of a market stays."""
    text = " ".join(_LABEL.sub("", identifier.strip()).split())
    short = _EQUITY.sub("", text)
    # Without the word, a code that is not listed would pass for a share class.
    return text if (coded := _CODED.fullmatch(short)) and coded[2].upper() not in MARKS else short


@lru_cache(maxsize=1 << 16)
def listing_of(identifier: str) -> Listing:
    """The ticker and the market of a Yahoo symbol, a Bloomberg ticker or a RIC.

    `BT-A.L` is `BT-A` on XLON in GB, and `QRK GR Equity` is `QRK` in DE. `BRK.B` names no market.
    """
    text = as_written(identifier)
    if (key := _KEY.fullmatch(text)) and (len(key[2]) == 2 or key[2] in COUNTRIES):
        return Listing(key[1], *(Place(key[2]) if len(key[2]) == 2 else Place(COUNTRIES[key[2]], key[2])))
    if (coded := _CODED.fullmatch(_EQUITY.sub("", text))) and (coded[2].upper() in MARKS or _EQUITY.search(text)):
        return Listing(coded[1], *MARKS.get(coded[2].upper(), Place(UNKNOWN)))
    suffixed = _SUFFIXED.fullmatch(text)
    # Only RICs of four letters or more end in .K; on a shorter ticker it is a class.
    if suffixed and (mark := suffixed[2].upper()) in MARKS and (mark != ".K" or len(suffixed[1]) > 3):
        return Listing(suffixed[1], *MARKS[mark])
    return Listing(text)


@lru_cache(maxsize=1 << 16)
def letters(ticker: str) -> str:
    """`BRK.B`, `BRK-B`, `BRK/B` and `BRKb` are one, and so are `0968` and `968`. For a ticker with no market."""
    text = ticker.upper()
    # N/A is no ticker, and NA is one.
    return text if text == "N/A" else re.sub(r"[-./ ]", "", text).lstrip("0")


def key_of(listing: Listing) -> str:
    market = listing.exchange if listing.exchange in OWN_TICKERS else listing.country
    return f"{letters(listing.ticker)} ({market})" if market else letters(listing.ticker)


def ticker_key(identifier: str) -> str:
    """One spelling for all that mean the same: `QQA.L` and `QQA LN Equity` are `QQA (GB)`, and `BRK.B` is `BRKB`."""
    listing = listing_of(identifier)
    return as_written(identifier).upper() if listing.country == UNKNOWN else key_of(listing)


def released_key(identifier: str) -> str:
    """The key under which version 0.1.0 remembered a match. It dropped some markets and joined others on."""
    return letters(re.sub(r"(?i)^(ticker|symbol|isin): *|\.SAO?$|( [A-Z]{2})? Equity$", "", identifier.strip()))
