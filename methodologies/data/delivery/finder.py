"""One file's identifiers to securities: what the master finds, what is in doubt, and what people have chosen.

A choice for the file comes first, then one for another file of the delivery, then one that is remembered. A choice
that names no market reaches a row that names one only if its security is on that market.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

import pandas as pd

from methodologies.data.delivery.master import NEW, SKIP, Found, Master, described, own_ticker
from methodologies.data.delivery.periods import LAG
from methodologies.data.delivery.places import Place, is_own_ticker, may_be_a_class, place_in, place_named
from methodologies.data.identifiers.codes import CODES
from methodologies.data.identifiers.markets import MARKS
from methodologies.data.identifiers.names import has_same_start, is_respelling, read_name
from methodologies.data.identifiers.tickers import as_written, letters, listing_of, released_key, ticker_key
from methodologies.data.reading.state import Reading
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing

About = Literal["securities", "quotes", "figures", "companies"]
"""What a file's rows are. `quotes` exist only while their security is listed."""
_SHOWN = ("company_id", "security_id", "ticker", "identifier", *CODES)
_B3_NAME = 12


class Row:
    """What a row says of its security, as `Master.find` takes it. A name that is `binding` must be the security's."""

    def __init__(self, keys: Mapping[str, str], hints: Mapping[str, str], *, binding: bool = False) -> None:
        self.keys, self.hints, self.binding = keys, hints, binding
        self.written = next((keys[name] for name in _SHOWN if keys.get(name)), "")
        self.has_id = bool(keys.get("company_id") or keys.get("security_id"))
        self.shown = self.written if self.has_id else as_written(self.written)
        self.key = ticker_key(self.written)
        self.is_marked = not self.has_id and bool(listing_of(self.written).country)
        plain = self.written and not self.has_id and not self.is_marked
        self.market = place_in({**hints, **keys}).name if plain else ""
        """The one that its columns name."""


