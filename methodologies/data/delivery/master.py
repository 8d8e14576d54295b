"""The known securities, and how an identifier finds one."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

Line = dict[str, Any]
CODES = ("isin", "cusip", "sedol")
NEW, SKIP = "new", "skip"
_ALWAYS, _FOREVER = pd.Timestamp("1800-01-01"), pd.Timestamp("2200-01-01")


class Found(NamedTuple):
    """`security_id` is blank where `cause` says why there is none. `rival` is one that it might be."""

    security_id: str = ""
    cause: str = ""
    rival: str = ""


def bare(identifier: str) -> str:
    """Without a label, as in `Ticker: NVDA`, or a vendor's mark of the market, as in `PETR4.SA` or `IBM US Equity`."""
    return re.sub(r"(?i)^(ticker|symbol|isin): *|\.SAO?$|( [A-Z]{2})? Equity$", "", identifier.strip())


def ticker_key(ticker: str) -> str:
    """`BRK.B`, `BRK-B`, `BRK/B` and `BRKB` are one, and so are `0968` and `968`."""
    text = bare(ticker).upper()
    # N/A is no ticker, and NA is one.
    return text if text == "N/A" else re.sub(r"[-./ ]", "", text).lstrip("0")


def _start(line: Line) -> pd.Timestamp:
    return _ALWAYS if pd.isna(line["date"]) else pd.Timestamp(line["date"])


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
        self._holders["ticker", ticker_key(line["ticker"])][security_id] = None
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
        holders = {
            *values,
            *(each for value in values for each in self._holders.get(("ticker", ticker_key(value)), ())),
        }
        holders.update(each for code in CODES for value in values for each in self._holders.get((code, value), ()))
        holders.update(self.aliases.get(ticker_key(value), "") for value in values)
        return any(len(self.lines.get(each, ())) > 1 for each in holders)

    def find(self, keys: Mapping[str, str], day: pd.Timestamp | None) -> Found:
        """By id, then ISIN, CUSIP or SEDOL, then the ticker of that day. A place of listing breaks ties."""
        anything = keys.get("identifier", "")
        for security_id in (keys.get("security_id", ""), anything):
            if security_id in self.lines:
                return Found(security_id)
        ticker = keys.get("ticker") or anything
        coded: list[str] = []
        for code, value in _codes(keys, anything):
            holders = list(self._holders.get((code, value), ()))
            coded = [each for each in coded if each in holders] or coded or holders
        if coded:
            return self._one_of(coded, keys, day, ticker)
        holders = self._ticker_holders(ticker, day) if ticker else []
        found = self._one_of(holders, keys, day, ticker)
        if found.security_id:
            line = self.line(found.security_id, day)
            if other := next((code for code in CODES if keys.get(code) and line[code]), None):
                cause = f"{found.security_id} has this ticker, but its {other.upper()} is {line[other]}"
                return Found("", cause, found.security_id)
        return found

    def _ticker_holders(self, ticker: str, day: pd.Timestamp | None) -> list[str]:
        """Those with the ticker on that day. Failing that, the next to have it: histories come under today's ticker."""
        key = ticker_key(ticker)
        holders = list(self._holders.get(("ticker", key), ())) if key else []
        then = [each for each in holders if ticker_key(self.line(each, day)["ticker"]) == key]
        started = [each for each in then if day is None or _start(self.lines[each][0]) <= day]
        later = [
            each
            for each in holders
            if any(ticker_key(line["ticker"]) == key and _start(line) > (day or _FOREVER) for line in self.lines[each])
        ]
        return started or later

    def _one_of(self, holders: list[str], keys: Mapping[str, str], day: pd.Timestamp | None, ticker: str) -> Found:
        if country := keys.get("listing_country"):
            # The same ISIN or ticker in another country is another line, with another price.
            holders = [each for each in holders if self.line(each, day)["listing_country"] == country]
        for name, value in (("exchange", keys.get("exchange")), ("ticker", bare(ticker))):
            holders = [each for each in holders if self.line(each, day)[name] == value] or holders
        if len(holders) == 1:
            return Found(holders[0])
        if holders:
            return Found("", f"it could be {' or '.join(sorted(holders)[:4])}", holders[0])
        return Found("", "no security has it")

    def company_of(self, security_id: str, day: pd.Timestamp | None) -> str:
        return str(self.line(security_id, day)["company_id"])

    def suggestion(self, identifier: str) -> str:
        """A security that has or had the identifier as its ticker or ISIN, or else another class: BRKB for BRK.A."""
        key, root = ticker_key(identifier), re.fullmatch(r"(\w+)[-./ ][A-Ca-c]", bare(identifier))
        keys = [("ticker", key), ("isin", key), *(("ticker", root[1].upper() + each) for each in "ABC" if root)]
        return next((holder for each in keys if each[1] for holder in self._holders.get(each, ())), "")


def _codes(keys: Mapping[str, str], anything: str) -> list[tuple[str, str]]:
    codes = [(code, (keys.get(code) or anything).upper()) for code in CODES]
    lengths = {"isin": 12, "cusip": 9, "sedol": 7}
    codes = [
        (code, value.zfill(lengths[code]) if value.isdigit() and len(value) > 4 else value) for code, value in codes
    ]
    if codes[0][1].startswith(("US", "CA")) and len(codes[0][1]) == 12:
        codes.append(("cusip", codes[0][1][2:11]))
    return [(code, value) for code, value in codes if value]
