"""The known securities, and how an identifier finds one on its market and its day."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from methodologies.data.delivery.periods import LAG, Periods
from methodologies.data.delivery.places import Place, is_own_ticker, place_in, place_named
from methodologies.data.identifiers.classes import plain_ticker
from methodologies.data.identifiers.codes import CODES, cusip_in, fault_of, whole_cusips, whole_sedol
from methodologies.data.identifiers.names import is_respelling
from methodologies.data.identifiers.tickers import UNKNOWN, as_written, letters, listing_of, ticker_key
from methodologies.phrases import listing

__all__ = ["CODES", "NEW", "SKIP", "Found", "Line", "Master", "own_ticker", "ticker_key"]

Line = dict[str, Any]
NEW, SKIP = "new", "skip"
_ALWAYS, _FOREVER = pd.Timestamp("1800-01-01"), pd.Timestamp("2200-01-01")


class Found(NamedTuple):
    """`security_id` is blank where `cause` says why there is none. `rival` is one that it might be."""

    security_id: str = ""
    cause: str = ""
    rival: str = ""
    by_ticker: bool = False
    """Whether no id or code bears it out."""


class _Tenure(NamedTuple):
    """A security has a ticker from `start` to the day before `end`."""

    line: Line
    start: pd.Timestamp
    end: pd.Timestamp
    delisted: bool


def _start(line: Line) -> pd.Timestamp:
    return _ALWAYS if pd.isna(line["date"]) else pd.Timestamp(line["date"])


def own_ticker(line: Line) -> str:
    """The line's ticker, as `letters` spells it."""
    return letters(plain_ticker(line))