class Finder:
    """`rows` are all the file's distinct rows, because one of them can cast doubt on another."""

    def __init__(self, master: Master, reading: Reading, rows: Iterable[Row], about: About) -> None:
        self.master, self.reading, self.about = master, reading, about
        self._own = {key.removeprefix("match."): each for key, each in reading.answers.items() if key[:6] == "match."}
        self._sources = [each for each in (self._own, master.shared, master.aliases) if each]
        self._markets: dict[str, set[str]] = defaultdict(set)
        self._names: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)
        self._codes: dict[tuple[str, str, str], set[str]] = defaultdict(set)
        for row in rows:
            for kind in filter(row.keys.get, CODES):
                self._codes[row.key, row.market, kind].add(row.keys[kind].upper())
            self._markets[row.key].update(filter(None, [row.market]))
            self._names[row.key, row.market].update(filter(None, [row.keys.get("name")]))

    def label(self, row: Row) -> str:
        """The identifier under which a row is listed and resolved. It has the row's market where that matters."""
        place, holders = place_in(row.keys), self.master.holders(row.written) if row.market else []
        elsewhere = not all(place.holds(self.master.line(each, None)) for each in holders)
        return f"{row.shown} ({row.market})" if row.market and (elsewhere or self._is_split(row)) else row.shown

    def _is_split(self, row: Row) -> bool:
        return len(self._markets[row.key]) > 1

    def turning_days(self, row: Row) -> set[pd.Timestamp]:
        """The days from which `find` may answer differently."""
        answers = {each[key] for each in self._sources for key, _ in _keys(row) if key in each}
        days = self.master.turning_days(row.keys, answers)
        return days.union(*(self.master.turning_days({"identifier": each}) for each in answers))

    def find(self, row: Row, day: pd.Timestamp | None) -> Found:
        """The id may also be NEW or SKIP."""
        found = self._doubted(row, self._plain(row, day), day)
        if not self._sources:
            return found
        for source, use in ((self._own, self._own_choice), (self.master.shared, self._shared_choice)):
            for key, exact in _keys(row):
                if source.get(key) and (chosen := use(row, day, found, key, exact)):
                    return chosen
        remembered = (self._remembered(row, day, found, key, exact) for key, exact in _keys(row))
        return next(filter(None, remembered), None) or found

    def report(self) -> None:
        for text, subjects in self._notes.items():
            self.reading.warn(text.format(listing(subjects, most=8)))

    def _plain(self, row: Row, day: pd.Timestamp | None) -> Found:
        found = self.master.find(row.keys, day, row.hints)
        if found.security_id or found.rival or self.about != "companies" or row.has_id:
            return found
        # Any line will do for a company, if a code or the name shows that it is the company's.
        keys = {name: listing_of(row.keys[name]).ticker for name in _SHOWN if name in row.keys}
        other, name = self.master.find(keys, day), row.keys.get("name")
        named = name and other.security_id and self.master.is_named(other.security_id, name)
        return other if other.security_id and (named or not other.by_ticker) else found

    def _doubted(self, row: Row, found: Found, day: pd.Timestamp | None) -> Found:
        """A ticker alone does not reach a security that is long gone, or that has another name."""
        holder, name = found.security_id or found.rival, row.keys.get("name", "")
        if not found.by_ticker or not holder or found.cause.startswith("it could be"):
            return found
        line, delisted = self.master.line(holder, day), self.master.periods.delisted(holder)
        renamed = bool(name) and not self.master.is_named(holder, name)
        if delisted and day and day >= delisted:
            if row.binding and (renamed or found.rival):
                self._notes["a new security has the ticker of one that was delisted: {}."][f"{name} ({holder})"] = None
                return Found(NEW, rival=holder)
            if found.security_id and self.about == "quotes" and day >= delisted + LAG:
                cause = f"{described(line)} was delisted on {delisted.date()}, so the ticker may be another's by now"
                return Found("", cause, holder, True)
        if found.security_id and (renamed or not name) and (cause := self._several_codes(row, holder)):
            return Found("", cause, holder, True)
        if not found.security_id or not renamed:
            return found
        # B3 gives trade names of twelve letters, which are often unlike the company's.
        short = line["exchange"] == "BVMF" and min(len(name), len(line["name"])) <= _B3_NAME
        others = self._names[row.key, row.market]
        both = any(self.master.is_named(holder, each) and not is_respelling(each, name) for each in others)
        sector = row.hints.get("gics", "")[:2]
        kept = has_same_start(name, line["name"]) and (not sector or line["gics"][:2] in ("", sector))
        if not short and not kept and (row.binding or both):
            cause = f"it is named {name}, but {holder} is named {line['name']}. That may be a new name or a new company"
            return Found("", cause, holder, True)
        text = "the ticker is known, but under another name: {}. If that is another company, give match.TICKER=new."
        self._notes[text][f"{row.shown} is {name} here and {line['name']} in securities"] = None
        return found

    def _several_codes(self, row: Row, holder: str) -> str:
        """The cause of doubt, if the file has several codes behind a ticker whose security has none of them."""
        for kind in filter(row.keys.get, CODES if self.about == "quotes" else ()):
            if len(codes := self._codes[row.key, row.market, kind]) > 1:
                return (
                    f"the file has the {kind.upper()}s {listing(sorted(codes), most=3)} behind this ticker, so it may "
                    f"be several securities, and {holder} has no {kind.upper()} to tell which it is"
                )
        return ""

    def _own_choice(self, row: Row, day: pd.Timestamp | None, found: Found, key: str, exact: bool) -> Found | None:
        answer, applies = self._own[key], exact or not row.is_marked
        if answer in (NEW, SKIP) and answer not in self.master.lines:
            if not applies and (found.security_id or key != released_key(row.written)):
                return None
            if answer == NEW and self._is_the_new_one(row, found, day):
                return found
            return Found(answer, rival=found.security_id or found.rival)
        chosen = self._chosen(answer, row, day)
        if not chosen.security_id:
            # An answer for every file also reaches the holdings that are about to add the security which it names.
            if not applies or letters(listing_of(answer).ticker) == letters(listing_of(row.written).ticker) == key:
                return None
            if exact and ticker_key(answer) == row.key:
                return None
            hint = did_you_mean(answer, self.master.lines)
            raise DataError(f"{self.reading.name}: {row.shown} is matched to {answer!r}, but {chosen.cause}.{hint}")
        if not self._is_on_market(row, chosen.security_id, day):
            meant = f"match.{key}" in self.reading.named and not self._is_split(row) and not found.security_id
            if not (exact or (applies and meant)):
                return None
            line = self.master.line(chosen.security_id, day)
            if self.about != "companies":
                text = "as you chose, these reach a line of another market, with nothing converted: {}."
                self._notes[text][f"{self.label(row)} is {described(line)}"] = None
        self._overrule(key, row, found, chosen.security_id)
        return chosen._replace(by_ticker=False)

    def _is_the_new_one(self, row: Row, found: Found, day: pd.Timestamp | None) -> bool:
        """Whether what `new` asks for is there already, from another file or an earlier reading of this one."""
        if found.security_id not in self.master.lines:
            return False
        line = self.master.line(found.security_id, day)
        same = line["name"] == row.keys.get("name") if self.about == "securities" else found.security_id == row.shown
        country = Place(line["listing_country"])
        holders = {each for each in self.master.holders(row.written) if country.holds(self.master.line(each, day))}
        return same or not found.by_ticker or len(holders) > 1

    def _shared_choice(self, row: Row, day: pd.Timestamp | None, found: Found, key: str, exact: bool) -> Found | None:
        answer = self.master.shared[key]
        if key in self._own or (found.security_id and not found.by_ticker):
            return None
        if answer in (NEW, SKIP) and answer not in self.master.lines:
            if found.security_id or (row.is_marked and not exact):
                return None
            chosen = Found(answer, rival=found.rival)
        else:
            chosen = self._chosen(answer, row, day)._replace(by_ticker=False)
            if not chosen.security_id or not self._may_reach(row, day, chosen.security_id, exact):
                return None
            if found.security_id and chosen.security_id in self.master.holders(row.written):
                # Both have had the ticker, so the date decides, unless they are on different markets.
                countries = {self.master.line(each.security_id, day)["listing_country"] for each in (found, chosen)}
                if len(countries) == 1:
                    return None
            self._overrule(key, row, found, chosen.security_id)
        if chosen.security_id != NEW:
            self._notes["as chosen for another file: {}."][f"{row.shown} is {_fate(chosen.security_id)}"] = None
        return chosen

    def _remembered(self, row: Row, day: pd.Timestamp | None, found: Found, key: str, exact: bool) -> Found | None:
        aliases = self.master.aliases
        chosen = aliases.get(key, "")
        if chosen not in self.master.lines or chosen == found.security_id or found.security_id == NEW:
            return None
        own_class = key == released_key(row.written) and may_be_a_class(row.written)
        if not self._may_reach(row, day, chosen, exact or own_class) or self._was_for_a_market(row, key, chosen):
            return None
        doubt = self._doubt(row, found, chosen)
        if (found.security_id and not found.by_ticker) or (doubt and aliases.get(f"{key} ({doubt})") != chosen):
            return None
        self.reading.warn(f"{row.shown} is read as {chosen}, as it was resolved before.")
        return Found(chosen)

    def _doubt(self, row: Row, found: Found, chosen: str) -> str:
        """What speaks against a choice. A remembered one stands only if it was made in the face of the same."""
        if found.security_id in self.master.lines and found.security_id != chosen:
            return f"rather than {found.security_id}"
        name = row.keys.get("name", "")
        in_doubt = name and (row.binding or found.rival) and chosen in self.master.holders(row.written)
        if in_doubt and not found.security_id and not self.master.is_named(chosen, name):
            return f"named {' '.join(read_name(name).words)}"
        return ""

    def _overrule(self, key: str, row: Row, found: Found, chosen: str) -> None:
        if doubt := self._doubt(row, found, chosen):
            self.master.overruled[f"{key} ({doubt})"] = chosen

    def _was_for_a_market(self, row: Row, key: str, chosen: str) -> bool:
        """Version 0.1.0 remembered QQA.L as QQAL, which must not now take the rows of a true QQAL."""
        line = self.master.line(chosen, None)
        mark = MARKS.get("." + key.removeprefix(own_ticker(line))) if key.startswith(own_ticker(line)) else None
        joined = mark is not None and mark.country == line["listing_country"] != "US"
        return joined and row.shown.upper() == key

    def _may_reach(self, row: Row, day: pd.Timestamp | None, chosen: str, exact: bool) -> bool:
        """For a choice that was made for another file. Two lines of one list are never one security."""
        line = self.master.line(chosen, day)
        key = ticker_key(line["ticker"])
        if self.about == "securities" and key != row.key and key in self._markets:
            return False
        return exact or self._is_on_market(row, chosen, day)

    def _is_on_market(self, row: Row, security_id: str, day: pd.Timestamp | None) -> bool:
        line = self.master.line(security_id, day)
        named = place_named(listing_of(row.written)).holds(line) or is_own_ticker(line, row.written)
        return row.has_id or (named and (self.about == "companies" or place_in(row.keys).holds(line)))

    def _chosen(self, answer: str, row: Row, day: pd.Timestamp | None) -> Found:
        if row.is_marked and not may_be_a_class(row.written) and self.about != "companies":
            return self.master.chosen(answer, day, listing_of(row.written).country)
        near = self.master.chosen(answer, day, place_in(row.keys).country or listing_of(row.written).country)
        return near if near.security_id else self.master.chosen(answer, day)


