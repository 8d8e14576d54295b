"""A file's own columns of exchange, country and currency, which help any layout's rows to find their security."""

import re
from dataclasses import replace

import pandas as pd

from methodologies.data.cells import distinct
from methodologies.data.columns import Dataset
from methodologies.data.currency_units import AMOUNTS
from methodologies.data.identifiers.tickers import listing_of
from methodologies.data.layouts.part import Part
from methodologies.data.layouts.stated_currency import LOCAL, hints_at_currency, stated_currency
from methodologies.data.reading.headers import IDENTIFIERS, column_name
from methodologies.data.reading.names import country_code
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading

# fmt: off
MARKET_COLUMNS = {
    "listing_country": ("listing_country", "country_of_listing", "exchange_country"),
    "exchange": (
        "exchange", "mic", "exchange_code", "exchange_name", "exch", "exch_code", "primary_exchange", "stock_exchange",
        "listing_exchange", "bolsa", "borse", "boerse", "bourse",
    ),
    "country": ("country", "country_code", "domicile", "country_of_domicile", "location", "land", "pais", "pays"),
    "currency": (
        "currency", "ccy", "crncy", "currency_code", "local_currency", "market_currency", "trading_currency",
        "price_currency", "quote_currency", "moeda", "moneda", "wahrung", "devise", "통화",
    ),
}
# fmt: on
"""The headers of each. A `country` may be the market's or the domicile."""
_VENUES = ("market", "venue", "trading_venue", "marketplace", "listing", "borsa", "handelsplatz", "borsenplatz")
_VENDOR_TICKER = re.compile(r"(ric|reuters|bbg|bloomberg|yahoo)(_(code|ticker|symbol))?")


def with_markets(parts: list[Part], sheet: Sheet, reading: Reading) -> list[Part]:
    """Adds the columns that the layout left, to the parts whose rows have an identifier but no id.

    Prices and actions take their currency in any case, from a column or from an option that names the file.
    """
    unread = [at for at in range(len(sheet.headers)) if not sheet.is_read(at)]
    names = {at: reading.answers.get(sheet.keys[at]) or column_name(sheet.headers[at]) for at in unread}
    parts = list(parts)
    for name, headers in MARKET_COLUMNS.items():
        found = [at for header in headers for at in unread if names[at] == header]
        at = min(found, key=lambda at: sheet.keys[at] not in reading.answers, default=None)
        for place, part in enumerate(parts):
            is_money = name == "currency" and _has_amounts(part.dataset)
            if name in part.raw or not (_needs_market(part) or (is_money and part.role != "follows")):
                continue
            if at is not None:
                parts[place] = _with(part, name, sheet.column(at, name))
            elif is_money and name in reading.named and reading.heed(name) not in ("", LOCAL):
                parts[place] = _with(part, name, reading.answers[name])
            elif is_money and (stated := stated_currency(sheet, reading)) is not None:
                parts[place] = _with(part, name, stated)
    return _with_venues(parts, sheet, reading)


def _with(part: Part, name: str, cells: "pd.Series[str] | str") -> Part:
    if isinstance(cells, str):
        return replace(part, raw=part.raw.assign(**{name: cells}))
    cells = cells if cells.index.equals(part.raw.index) else cells.reindex(part.raw.index)
    return replace(part, raw=part.raw.assign(**{name: cells.array}))


def _with_venues(parts: list[Part], sheet: Sheet, reading: Reading) -> list[Part]:
    """Quotes belong to one market, so they also heed a vendor's ticker beside their own, or a vaguer header."""
    for at, header in enumerate(sheet.names):
        if sheet.read.get(at, "identifier") != "identifier" or sheet.keys[at] in reading.answers:
            continue
        if header not in _VENUES and not _VENDOR_TICKER.fullmatch(header):
            continue
        codes, text = distinct(sheet.cells.iloc[:, at])
        if header not in _VENUES:
            name, text = "listing_country", text.map(lambda ticker: listing_of(ticker).country)
        else:
            is_countries = all(re.fullmatch("([A-Z]{2})?", country_code(each)) for each in text)
            name = "country" if is_countries else "exchange"
        for place, part in enumerate(parts):
            is_open = not {name, "exchange"}.intersection(part.raw) and (header in _VENUES or "ticker" in part.raw)
            if is_open and _has_amounts(part.dataset) and _needs_market(part):
                sheet.mark_read([at], name)
                parts[place] = _with(part, name, pd.Series(text.array.take(codes), sheet.cells.index))
    return parts


def states_currency(sheet: Sheet, dataset: Dataset) -> bool:
    return _has_amounts(dataset) and (any(map(sheet.has, MARKET_COLUMNS["currency"])) or hints_at_currency(sheet))


def _has_amounts(dataset: Dataset) -> bool:
    return bool(set(AMOUNTS).intersection(dataset.names))


def _needs_market(part: Part) -> bool:
    found = part.dataset.name != "securities" and any(name in part.raw for name in IDENTIFIERS)
    return found and not {"security_id", "company_id"}.intersection(part.raw, part.dataset.names)