class Master:
    """Each security's rows, oldest first.

    `aliases` gives the security that a person once chose for an identifier, and `shared` what a person has chosen for
    any file of this delivery. Both go by `ticker_key`. `overruled` gathers the doubts that those choices settled.
    """

    def __init__(
        self, aliases: Mapping[str, str], periods: Periods | None = None, shared: Mapping[str, str] | None = None
    ) -> None:
        self.aliases, self.periods, self.shared = aliases, periods or Periods(), shared or {}
        self.overruled: dict[str, str] = {}
        self.lines: dict[str, list[Line]] = {}
        self.companies: dict[str, dict[str, None]] = defaultdict(dict)
        self._holders: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def put(self, line: Line) -> None:
        """Add a row, in place of one with the same security and date."""
        security_id = line["security_id"]
        others = [each for each in self.lines.get(security_id, []) if _start(each) != _start(line)]
        self.lines[security_id] = sorted([*others, line], key=_start)
        self.companies[line["company_id"]][security_id] = None
        keys = [
            ("ticker", own_ticker(line)),
            *((code, line[code]) for code in CODES),
            ("cusip", cusip_in(line["isin"])),
        ]
        for key in keys:
            if key[1]:
                self._holders[key][security_id] = None

    def line(self, security_id: str, day: pd.Timestamp | None) -> Line:
        """The row in force on `day`, or the earliest if none is yet. With no day, the latest."""
        lines = self.lines[security_id]
        return next((each for each in reversed(lines) if day is None or _start(each) <= day), lines[0])

    def company_of(self, security_id: str, day: pd.Timestamp | None) -> str:
        return str(self.line(security_id, day)["company_id"])

    def holders(self, ticker: str) -> list[str]:
        """All that have or had the ticker, on any market."""
        keys = dict.fromkeys((letters(listing_of(ticker).ticker), letters(as_written(ticker))))
        return [each for key in keys for each in self._holders.get(("ticker", key), ())]

    def is_named(self, security_id: str, name: str) -> bool:
        """Whether the name is, or was, the security's in some spelling. A name that is the ticker says nothing."""
        lines = self.lines[security_id]
        return any(
            is_respelling(each["name"], name) or each["ticker"].upper() in (name.upper(), each["name"].upper())
            for each in lines
        )

    def turning_days(self, keys: Mapping[str, str], others: Iterable[str] = ()) -> set[pd.Timestamp]:
        """The days from which `find` may answer differently, or one of the `others` is described differently."""
        ticker = keys.get("ticker") or keys.get("identifier", "")
        holders = self.holders(ticker)
        coded = (each for key in _codes(keys) for each in self._holders.get(key, ()))
        ids = {*holders, *coded, *others, keys.get("security_id", ""), keys.get("identifier", "")} & self.lines.keys()
        days = {_start(line) for each in ids for line in self.lines[each]} - {_ALWAYS}
        for each in holders:
            if end := self.periods.delisted(each):
                days |= {end, end + LAG}
            if self._is_shared(each, holders) and (span := self.periods.listed(each)):
                days.add(span[0])
        return days

    def _is_shared(self, security_id: str, holders: list[str]) -> bool:
        line = self.line(security_id, None)
        return any(each != security_id and _is_one_market(line, self.line(each, None)) for each in holders)

    def find(self, keys: Mapping[str, str], day: pd.Timestamp | None, hints: Mapping[str, str] | None = None) -> Found:
        """By id, then ISIN, CUSIP or SEDOL, then the ticker of that day.

        The security must be on the market that the ticker names, and on that of any `listing_country`, `exchange`,
        `country` or `currency` among the keys. The same among the `hints` only break ties, as a `name` does.
        """
        anything = keys.get("identifier", "")
        if keys.get("security_id", "") in self.lines:
            return Found(keys["security_id"])
        if anything in self.lines and self._is_meant(anything, keys, day):
            return Found(anything)
        ticker, coded = keys.get("ticker") or anything, list[str]()
        for key in _codes(keys):
            holders = list(self._holders.get(key, ()))
            coded = [each for each in coded if each in holders] or coded or holders
        # Digits alone are sooner a ticker than a code that has lost its zeros.
        by_ticker = not coded or (anything.isdigit() and len(anything) < 7 and bool(self.holders(anything)))
        known = [self.line(each, day) for each in (self.holders(ticker) if by_ticker else coded)]
        lines = self._of_ticker(ticker, keys, day) if by_ticker else _on_market(known, ticker, place_in(keys))
        if not lines:
            return Found("", _why_none(keys, ticker, known))
        found = _one_of(lines, ticker, {**(hints or {}), **keys})._replace(by_ticker=by_ticker)
        if by_ticker and found.security_id:
            line = self.line(found.security_id, day)
            line = line | {"cusip": line["cusip"] or cusip_in(line["isin"])}
            for code, value in _codes({name: keys[name] for name in CODES if name in keys}):
                if line[code]:
                    cause = f"{found.security_id} has this ticker, but its {code.upper()} is {line[code]}"
                    fault = f", and {value} {fault}" if (fault := fault_of(code, value)) else ""
                    return Found("", cause + fault, found.security_id, True)
        return found

    def chosen(self, answer: str, day: pd.Timestamp | None, country: str = "") -> Found:
        """The security that an option names. An id is that security; a bare ticker is looked for in `country`."""
        market = "" if listing_of(answer).country else country
        return self.find({"security_id": answer, "identifier": answer, "listing_country": market}, day)

    def _is_meant(self, security_id: str, keys: Mapping[str, str], day: pd.Timestamp | None) -> bool:
        """Holdings make ids of tickers, so what is both may mean another security that has the ticker."""
        line, named = self.line(security_id, day), place_named(listing_of(security_id))
        others = [self.line(each, day) for each in self.holders(security_id) if each != security_id]
        if any(each["ticker"] == security_id for each in self.lines[security_id]):
            others = list(filter(Place(line["listing_country"]).holds, others))
        else:
            others = [] if named.holds(line) else list(filter(named.holds, others))
        return place_in(keys).holds(line) and not others

    def _of_ticker(self, ticker: str, keys: Mapping[str, str], day: pd.Timestamp | None) -> list[Line]:
        named, place = listing_of(ticker), place_in(keys)
        tenures = self._tenures(
            letters(named.ticker), lambda line: place_named(named).holds(line) and place.holds(line)
        )
        if not tenures and named.country:
            key = letters(as_written(ticker))
            tenures = self._tenures(key, lambda line: is_own_ticker(line, ticker) and place.holds(line))
        when = day or _FOREVER - LAG
        if len(tenures) > 1 and (name := keys.get("name")):
            kept = [each for each in tenures if each.end > when or each.delisted]
            alike = [each for each in kept if self.is_named(each.line["security_id"], name)]
            tenures = alike or tenures
        markets: list[list[_Tenure]] = []
        for tenure in tenures:
            same = next((each for each in markets if _is_one_market(each[0].line, tenure.line)), None)
            if same is None:
                markets.append(same := [])
            same.append(tenure)
        ranked = [self._holder_on(when, each) for each in markets]
        best = min((rank for rank, held in ranked if held), default=0)
        ids = (each.line["security_id"] for rank, held in ranked if rank == best for each in held)
        return [self.line(each, day) for each in dict.fromkeys(ids)]

    def _tenures(self, key: str, fits: Callable[[Line], bool]) -> list[_Tenure]:
        tenures: list[_Tenure] = []
        for security_id in self._holders.get(("ticker", key), ()):
            lines, delisted, start = self.lines[security_id], self.periods.delisted(security_id), None
            has = [own_ticker(each) == key and fits(each) for each in lines]
            for at, line in enumerate(lines):
                start = (start or _start(line)) if has[at] else None
                if start and at + 1 == len(lines):
                    ended = delisted is not None and delisted > start
                    tenures.append(_Tenure(line, start, delisted if delisted and ended else _FOREVER, ended))
                elif start and not has[at + 1]:
                    tenures.append(_Tenure(line, start, _start(lines[at + 1]), False))
        return tenures

    def _holder_on(self, day: pd.Timestamp, tenures: list[_Tenure]) -> tuple[int, list[_Tenure]]:
        """Of one market's holders, the one of that day, with a rank that is lower the surer that is.

        Failing one, it is the next to have the ticker, because histories come under today's ticker.
        """
        if held := [each for each in tenures if each.start <= day < each.end]:
            # The last to take the ticker has it. Of two with no date, the one that ends had it first.
            start = max(each.start for each in held)
            end = min(each.end for each in held if each.start == start)
            held = [each for each in held if (each.start, each.end) == (start, end)]
            return 0, self._by_lists(day, held) if len(held) > 1 else held
        ended = sorted((each for each in tenures if each.delisted and each.end <= day), key=lambda each: each.end)[-1:]
        later = sorted((each for each in tenures if each.start > day), key=lambda each: each.start)[:1]
        if ended and day < ended[0].end + LAG:
            return 0, ended
        return (1, later) if later else (0, ended)

    def _by_lists(self, day: pd.Timestamp, held: list[_Tenure]) -> list[_Tenure]:
        """Where no row has a date, and one left the lists before the next came, each has it from its first list."""
        spans = [(span, each) for each in held if (span := self.periods.listed(each.line["security_id"]))]
        spans.sort(key=lambda each: each[0])
        if len(spans) < len(held) or any(one[0][1] >= other[0][0] for one, other in pairwise(spans)):
            return held
        return [next((each for span, each in reversed(spans) if span[0] <= day), spans[0][1])]

    def suggestion(self, identifier: str, keys: Mapping[str, str] | None = None) -> str:
        """One of its market that has or had the identifier as ticker or ISIN, or else another class: BRKB for BRK.A."""
        named = listing_of(identifier)
        key, root = letters(named.ticker), re.fullmatch(r"(\w+)[-./ ][A-Ca-c]", named.ticker)
        near = [("ticker", key), ("isin", key), *(("ticker", root[1].upper() + each) for each in "ABC" if root)]
        lines = [self.line(holder, None) for each in near for holder in self._holders.get(each, ())]
        return next((str(each["security_id"]) for each in _on_market(lines, identifier, place_in(keys or {}))), "")


