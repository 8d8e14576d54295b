"""What a fund's holdings leave open until it is known which security each row is."""

from collections import defaultdict

import pandas as pd

from methodologies.data.delivery.master import CODES, Line, Master
from methodologies.data.delivery.places import may_be_a_class
from methodologies.data.identifiers.names import read_name
from methodologies.data.identifiers.tickers import UNKNOWN, listing_of, ticker_key
from methodologies.data.layouts.holdings import FundPart
from methodologies.data.layouts.holdings.currencies import currency_in, onshore
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.names import country_code, currency_code
from methodologies.data.reading.state import Question, Reading
from methodologies.errors import DataError
from methodologies.phrases import listing

LOCAL = "local"
_MOST_FIELDS = 20
"""Up to this many, the page has a field for each new security."""
_ByName = dict[tuple[str, ...], list[Line]]
_BY_NAME = {"same": "They are the known securities", "new": "They are new"}


class Blanks:
    """Finds the securities of rows that name no market, and fills in what a new one needs. Known ones need nothing."""

    def __init__(self, part: FundPart, reading: Reading, master: Master) -> None:
        self.part, self.reading, self.master = part, reading, master
        self.day = pd.Timestamp(part.day) if part.day else None
        self._notes: dict[str, dict[int, str]] = defaultdict(dict)
        self._open: dict[str, dict[int, str]] = defaultdict(dict)
        self._namesakes: dict[str, None] = {}
        self._needed: dict[str, str] = {}
        self._claimed: dict[str, str] = {}
        self._without_isin: _ByName = defaultdict(list)
        self._without_ticker: _ByName = defaultdict(list)
        lacks_tickers = (part.raw["ticker"] == "").any()
        for line in (master.line(each, None) for each in master.lines):
            if any(line["ticker"] == line[code] for code in CODES):
                self._without_ticker[read_name(line["name"]).words].append(line)
            elif lacks_tickers and not line["isin"]:
                self._without_isin[read_name(line["name"]).words].append(line)

    def keys(self, given: Line) -> dict[str, str]:
        """What else must hold of the row's security. A ticker alone may be another company's in another country."""
        codes = {name: given[name] for name in CODES if name in given}
        if codes and ((found := self.master.find(codes, self.day)).security_id or found.rival):
            return {}
        if "ticker" not in given:
            return self._by_name(given, self._without_isin)
        if self._without_ticker and (same := self._by_name(given, self._without_ticker)):
            return same
        if "listing_country" in given:
            return {}
        market = {"currency": given.get("currency"), "country": given.get("domicile")}
        if market["currency"] not in (None, "EUR"):
            del market["country"]
        return {name: value for name, value in market.items() if value}

    def _by_name(self, given: Line, known_lines: _ByName) -> dict[str, str]:
        """A security that is known only by its ticker would otherwise come in again by its ISIN, or the reverse."""
        name = read_name(given.get("name", ""))
        alike = [
            line
            for line in known_lines.get(name.words, ())
            if given.get("currency", line["currency"]) == line["currency"]
            and given.get("listing_country", line["listing_country"]) == line["listing_country"]
            and not any(code in given and line[code] for code in CODES)
            and (known := read_name(line["name"])).marks == name.marks
            and (known.letter == name.letter or not (known.letter and name.letter))
        ]
        if len(alike) != 1 or f"match.{ticker_key(_shown(given))}" in self.reading.answers:
            return {}
        if "ticker" in given and any(
            self.master.line(each, self.day)["listing_country"] == alike[0]["listing_country"]
            for each in self.master.holders(given["ticker"])
        ):
            return {}
        # Two lines of the file that have one name cannot both be the known one.
        if self._claimed.setdefault(alike[0]["security_id"], _shown(given)) != _shown(given):
            return {}
        self._namesakes[f"{_shown(given)} ({given['name']}) as {alike[0]['security_id']}"] = None
        return {"security_id": alike[0]["security_id"]} if self.reading.answers.get("by_name") != "new" else {}

    def _offer_names(self) -> None:
        if self._namesakes:
            told = listing(self._namesakes, most=20)
            text = (
                f"only the name speaks for reading {told}. Are these the same? The option match decides a single one."
            )
            if self.reading.offer(Question("by_name", "Securities with the same name", text, _BY_NAME)) == "same":
                self.reading.warn(f"the name alone is the reason for reading {told}.")

    def filled(self, number: int, given: Line) -> Line | None:
        """The row of a new security, or None while it waits for an answer."""
        shown = _shown(given)
        line = {"name": shown, "ticker": shown} | given
        if "ticker" not in given:
            self._notes["the file has no ticker for the new {}, so the code stands for it."][number] = shown
        answered = self._answer("country", shown) if "domicile" not in given else ""
        home = given.get("domicile") or answered or _country_of(given.get("isin", ""))
        named = "" if may_be_a_class(line["ticker"]) else listing_of(line["ticker"]).country
        stated = given.get("listing_country") or (named if named != UNKNOWN else "")
        if home and not stated and _is_adr(line) and given.get("currency", "USD") == "USD":
            stated = "US"
        currency = given.get("currency") or self._currency(number, shown, stated or answered, home)
        market = stated or _market_of(currency, home, given.get("isin", "")) or self._answer("country", shown)
        line |= {"currency": currency, "listing_country": market, "domicile": home or stated}
        for option, known in (("country", line["domicile"] and (market or not currency)), ("currency", currency)):
            if not known:
                self._open[option][number] = f"{shown} ({line['name']})"
        if not all((currency, market, line["domicile"])):
            return None
        if not stated and market != answered:
            text = "the file names no market for the new {}; it is taken from the currency and the country."
            self._notes[text][number] = f"{shown} ({market})"
        if "domicile" not in given and not answered:
            text = "the file names no domicile for the new {}; it is taken from the ISIN or the market."
            self._notes[text][number] = f"{shown} ({line['domicile']})"
        return line

    def _answer(self, option: str, shown: str) -> str:
        """That for the one security, or else that for the file."""
        own = f"{option}.{column_name(shown)}"
        self._needed[own] = f"{option.capitalize()} of {shown}"
        key = own if self.reading.heed(own) else option
        answer = self.reading.answers.get(key) or (self.part.country if option == "country" else "")
        code = country_code(answer) if option == "country" else answer if answer == LOCAL else currency_code(answer)
        if answer and code != LOCAL and not (code.isupper() and len(code) == (2 if option == "country" else 3)):
            example = "US" if option == "country" else f"USD, or {LOCAL}"
            raise DataError(f"{self.reading.name}: the option {key} is {answer!r}; expected a code such as {example}.")
        if answer and key == option:
            self.reading.offer(self._question(option, {}), answer)
        return code

    def _currency(self, number: int, shown: str, market: str, home: str) -> str:
        """A company's country may not be that of its market, so it gives the currency only on request, or in the US."""
        answer, doubted = self._answer("currency", shown), self.part.raw.at[number, "doubted_currency"]
        if answer and answer != LOCAL:
            return answer
        if not answer and (doubted or not (market or home == "US")):
            # Once the country is given, the currency may follow from it.
            return ""
        if currency := currency_in(market or home):
            text = "the file does not give the currency of the new {}; it is taken from the country."
            self._notes[text][number] = f"{shown} ({currency})"
        return currency

    def _question(self, option: str, rows: dict[int, str]) -> Question:
        new = f"the new {listing(rows.values(), most=5)}" if rows else "its new securities"
        single = f" For a single one, the option is {option}.IDENTIFIER."
        first = next(iter(rows), None)
        if option == "country":
            text = f"the file does not say where {new} {'is' if len(rows) == 1 else 'are'} listed and domiciled."
            return Question(option, "Country", text + single, row=first, example="US")
        doubted = self.part.raw["doubted_currency"][first] if first else ""
        text = f"the file does not give the currency of {new}."
        if doubted:
            text = f"the file gives {doubted} throughout, which may be the fund's currency and not that of {new}."
        text += f" Answer with a currency, or with {LOCAL} for that of each one's country."
        return Question(option, "Currency", text + single, row=first, likely=(LOCAL, str(doubted or "USD")))

    def report(self) -> None:
        """Warns of what was presumed, and stops for what must be asked."""
        for text, rows in self._notes.items():
            self.reading.warn(text.format(listing(dict.fromkeys(rows.values()), most=8)), rows)
        self._offer_names()
        if 1 < len(self._needed) <= _MOST_FIELDS:
            for key, label in self._needed.items():
                self.reading.offer(Question(key, label, "this comes before the answer for the whole file."), "")
        unplaced = self._open.get("country", {})
        for option, rows in self._open.items():
            # The country, once given, settles the currency too.
            rows = {row: name for row, name in rows.items() if option == "country" or row not in unplaced}
            if rows:
                self.reading.asked[option] = (self._question(option, rows), None)
        self.reading.require_answers()


