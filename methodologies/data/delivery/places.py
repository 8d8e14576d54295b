"""The market that a row names, by its identifier or in columns of its own, and the lines that are on it."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from methodologies.data.identifiers.markets import COUNTRIES, MARKS, OWN_TICKERS
from methodologies.data.identifiers.tickers import Listing, as_written
from methodologies.data.reading.names import EXCHANGE_COUNTRIES, NO_EXCHANGE, country_code, exchange_code

_Line = Mapping[str, Any]
# Yahoo's codes for exchanges.
# fmt: off
_EXCHANGES = {
    "NYQ": "XNYS", "NMS": "XNAS", "NGM": "XNAS", "NCM": "XNAS", "NASDAQGS": "XNAS", "NASDAQGM": "XNAS", "AMEX": "XASE",
    "ASE": "XASE", "PCX": "ARCX", "TOR": "XTSE", "GER": "XETR", "ETR": "XETR", "FRA": "XFRA", "FRANKFURT": "XFRA",
    "PAR": "XPAR", "AMS": "XAMS", "MIL": "XMIL", "EBS": "XSWX", "SIX": "XSWX", "LON": "XLON", "JPX": "XTKS",
    "HKG": "XHKG", "HKEX": "XHKG", "KSC": "XKRX", "SHH": "XSHG", "SHZ": "XSHE", "NSI": "XNSE", "SAO": "BVMF",
}
# fmt: on
_SAME_MONEY = {"GBX": "GBP", "ZAC": "ZAR", "ZAX": "ZAR", "ILA": "ILS", "KWF": "KWD", "CNH": "CNY", "USX": "USD"}
_MAY_BE_A_CLASS = re.compile(r"(\.V|\.PR| SE| UN)$")


class Place(NamedTuple):
    """What a line must have. `either` is a country that is its market's or its domicile. Blank says nothing."""

    country: str = ""
    exchange: str = ""
    either: str = ""
    currency: str = ""

    def holds(self, line: _Line) -> bool:
        """An exchange of the right country will do, unless it gives out its own tickers."""
        if self.exchange in OWN_TICKERS and line["exchange"] in OWN_TICKERS and self.exchange != line["exchange"]:
            return False
        return (
            self.country in ("", line["listing_country"])
            and self.either in ("", line["listing_country"], line["domicile"])
            and self.currency in ("", _money(line["currency"]))
        )

    @property
    def name(self) -> str:
        """The shortest word that tells this market from others."""
        return self.exchange if self.exchange in OWN_TICKERS else self.country or self.either or self.currency

    def __str__(self) -> str:
        return " and ".join(filter(None, dict.fromkeys((self.name, self.either, self.currency))))


def place_named(listing: Listing) -> Place:
    return Place(listing.country, listing.exchange)


def place_in(cells: Mapping[str, str]) -> Place:
    """From a row's `listing_country`, `exchange`, `country` and `currency`. What is not understood says nothing."""
    return _place(*(cells.get(name, "") for name in ("listing_country", "exchange", "country", "currency")))


@lru_cache(maxsize=1 << 12)
def _place(listing_country: str, exchange: str, country: str, currency: str) -> Place:
    mic = _EXCHANGES.get(exchange.upper()) or (exchange_code(exchange) if exchange else "")
    host = EXCHANGE_COUNTRIES.get(mic) or COUNTRIES.get(mic, "")
    if not host and exchange.upper() in MARKS:
        host, mic = MARKS[exchange.upper()]
    mic = mic if re.fullmatch("[A-Z0-9]{4}", mic) and mic != NO_EXCHANGE else ""
    money = _money(currency) if re.fullmatch("[A-Za-z]{3}", currency) and currency.upper() != "NAN" else ""
    return Place(_country(listing_country) or host, mic, _country(country), money)


def _country(text: str) -> str:
    code = country_code(text) if text else ""
    return code if re.fullmatch("[A-Z]{2}", code) else ""


def _money(currency: str) -> str:
    """Pence and pounds are one currency here, because both are quotes of the same line."""
    return _SAME_MONEY.get(currency.upper(), currency.upper())


def may_be_a_class(ticker: str) -> bool:
    """Whether the mark of a market is also a common ending of tickers: MKC.V in New York, NDA SE in Stockholm."""
    return _MAY_BE_A_CLASS.search(ticker) is not None


def is_own_ticker(line: _Line, ticker: str) -> bool:
    """Whether the line itself is written so, in which case what looks like a market is part of its ticker."""
    own, other = as_written(line["ticker"]).upper(), as_written(ticker).upper()
    return re.split("[-./ ]", own) == re.split("[-./ ]", other) if may_be_a_class(ticker) else own == other
