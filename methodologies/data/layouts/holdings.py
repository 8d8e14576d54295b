"""The holdings of iShares and SPDR funds, as securities, a membership list and float shares."""

import re
from dataclasses import replace

import pandas as pd

from methodologies.data.layouts.part import Part, constituent_parts, figures, offer_date, offer_universes
from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.names import EXCHANGE_COUNTRIES, NO_EXCHANGE, exchange_code, gics_code
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading
from methodologies.errors import DataError
from methodologies.phrases import counted, listing

_S_AND_P_500 = r"^(iShares Core S&P 500 ETF|Ticker Symbol: (SPY|SPLG|SPYM))$"
_SHARES = {"held": "Use the fund's share counts", "none": "Load no shares"}
_SHARE_COLUMNS = ("quantity", "shares", "shares_held")


def is_ishares(sheet: Sheet) -> bool:
    named = sheet.has("ticker") or sheet.has("issuer_ticker")
    return named and sheet.has("name", "asset_class", "market_value", "location", "exchange")


def is_spdr(sheet: Sheet) -> bool:
    return sheet.has("name", "ticker", "identifier", "shares_held", "local_currency")


def ishares(sheet: Sheet, reading: Reading) -> list[Part]:
    unlisted = sheet.text("exchange").str.upper().str.startswith("NO MARKET")
    sheet = _equities(sheet, reading, (sheet.text("asset_class").str.lower() == "equity") & ~unlisted)
    exchanges = sheet.text("exchange").map(exchange_code)
    strange = ~exchanges.str.fullmatch("[A-Z0-9]{4}")
    if strange.any():
        names = listing(exchanges[strange].unique(), most=3)
        reading.warn(f"no MIC is known for {names}, so the listing country is the location.", exchanges.index[strange])
    cusips = sheet.text("cusip")
    lines = pd.DataFrame(
        {
            "ticker": sheet.text("ticker", "issuer_ticker"),
            "name": sheet.text("name"),
            "isin": _given(sheet.text("isin")),
            # Where there is no CUSIP, iShares writes S and the SEDOL.
            "cusip": _given(cusips).mask(cusips.str.slice(0, 8) == "S" + sheet.text("sedol"), ""),
            "sedol": _given(sheet.text("sedol")),
            "currency": sheet.text("market_currency", "currency"),
            "domicile": sheet.text("location"),
            "listing_country": exchanges.map(EXCHANGE_COUNTRIES).fillna(sheet.text("location")),
            "exchange": exchanges.mask(strange, NO_EXCHANGE),
            "gics": _sectors(sheet),
        }
    )
    return _parts(sheet, reading, lines)


def spdr(sheet: Sheet, reading: Reading) -> list[Part]:
    tickers = _given(sheet.text("ticker"))
    cash = tickers.str.startswith("CASH_") | sheet.text("identifier").str.match("999[A-Z]{3}|CASH")
    sheet = _equities(sheet, reading, (tickers != "") & ~cash)
    text = "the file names no countries. In which one are its new securities listed and domiciled?"
    country = reading.offer(Question("country", "Country", text, example="US"), "US" if _is_sp500(sheet) else None)
    identifiers = sheet.text("identifier")
    lines = pd.DataFrame(
        {
            "ticker": sheet.text("ticker"),
            "name": sheet.text("name"),
            "cusip": identifiers.where(identifiers.str.fullmatch("[0-9A-Z]{9}|[0-9]{6,8}"), ""),
            "sedol": _given(sheet.text("sedol")),
            "currency": sheet.text("local_currency"),
            "domicile": country,
            "listing_country": country,
            "gics": _sectors(sheet),
        }
    )
    return _parts(sheet, reading, lines)


def _given(text: "pd.Series[str]") -> "pd.Series[str]":
    return text.mask(text.isin(["-", "--"]), "")


def _sectors(sheet: Sheet) -> "pd.Series[str]":
    codes = sheet.text("sector").map(lambda name: gics_code(name, 2))
    return codes.where(codes.str.isdigit(), "")


def _is_sp500(sheet: Sheet) -> bool:
    return re.search(_S_AND_P_500, sheet.title, re.MULTILINE) is not None


def _equities(sheet: Sheet, reading: Reading, kept: "pd.Series[bool]") -> Sheet:
    if not kept.any():
        raise DataError(f"{reading.name}: the fund holds no listed equity.")
    if not kept.all():
        names = listing(sheet.text("name")[~kept], most=3)
        text = f"{counted(int((~kept).sum()), 'row')} with no listed equity left out: {names}."
        reading.warn(text, kept.index[~kept])
    return replace(sheet, cells=sheet.cells[kept])


def _parts(sheet: Sheet, reading: Reading, lines: pd.DataFrame) -> list[Part]:
    stated = re.search(r"as of:? (.+)", sheet.title, re.IGNORECASE)
    day = offer_date(reading, certain_date(stated[1].strip()) if stated else None)
    universes = offer_universes(reading, "sp500" if _is_sp500(sheet) else None)
    text = "a fund's share counts stand for float shares only if it holds its index uncapped, by float market cap."
    basis = reading.offer(Question("shares", "Float shares", text, _SHARES), "held" if _is_sp500(sheet) else None)
    total = ""
    if sheet.has("market_value"):
        text = (
            "the index's whole float market cap, in the fund's currency, scales the fund's share counts to the float."
        )
        total = reading.offer(Question("float_market_cap", "Float market cap of the index", text), "")
    reading.require_answers()
    weights = figures(sheet, reading, "weight_pct", "weight").sum()
    if 0 < weights < 95:
        reading.warn(f"the equities' weights add up to {weights:.1f}%. The file may be cut short.")
    if basis == "none":
        return constituent_parts(lines, day, universes, None)
    shares = figures(sheet, reading, *_SHARE_COLUMNS, required=True)
    if total:
        if not re.fullmatch(r"[1-9]\d*(\.\d+)?([eE]\+?\d\d?)?", total):
            raise DataError(f"{reading.name}: float_market_cap is {total!r}; expected a number such as 51.2e12.")
        shares = shares * (float(total) / figures(sheet, reading, "market_value", required=True).sum())
    else:
        reading.warn("shares are the fund's own, with an IWF of 1. They give weights, but not true market caps.")
    parts = constituent_parts(lines, day, universes, shares)
    parts[-1].relative = not total
    return parts