def _shown(given: Line) -> str:
    return str(next(given[name] for name in ("ticker", *CODES) if name in given))


def _is_adr(line: Line) -> bool:
    """Such a receipt trades in the US, wherever its company is."""
    return line.get("type") == "adr" or line["name"].upper().endswith((" ADR", " ADS"))


def _country_of(isin: str) -> str:
    """Blank for a prefix that is no country's, such as XS."""
    return isin[:2] if currency_in(isin[:2]) else ""


def _market_of(currency: str, home: str, isin: str) -> str:
    """The country in which a stock that is priced in this currency is most likely listed."""
    countries = (home, isin[:2], currency[:2]) if currency == "EUR" else (currency[:2], home)
    return next(
        (each for each in countries if each != "EU" and currency and currency_in(each) == onshore(currency)), ""
    )


def added_up(rows: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """One row for each security of a list or of its shares, with the shares of all its lots."""
    key = [name for name in ("universe", "security_id") if name in rows]
    lots = rows[rows.duplicated(key, keep=False)]
    if lots.empty:
        return rows
    told = listing(lots["security_id"].unique(), most=20)
    reading.warn(f"several rows are lots of one security, and add up: {told}.", lots.index)
    if "shares" in rows:
        rows = rows.assign(shares=rows.groupby(key)["shares"].transform("sum"))
    return rows[~rows.duplicated(key)]
