"""The known securities, and how an identifier finds one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from methodologies.data.identifiers.markets import OWN_TICKERS
from methodologies.data.identifiers.tickers import (
    UNKNOWN,
    Listing,
    as_written,
    letters,
    listing_of,
    released_key,
    ticker_key,
)
from methodologies.phrases import listing

__all__ = ["CODES", "NEW", "SKIP", "Found", "Line", "Master", "ticker_key"]

Line = dict[str, Any]
CODES = ("isin", "cusip", "sedol")
NEW, SKIP = "new", "skip"
_ALWAYS, _FOREVER = pd.Timestamp("1800-01-01"), pd.Timestamp("2200-01-01")


class Found(NamedTuple):
    """`security_id` is blank where `cause` says why there is none. `rival` is one that it might be."""

    security_id: str = ""
    cause: str = ""
    rival: str = ""


def _start(line: Line) -> pd.Timestamp:
    return _ALWAYS if pd.isna(line["date"]) else pd.Timestamp(line["date"])


def own_ticker(line: Line) -> str:
    """A line's ticker, less the mark of its own market. Any other ending is a class, as in MKC.V in New York."""
    named = listing_of(line["ticker"])
    return letters(named.ticker if named.country == line["listing_country"] else as_written(line["ticker"]))


def is_on(line: Line, named: Listing) -> bool:
    """Whether the line is on the market that an identifier names, if it names one."""
    if named.exchange in OWN_TICKERS and line["exchange"] in OWN_TICKERS:
        return bool(named.exchange == line["exchange"])
    return named.country in ("", line["listing_country"])