def _keys(row: Row) -> Iterator[tuple[str, bool]]:
    """The keys under which a choice may stand, each with whether it names all that the row does."""
    if row.market:
        yield ticker_key(f"{row.shown} ({row.market})"), True
    yield row.key, not row.market
    if listing_of(row.written).country:
        for key in dict.fromkeys((released_key(row.written), letters(listing_of(row.written).ticker))):
            yield key, row.has_id and key == released_key(row.written)


def _fate(security_id: str) -> str:
    return "left out" if security_id == SKIP else security_id


def shared_choices(readings: Iterable[Reading]) -> dict[str, str]:
    """The matches that hold for a whole delivery: all but those on which two files disagree."""
    given: dict[str, set[str]] = defaultdict(set)
    for reading in readings:
        for key, answer in reading.answers.items():
            if key.startswith("match.") and answer:
                given[key.removeprefix("match.")].add(answer)
    return {key: answers.pop() for key, answers in given.items() if len(answers) == 1}


def resolutions(reading: Reading, master: Master) -> dict[str, str]:
    """The choices to remember, once the file is matched."""
    chosen, master.overruled = master.overruled, {}
    for key, answer in reading.answers.items():
        if key.startswith("match.") and answer not in ("", NEW, SKIP):
            subject = key.removeprefix("match.")
            found = master.chosen(answer, None, listing_of(subject).country).security_id
            found = found or master.chosen(answer, None).security_id
            chosen |= {subject: found} if found else {}
    return chosen