def _on_market(lines: list[Line], ticker: str, place: Place) -> list[Line]:
    """The same ISIN or ticker in another country is another line, with another price."""
    named = place_named(listing_of(ticker))
    return [line for line in lines if place.holds(line) and (named.holds(line) or is_own_ticker(line, ticker))]


def _is_one_market(one: Line, other: Line) -> bool:
    """Whether the two could not have a ticker at once. One company's lines on two exchanges of a country can."""
    return bool(
        Place(one["listing_country"], one["exchange"]).holds(other)
        and one["currency"] == other["currency"]
        and plain_ticker(one).upper() == plain_ticker(other).upper()
        and (one["company_id"] != other["company_id"] or one["exchange"] == other["exchange"])
    )


def _one_of(lines: list[Line], ticker: str, hints: Mapping[str, str]) -> Found:
    if len(lines) == 1:
        return Found(lines[0]["security_id"])
    place = place_in(hints)
    tests: list[Callable[[Line], bool]] = [
        Place(place.country).holds,
        Place(currency=place.currency).holds,
        Place(place.either).holds,
        Place(either=place.either).holds,
        lambda line: line["exchange"] == (place.exchange or listing_of(ticker).exchange),
        lambda line: line["ticker"] == as_written(ticker),
        lambda line: plain_ticker(line) == listing_of(ticker).ticker,
    ]
    for test in tests:
        lines = [line for line in lines if test(line)] or lines
    if len(lines) == 1:
        return Found(lines[0]["security_id"])
    choices = listing(sorted(map(described, lines)), "or", most=4)
    return Found("", f"it could be {choices}", lines[0]["security_id"])


