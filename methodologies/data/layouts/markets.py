"""A file's own columns of exchange, country and currency, which help any layout's rows to find their security."""

from dataclasses import replace

from methodologies.data.columns import Dataset
from methodologies.data.currency_units import AMOUNTS
from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS, column_name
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
            if at is None and is_money and name in reading.named:
                parts[place] = replace(part, raw=part.raw.assign(currency=reading.heed(name)))
            elif at is not None:
                cells = sheet.column(at, name)
                cells = cells if cells.index.equals(part.raw.index) else cells.reindex(part.raw.index)
                parts[place] = replace(part, raw=part.raw.assign(**{name: cells.array}))
    return parts


def states_currency(sheet: Sheet, dataset: Dataset) -> bool:
    return _has_amounts(dataset) and any(map(sheet.has, MARKET_COLUMNS["currency"]))


def _has_amounts(dataset: Dataset) -> bool:
    return bool(set(AMOUNTS).intersection(dataset.names))


def _needs_market(part: Part) -> bool:
    found = part.dataset.name != "securities" and any(name in part.raw for name in IDENTIFIERS)
    return found and not {"security_id", "company_id"}.intersection(part.raw, part.dataset.names)
