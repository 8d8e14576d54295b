"""Rows that say only part of what a security is, merged into what is known of it."""

from dataclasses import replace
from typing import Any

import pandas as pd

from methodologies.data.columns import Column
from methodologies.data.delivery.companies import Companies
from methodologies.data.delivery.finder import Finder, Row
from methodologies.data.delivery.holdings import Blanks
from methodologies.data.delivery.master import NEW, SKIP, Found, Line, Master, own_ticker
from methodologies.data.delivery.matching import note_unmatched
from methodologies.data.delivery.places import may_be_a_class
from methodologies.data.identifiers.classes import type_of
from methodologies.data.identifiers.codes import CODES, fault_of
from methodologies.data.identifiers.names import may_be_cut
from methodologies.data.identifiers.tickers import UNKNOWN, as_written, listing_of
from methodologies.data.layouts.holdings import FundPart
from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS
from methodologies.data.reading.names import NO_EXCHANGE
from methodologies.data.reading.state import Problem, Reading, Unmatched
from methodologies.data.schemas import DATASETS, MERGED_SECURITIES
from methodologies.data.validation import Table, checked, refuse_damaged, typed
from methodologies.phrases import listing

_SECURITIES = DATASETS["securities"]
_PARTIAL = (
    *(replace(each, optional=True, default=None) for each in _SECURITIES.columns),
    Column("identifier", optional=True),
)
_NEEDED = ("name", "ticker", "currency", "domicile", "listing_country")
_MARKET = ("listing_country", "exchange")
_TYPES = {
    **{"preferred": "preferred shares", "unit": "units", "adr": "ADRs", "gdr": "GDRs", "bdr": "BDRs"},
    **{"china_a": "A shares", "china_b": "B shares", "china_h": "H shares"},
}


def _has(value: Any) -> bool:
    return not pd.isna(value) and value not in ("", NO_EXCHANGE)


def _with_market(given: Line) -> Line:
    """A ticker that names a market says more than a country given for the whole file, but less than an exchange."""
    ticker = given.get("ticker", "")
    named = listing_of(ticker)
    if named.country in ("", UNKNOWN) or "exchange" in given or may_be_a_class(ticker) or "currency" not in given:
        return given
    return given | {"listing_country": named.country} | ({"exchange": named.exchange} if named.exchange else {})