def described(line: Line) -> str:
    return f"{line['security_id']} ({line['name']}, {line['listing_country']}, {line['currency']})"


def _why_none(keys: Mapping[str, str], ticker: str, known: list[Line]) -> str:
    """A line of another market is named, but is no rival."""
    named, place = listing_of(ticker), place_in(keys)
    if named.country == UNKNOWN:
        return "its market code is not one that is known"
    if named.country and place.country not in ("", named.country):
        return f"it names a market in {named.country}, but its row names one in {place.country}"
    if elsewhere := [line for line in known if not _on_market([line], ticker, place)]:
        market = place._replace(country=named.country, exchange=named.exchange) if named.country else place
        return f"no security in {market} has it, only {listing(map(described, elsewhere), most=3)}"
    if known:
        return f"{listing(map(described, known), most=3)} had this ticker, but not on that date"
    codes = {code: keys[code].upper() for code in CODES if keys.get(code)}
    if re.fullmatch("[A-Z]{2}[A-Z0-9]{9}[0-9]", keys.get("identifier", "")):
        codes["isin"] = keys["identifier"]
    faults = (
        f"the {code.upper()} {value} {fault}" for code, value in codes.items() if (fault := fault_of(code, value))
    )
    return next(faults, "no security has it")


def _codes(keys: Mapping[str, str]) -> list[tuple[str, str]]:
    """The codes that the keys hold or may hold. A `cusip` is whole already; see `whole_cusips`."""
    if not any(name in keys for name in ("identifier", *CODES)):
        return []
    anything = listing_of(keys.get("identifier", "")).ticker.upper()
    isin = keys.get("isin", "").upper() or anything
    codes = [
        ("isin", isin),
        ("cusip", keys.get("cusip", "").upper() or (anything and whole_cusips([anything])[0])),
        ("sedol", whole_sedol(keys.get("sedol") or anything)),
        ("cusip", cusip_in(isin)),
    ]
    return [(code, value) for code, value in codes if value]