class Master:
    """Each security's rows, oldest first. `aliases` gives the security that a person once chose for an identifier."""

    def __init__(self, aliases: Mapping[str, str]) -> None:
        self.aliases = aliases
        self.lines: dict[str, list[Line]] = {}
        self.companies: dict[str, dict[str, None]] = defaultdict(dict)
        self._holders: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def put(self, line: Line) -> None:
        """Add a row, in place of one with the same security and date."""
        security_id = line["security_id"]
        others = [each for each in self.lines.get(security_id, []) if _start(each) != _start(line)]
        self.lines[security_id] = sorted([*others, line], key=_start)
        self.companies[line["company_id"]][security_id] = None
        self._holders["ticker", own_ticker(line)][security_id] = None
        for code in CODES:
            self._holders[code, line[code]][security_id] = None
        if line["isin"].startswith(("US", "CA")):
            self._holders["cusip", line["isin"][2:11]][security_id] = None

    def line(self, security_id: str, day: pd.Timestamp | None) -> Line:
        """The row in force on `day`, or the earliest if none is yet. With no day, the latest."""
        lines = self.lines[security_id]
        return next((each for each in reversed(lines) if day is None or _start(each) <= day), lines[0])

    def depends_on_date(self, keys: Mapping[str, str]) -> bool:
        values = [value for value in keys.values() if value]
        tickers = {letters(each) for value in values for each in (listing_of(value).ticker, as_written(value))}
        holders = {*values, *(each for key in tickers for each in self._holders.get(("ticker", key), ()))}
        holders.update(each for code in CODES for value in values for each in self._holders.get((code, value), ()))
        holders.update(self.aliases.get(key(value), "") for value in values for key in (ticker_key, released_key))
        return any(len(self.lines.get(each, ())) > 1 for each in holders)

    def find(self, keys: Mapping[str, str], day: pd.Timestamp | None) -> Found:
        """By id, then ISIN, CUSIP or SEDOL, then the ticker of that day, on the market that the keys name."""
        anything = keys.get("identifier", "")
        for security_id in (keys.get("security_id", ""), anything):
            if security_id in self.lines:
                return Found(security_id)
        ticker = keys.get("ticker") or anything
        named = listing_of(ticker)
        coded: list[str] = []
        for code, value in _codes(keys, listing_of(anything).ticker):
            holders = list(self._holders.get((code, value), ()))
            coded = [each for each in coded if each in holders] or coded or holders
        if coded:
            return self._one_of(coded, keys, day, ticker)
        holders = self._ticker_holders(letters(named.ticker), named, keys, day)
        if not holders and named.country:
            literal = self._ticker_holders(letters(as_written(ticker)), Listing(ticker), keys, day)
            holders = [each for each in literal if any(_is_class(line, ticker) for line in self.lines[each])]
        if not holders:
            return self._elsewhere(self._holders.get(("ticker", letters(named.ticker)), ()), keys, day, named)
        found = self._one_of(holders, keys, day, ticker)
        if found.security_id:
            line = self.line(found.security_id, day)
            if other := next((code for code in CODES if keys.get(code) and line[code]), None):
                cause = f"{found.security_id} has this ticker, but its {other.upper()} is {line[other]}"
                return Found("", cause, found.security_id)
        return found

    def _ticker_holders(self, key: str, named: Listing, keys: Mapping[str, str], day: pd.Timestamp | None) -> list[str]:
        """Those with the ticker on that day. Failing that, the next to have it: histories come under today's ticker."""
        holders = list(self._holders.get(("ticker", key), ())) if key else []
        holders = [each for each in holders if _fits(self.line(each, day), keys, named)]
        then = [each for each in holders if own_ticker(self.line(each, day)) == key]
        started = [each for each in then if day is None or _start(self.lines[each][0]) <= day]
        later = [
            each
            for each in holders
            if any(own_ticker(line) == key and _start(line) > (day or _FOREVER) for line in self.lines[each])
        ]
        return started or later

    def _one_of(self, holders: list[str], keys: Mapping[str, str], day: pd.Timestamp | None, ticker: str) -> Found:
        named = listing_of(ticker)
        # The same ISIN or ticker in another country is another line, with another price.
        lines = [
            line
            for line in (self.line(each, day) for each in holders)
            if _fits(line, keys, Listing(ticker) if _is_class(line, ticker) else named)
        ]
        if not lines:
            return self._elsewhere(holders, keys, day, named)
        for name, value in (("exchange", keys.get("exchange") or named.exchange), ("ticker", as_written(ticker))):
            lines = [line for line in lines if line[name] == value] or lines
        holders = [line["security_id"] for line in lines]
        if len(holders) == 1:
            return Found(holders[0])
        return Found("", f"it could be {' or '.join(sorted(holders)[:4])}", holders[0])

    def _elsewhere(
        self, holders: Iterable[str], keys: Mapping[str, str], day: pd.Timestamp | None, named: Listing
    ) -> Found:
        """Why there is none. A line of another market is named, but is no rival."""
        if named.country == UNKNOWN:
            return Found("", "its market code is not known")
        others = [line for each in holders if not _fits(line := self.line(each, day), keys, named)]
        if not others:
            return Found("", "no security has it")
        places = (f"{line['security_id']} is on {line['exchange']} in {line['listing_country']}" for line in others)
        market = (named.exchange in OWN_TICKERS and named.exchange) or named.country or keys.get("listing_country")
        return Found("", f"no security of the market {market} has it ({listing(places, most=3)})")

    def remembered(self, identifier: str, day: pd.Timestamp | None) -> str:
        """The security once chosen for the identifier. A choice that names no market holds only on the line's own."""
        named = listing_of(identifier)
        if (chosen := self.aliases.get(ticker_key(identifier), "")) in self.lines:
            return chosen
        for key in (released_key(identifier), letters(named.ticker)):
            if (chosen := self.aliases.get(key, "")) in self.lines and is_on(self.line(chosen, day), named):
                return chosen
        return ""

    def company_of(self, security_id: str, day: pd.Timestamp | None) -> str:
        return str(self.line(security_id, day)["company_id"])

    def suggestion(self, identifier: str) -> str:
        """One of its market that has or had the identifier as ticker or ISIN, or else another class: BRKB for BRK.A."""
        named = listing_of(identifier)
        key, root = letters(named.ticker), re.fullmatch(r"(\w+)[-./ ][A-Ca-c]", named.ticker)
        keys = [("ticker", key), ("isin", key), *(("ticker", root[1].upper() + each) for each in "ABC" if root)]
        holders = (holder for each in keys if each[1] for holder in self._holders.get(each, ()))
        return next((each for each in holders if is_on(self.line(each, None), named)), "")


def _fits(line: Line, keys: Mapping[str, str], named: Listing) -> bool:
    return is_on(line, named) and (keys.get("listing_country") or line["listing_country"]) == line["listing_country"]


def _is_class(line: Line, ticker: str) -> bool:
    """Whether what looks like a market is part of the line's own ticker: `MKC.V` in New York, `NDA SE` in Stockholm."""
    own, other = as_written(line["ticker"]).upper(), as_written(ticker).upper()
    if re.search(r"(\.V|\.PR| SE| UN)$", ticker):
        return re.split("[-./ ]", own) == re.split("[-./ ]", other)
    return own == other


def _codes(keys: Mapping[str, str], anything: str) -> list[tuple[str, str]]:
    codes = [(code, (keys.get(code) or anything).upper()) for code in CODES]
    lengths = {"isin": 12, "cusip": 9, "sedol": 7}
    codes = [
        (code, value.zfill(lengths[code]) if value.isdigit() and len(value) > 4 else value) for code, value in codes
    ]
    if codes[0][1].startswith(("US", "CA")) and len(codes[0][1]) == 12:
        codes.append(("cusip", codes[0][1][2:11]))
    return [(code, value) for code, value in codes if value]