class Merge:
    """`placed` gives the security of each row of the file. `latest` is the date of the newest list that is known."""

    def __init__(self, part: Part, reading: Reading, master: Master, latest: pd.Timestamp | None) -> None:
        self.part, self.reading, self.master, self.latest = part, reading, master, latest
        self.placed: dict[int, str] = {}
        self.took_from: set[str] = set()
        self._out: dict[tuple[str, Any], tuple[int, Line]] = {}
        self._notes: dict[str, list[str]] = {}
        self._stated: dict[tuple[str, Any, str], tuple[int, Any]] = {}
        self._untyped: dict[int, str] = {}
        self._companies = Companies(master, reading)
        self._blanks = Blanks(part, reading, master) if isinstance(part, FundPart) else None

    def table(self) -> Table:
        raw = self.part.raw
        refuse_damaged(raw, self.reading)
        cells = pd.DataFrame({column.name: typed(raw, column, self.reading).array for column in _PARTIAL})
        self.reading.require_no_problems()
        records = [
            {str(name): value for name, value in each.items() if _has(value)} for each in cells.to_dict("records")
        ]
        rows = [(int(number), _with_market(given)) for number, given in zip(raw.index, records, strict=True)]
        if not self.part.day:
            # In one long file, a ticker's first holder must be known before its second.
            rows.sort(key=lambda row: row[1].get("date", pd.Timestamp.min))
        self._finder = Finder(self.master, self.reading, (self._row(given) for _, given in rows), "securities")
        # A line whose company is given as another line of the file waits for that one.
        waiting = [row for row in rows if not self._take(*row, last=False)]
        for row in waiting:
            self._take(*row, last=True)
        if self._blanks:
            self._blanks.report()
        self._settle_types()
        self._finder.report()
        self._companies.report()
        for text, names in self._notes.items():
            self.reading.warn(text.format(listing(dict.fromkeys(names), most=8)))
        numbers, lines = [number for number, _ in self._out.values()], [line for _, line in self._out.values()]
        table = checked(MERGED_SECURITIES, pd.DataFrame(lines, numbers, _SECURITIES.names), self.reading)
        return replace(table, dataset=_SECURITIES)

    def _row(self, given: Line) -> Row:
        """A row that only updates may be moving its security, so its market binds only where it has just a ticker."""
        coded = any(name in given for name in ("security_id", *CODES))
        full = self.part.role == "describes" or all(name in given for name in _NEEDED)
        binding = (*IDENTIFIERS, "name", *(_MARKET if full or not coded else ()))
        hints = {name: given[name] for name in (*_MARKET, "currency", "gics") if name in given}
        keys = {name: given[name] for name in binding if name in given}
        keys |= self._blanks.keys(given) if self._blanks else {}
        return Row(keys, hints | ({"country": given["domicile"]} if "domicile" in given else {}), binding=full)

    def _take(self, number: int, given: Line, *, last: bool) -> bool:
        describes, row = self.part.role == "describes", self._row(given)
        day = pd.Timestamp(self.part.day) if self.part.day else given.get("date")
        if not row.written:
            self.reading.add_problems(1, [Problem(number, "", "", "an identifier", "nothing identifies the security")])
            return True
        for code in CODES:
            if code in given and (fault := fault_of(code, given[code])):
                self._note("a code is not valid: {}.", f"the {code.upper()} {given[code]} of {row.shown} {fault}")
        found, label = self._finder.find(row, day), self._finder.label(row)
        if self._blanks and (found.security_id == NEW or not (found.security_id or found.rival)):
            if (whole := self._blanks.filled(number, given)) is None:
                return True
            given = whole
        lacking = [name for name in _NEEDED if name not in given]
        if found.security_id in self.master.lines:
            self.placed[number] = found.security_id
            (self._describe if describes else self._update)(number, found, given, day)
            self._note_company(found.security_id, label)
        elif found.security_id == SKIP:
            self.placed[number] = SKIP
        elif not lacking and (found.security_id == NEW or not found.rival):
            line = self._new_line(given, found.rival, day)
            if not last and not self._companies.is_known(self._companies.answer(line, label)[1]):
                return False
            self.placed[number] = self._create(number, line, label)
            if "type" not in given:
                self._untyped[number] = self.placed[number]
        else:
            cause = found.cause or "no security has it"
            cause += (
                f", and a new one needs {listing(lacking)}" if lacking and not (found.rival and found.cause) else ""
            )
            suggestion = found.rival or self.master.suggestion(row.written, row.keys)
            note_unmatched(self.reading, Unmatched(label, given.get("name", ""), number, 1, cause, suggestion, False))
        if day is not None and self.placed.get(number) in self.master.lines and row.binding:
            self.master.periods.note_listed(self.placed[number], day)
        return True

    def _put(self, number: int, line: Line) -> None:
        self.took_from.add(line.get("source", ""))
        self.master.put(line)
        self._companies.note(line)
        self._out[line["security_id"], str(line["date"])] = (number, line)

    def _note(self, text: str, name: str) -> None:
        self._notes.setdefault(text, []).append(name)

    def _note_company(self, security_id: str, label: str) -> None:
        line = self.master.line(security_id, None)
        if self._companies.answer(line, label)[1] and "source" in line:
            self._note("the option company serves only new securities, so it changes nothing for {}.", label)

    def _new_line(self, given: Line, predecessor: str, day: pd.Timestamp | None) -> Line:
        line: Line = dict.fromkeys(_SECURITIES.names, "") | {"exchange": NO_EXCHANGE, "date": pd.NaT}
        line |= {"designated": None, "receipt_ratio": None, **given, "ticker": as_written(given["ticker"])}
        if predecessor and day is not None and self._follows(predecessor, day):
            line["date"] = day
        ticker = line["ticker"]
        names = (given.get("security_id"), ticker, f"{ticker}.{line['listing_country']}", line["isin"], line["cusip"])
        free = (each for each in names if each and each not in self.master.lines)
        taken = () if "security_id" in given else self.master.companies
        line["security_id"] = next((each for each in free if each not in taken), f"{ticker}.{len(self.master.lines)}")
        return line | {"type": line["type"] or type_of(line)}

    def _follows(self, predecessor: str, day: pd.Timestamp) -> bool:
        """Whether the ticker's other holder had it earlier. If it had it later, their lists tell them apart."""
        periods = self.master.periods
        if (delisted := periods.delisted(predecessor)) and delisted <= day:
            return True
        span = periods.listed(predecessor)
        return span[0] < day if span else self.latest is None or day >= self.latest

    def _create(self, number: int, line: Line, label: str) -> str:
        if not line["company_id"]:
            company = self._companies.of_new(line, label)
            line["company_id"] = company or line["security_id"]
            if company:
                line["gics"] = _finer(self.master.line(next(iter(self.master.companies[company])), None), line["gics"])
        self._put(number, line)
        return str(line["security_id"])

    def _settle_types(self) -> None:
        """Names the types that the file did not state. A long name loses its H, which the company's A shares give."""
        for number, security_id in self._untyped.items():
            line = self.master.line(security_id, None)
            if line["type"] == "common" and line["listing_country"] == "HK" and may_be_cut(line["name"]):
                siblings = self.master.companies[line["company_id"]]
                if any(self.master.line(each, None)["type"] == "china_a" for each in siblings):
                    self._put(number, line := line | {"type": "china_h"})
            if line["type"] != "common":
                self._note(f"read as {_TYPES[line['type']]}: {{}}.", security_id)

    def _describe(self, number: int, found: Found, given: Line, day: pd.Timestamp | None) -> None:
        """Fills blanks and refines GICS. Of all that disagrees, a new name, ticker or code is taken, from its date."""
        security_id = found.security_id
        line = self.master.line(security_id, day)
        filled = {name: value for name, value in given.items() if name in line and not _has(line[name])}
        if day is not None and line["date"] > day and len(self.master.holders(line["ticker"])) > 1:
            # The list shows that it had the ticker before the day that is known.
            filled["date"] = day
        code = given.get("gics", "")
        if code.startswith(line["gics"]):
            filled["gics"] = code
        elif not line["gics"].startswith(code):
            self._note("GICS differs from what is known for {}, and is left as it is.", security_id)
        if given.get("currency", line["currency"]) != line["currency"]:
            self._note("the currency differs from what is known for {}, and is left as it is.", security_id)
        line = line | filled
        self._put(number, line)
        changed = {name: given[name] for name in CODES if given.get(name, line[name]) != line[name]}
        # A mistyped code is no new one.
        changed = {
            name: code for name, code in changed.items() if not fault_of(name, code) or fault_of(name, line[name])
        }
        if own_ticker(line | {"ticker": given.get("ticker", line["ticker"])}) != own_ticker(line):
            changed["ticker"] = as_written(given["ticker"])
        name = given.get("name", "")
        renamed = (
            name and not found.by_ticker and line["exchange"] != "BVMF" and not self.master.is_named(security_id, name)
        )
        newest = max(filter(None, (self.latest, self.master.periods.last_noted(security_id))), default=None)
        if (changed or renamed) and day is not None and (newest is None or day >= newest):
            what = "ticker or code" if changed else "name"
            self._note(f"a new {what} holds from {day.date()} for {{}}.", security_id)
            self._put(number, line | changed | {"date": day, "name": name if renamed else line["name"]})
        elif changed:
            self._note("this older list has another ticker or code for {}; the known one stays.", security_id)

    def _update(self, number: int, found: Found, given: Line, day: pd.Timestamp | None) -> None:
        """With a date, adds a row. With none, corrects the latest row, and fills in earlier ones."""
        security_id = found.security_id
        line = self.master.line(security_id, day)
        values = {name: value for name, value in given.items() if name in line and name not in ("security_id", "date")}
        found_by_ticker = not any(name in given for name in ("security_id", *CODES))
        if found_by_ticker or own_ticker(line | values) == own_ticker(line):
            values.pop("ticker", None)
        for name, value in values.items():
            row, first = self._stated.setdefault((security_id, day, name), (number, value))
            if first != value:
                cause = f"{name} differs from row {row}, which is also about {security_id}"
                self.reading.add_problems(1, [Problem(number, name, str(value), str(first), cause)])
        code = values.pop("gics", "")
        self._put(number, line | values | {"gics": _finer(line, code), "date": line["date"] if day is None else day})
        if not code:
            return
        # GICS is the company's, so its other rows and share classes are refined too.
        for sibling in list(self.master.companies[str((line | values)["company_id"])]):
            for each in list(self.master.lines[sibling]):
                applies = day is None or (pd.notna(each["date"]) and each["date"] >= day)
                if applies and code.startswith(each["gics"]) and code != each["gics"]:
                    self._put(number, each | {"gics": code})


def _finer(line: Line, code: str) -> str:
    """The new code, unless the known one says the same in more digits."""
    return str(line["gics"]) if line["gics"].startswith(code) else code
