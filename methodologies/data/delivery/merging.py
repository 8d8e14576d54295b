"""Rows that say only part of what a security is, merged into what is known of it."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from methodologies.data.columns import Column
from methodologies.data.delivery.master import CODES, NEW, SKIP, Line, Master, own_ticker
from methodologies.data.delivery.matching import note_unmatched, resolved, shown
from methodologies.data.identifiers import as_written
from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS, column_name
from methodologies.data.reading.names import NO_EXCHANGE
from methodologies.data.reading.state import Problem, Reading, Unmatched
from methodologies.data.schemas import DATASETS, MERGED_SECURITIES
from methodologies.data.validation import Table, checked, typed
from methodologies.phrases import listing

_SECURITIES = DATASETS["securities"]
_PARTIAL = (
    *(replace(each, optional=True, default=None) for each in _SECURITIES.columns),
    Column("identifier", optional=True),
)
_NEEDED = ("name", "ticker", "currency", "domicile", "listing_country")
_CLASS = re.compile(r"_((class|cl|series)(_[a-z])?|pref|preferred|non_voting)$")


def _has(value: Any) -> bool:
    return not pd.isna(value) and value not in ("", NO_EXCHANGE)


def _issuers(line: Line) -> list[str]:
    """What the share classes of one company have in common."""
    cusip = line["cusip"] or (line["isin"][2:11] if line["isin"].startswith(("US", "CA")) else "")
    name = column_name(line["name"])
    while _CLASS.search(name):
        name = _CLASS.sub("", name)
    if line["exchange"] == "BVMF":
        # B3 cuts names to twelve letters, and gives each issuer a four-letter code.
        return [f"B3 {line['ticker'][:4]}"]
    return [f"name {line['domicile']} {name}", *([f"CUSIP {cusip[:6]}"] if cusip[:1].isdigit() else [])]


class Merge:
    """`placed` gives the security of each row of the file. `latest` is the date of the newest list that is known."""

    def __init__(self, part: Part, reading: Reading, master: Master, latest: pd.Timestamp | None) -> None:
        self.part, self.reading, self.master, self.latest = part, reading, master, latest
        self.placed: dict[int, str] = {}
        self.took_from: set[str] = set()
        self._out: dict[tuple[str, Any], tuple[int, Line]] = {}
        self._notes: dict[str, list[str]] = {}
        self._stated: dict[tuple[str, Any, str], tuple[int, Any]] = {}
        self._companies = {
            issuer: lines[-1]["company_id"] for lines in master.lines.values() for issuer in _issuers(lines[-1])
        }

    def table(self) -> Table:
        raw = self.part.raw
        given = pd.DataFrame({column.name: typed(raw, column, self.reading).array for column in _PARTIAL})
        self.reading.require_no_problems()
        for number, record in zip(raw.index, given.to_dict("records"), strict=True):
            self._take(int(number), {str(name): value for name, value in record.items() if _has(value)})
        for text, names in self._notes.items():
            self.reading.warn(text.format(listing(dict.fromkeys(names), most=8)))
        numbers, lines = [number for number, _ in self._out.values()], [line for _, line in self._out.values()]
        table = checked(MERGED_SECURITIES, pd.DataFrame(lines, numbers, _SECURITIES.names), self.reading)
        return replace(table, dataset=_SECURITIES)

    def _take(self, number: int, given: Line) -> None:
        describes = self.part.role == "describes"
        day = pd.Timestamp(self.part.day) if self.part.day else given.get("date")
        narrowing = ("listing_country", "exchange") if describes else ()
        keys = {name: given[name] for name in (*IDENTIFIERS, *narrowing) if name in given}
        if not shown(keys):
            self.reading.add_problems(1, [Problem(number, "", "", "an identifier", "nothing identifies the security")])
            return
        found = resolved(self.master, self.reading, keys, day)
        lacking = [name for name in _NEEDED if name not in given]
        if found.security_id in self.master.lines:
            self.placed[number] = found.security_id
            (self._describe if describes else self._update)(number, found.security_id, given, day)
        elif found.security_id == SKIP:
            self.placed[number] = SKIP
        elif not lacking and (found.security_id == NEW or not found.rival):
            self.placed[number] = self._create(number, given)
        else:
            cause = found.cause if found.rival else f"no security has it, and a new one needs {listing(lacking)}"
            suggestion = found.rival or self.master.suggestion(shown(keys))
            note_unmatched(
                self.reading, Unmatched(shown(keys), given.get("name", ""), number, 1, cause, suggestion, False)
            )

    def _put(self, number: int, line: Line) -> None:
        self.took_from.add(line.get("source", ""))
        self.master.put(line)
        for issuer in _issuers(line):
            self._companies.setdefault(issuer, line["company_id"])
        self._out[line["security_id"], str(line["date"])] = (number, line)

    def _note(self, text: str, name: str) -> None:
        self._notes.setdefault(text, []).append(name)

    def _create(self, number: int, given: Line) -> str:
        line: Line = dict.fromkeys(_SECURITIES.names, "") | {"exchange": NO_EXCHANGE, "type": "common"}
        line |= {
            "date": pd.NaT,
            "designated": None,
            "receipt_ratio": None,
            **given,
            "ticker": as_written(given["ticker"]),
        }
        ticker = line["ticker"]
        names = (given.get("security_id"), ticker, f"{ticker}.{line['listing_country']}", line["isin"], line["cusip"])
        free = (each for each in names if each and each not in self.master.lines)
        taken = () if "security_id" in given else self.master.companies
        line["security_id"] = next((each for each in free if each not in taken), f"{ticker}.{len(self.master.lines)}")
        if "company_id" not in given:
            company = next((self._companies[each] for each in _issuers(line) if each in self._companies), None)
            line["company_id"] = company or line["security_id"]
            if company:
                self._note("read as share classes of one company: {}.", f"{line['security_id']} with {company}")
                line["gics"] = _finer(self.master.line(next(iter(self.master.companies[company])), None), line["gics"])
        self._put(number, line)
        return str(line["security_id"])

    def _describe(self, number: int, security_id: str, given: Line, day: pd.Timestamp | None) -> None:
        """Fills blanks and refines GICS. Of all that disagrees, only a new ticker or code is taken, from its date."""
        line = self.master.line(security_id, day)
        filled = {name: value for name, value in given.items() if name in line and not _has(line[name])}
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
        if own_ticker(line | {"ticker": given.get("ticker", line["ticker"])}) != own_ticker(line):
            changed["ticker"] = as_written(given["ticker"])
        if changed and day is not None and (self.latest is None or day >= self.latest):
            self._note(f"a new ticker or code holds from {day.date()} for {{}}.", security_id)
            self._put(number, line | changed | {"date": day})
        elif changed:
            self._note("this older list has another ticker or code for {}; the known one stays.", security_id)

    def _update(self, number: int, security_id: str, given: Line, day: pd.Timestamp | None) -> None:
        """With a date, adds a row. With none, corrects the latest row, and fills in earlier ones."""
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
