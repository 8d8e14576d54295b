"""FX rates with a column for each currency or pair, on any base, such as the European Central Bank's."""

import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from babel.numbers import list_currencies

from methodologies.data.columns import Column, Kind
from methodologies.data.layouts import wide
from methodologies.data.layouts.mapped import dataset_in_name
from methodologies.data.layouts.part import Part, days
from methodologies.data.reading import limits
from methodologies.data.reading.archives import inner_name
from methodologies.data.reading.headers import column_name, synonyms
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.stacked import DATE_HEADERS, ticker_and_field
from methodologies.data.reading.state import Question, Reading, place
from methodologies.data.schemas import CLOSES, DATASETS
from methodologies.data.validation import typed
from methodologies.errors import DataError
from methodologies.phrases import listing

_FX = DATASETS["fx"]
_CURRENCY = next(each for each in _FX.columns if each.name == "currency")
_DATES = ("", "time_period", *DATE_HEADERS, *synonyms(_FX, "date"))
_RATE_FIELDS = ("close", "px_last", "last_price")
_MAJOR = {"USD", "EUR", "JPY", "GBP", "CHF"}
# A unit of these has always been worth more than a dollar, or less than a third of one.
_ABOVE_A_DOLLAR = {"GBP", "KWD", "BHD", "OMR", "JOD"}
_FAR_BELOW_A_DOLLAR = {
    *("JPY", "KRW", "INR", "IDR", "CLP", "COP", "HUF", "CZK", "SEK", "NOK", "DKK", "HKD", "CNY", "TWD", "THB"),
    *("PHP", "ISK", "VND"),
}
# Central banks quote some of those by the hundred, which would put a dollar at less than this.
_LEAST_FOR_A_DOLLAR = {"JPY": 10, "KRW": 50, "HUF": 10, "IDR": 300, "INR": 3, "ISK": 5, "CLP": 20, "COP": 50}
_BASES = ("base", "base_currency", "base_ccy", "from", "from_currency", "source_currency")
_QUOTED = ("currency", "quote", "quote_currency", "target", "target_currency", "to", "to_currency", "symbol")
_RATES = ("rate", "exchange_rate", "fx_rate", "value", "close")
_BASE_WORDS = {"euro": "EUR", "pound": "GBP", "sterling": "GBP"}
# Dealers quote these in dollars, and all others as units for a dollar.
_QUOTED_IN_DOLLARS = {"EUR", "GBP", "AUD", "NZD"}
_QUOTES = {
    "per_base": "Units of each currency for one of the base",
    "in_base": "The price of one unit of each currency, in the base",
    "market": "As dealers quote them: EUR, GBP, AUD and NZD in dollars, and the others for one dollar",
}


class _Pair(NamedTuple):
    """A column gives the units of `currency` that one `base` buys. The base is blank if the header has none."""

    currency: str
    base: str = ""


@cache
def _currencies() -> set[str]:
    return {*list_currencies(), "CNH"}


def _pair(header: str) -> _Pair | None:
    symbol = (ticker_and_field(header) or [header])[0].strip()
    symbol = symbol.upper() if symbol.islower() else symbol
    if found := re.search(r"EXR\.D\.([A-Z]{3})\.([A-Z]{3})\.|^([A-Z]{3}) per ([A-Z]{3})$", symbol):
        pair = _Pair(found[1] or found[3], found[2] or found[4])
    elif found := re.fullmatch(r"(?:FX)?([A-Z]{3})[/_-]?([A-Z]{3})(?:=X?| (?:\w+ )?Curncy)?", symbol):
        pair = _Pair(found[2], found[1])
    elif found := re.fullmatch(r"([A-Z]{3})(=X|=| (?:\w+ )?Curncy)", symbol):
        in_dollars = found[1] in _QUOTED_IN_DOLLARS and found[2] != "=X"
        pair = _Pair("USD", found[1]) if in_dollars else _Pair(found[1], "USD")
    else:
        pair = _Pair(symbol)
    return pair if pair.currency in _currencies() and pair.base in {"", *_currencies()} else None


def _columns(sheet: Sheet) -> tuple[int | None, dict[int, _Pair]]:
    """The position of the dates, and the pair in each column of rates."""
    dates_at = next((at for at, name in enumerate(sheet.names) if name in _DATES), None)
    pairs = {}
    for at, header in enumerate(sheet.headers):
        both = ticker_and_field(header)
        header = sheet.mapped.get(sheet.places[at], header)
        if at != dates_at and (not both or column_name(both[1]) in _RATE_FIELDS) and (pair := _pair(header)):
            pairs[at] = pair
    return dates_at, pairs


def is_rates(sheet: Sheet) -> bool:
    """ALL and TOP are tickers as well as currencies, so a table of codes needs a major currency among them."""
    if _is_long(sheet):
        return True
    dates_at, pairs = _columns(sheet)
    known = (*_DATES, *_BASES)
    others = [header for at, header in enumerate(sheet.headers) if sheet.names[at] not in known and at not in pairs]
    strange = [header for header in others if not _pair((ticker_and_field(header) or [header])[0])]
    is_evident = any(pair.base or pair.currency in _MAJOR for pair in pairs.values())
    return dates_at is not None and is_evident and 3 * len(strange) <= len(pairs)


def rates(sheet: Sheet, reading: Reading) -> list[Part]:
    """Every rate is restated as units for one US dollar, through whichever columns link it to the dollar."""
    named = dataset_in_name(reading.name, reading.datasets)
    if named and named.name in CLOSES and "dataset" not in reading.answers and (closes := wide.melted(sheet, reading)):
        sheet.mark_read(range(len(sheet.headers)), "close")
        return [closes]
    if _is_long(sheet):
        return _long_rates(sheet, reading)
    dates_at, pairs = _columns(sheet)
    if dates_at is None or not pairs:
        raise DataError(f"{reading.name}: expected a column of dates, and others with headers such as JPY or EURUSD.")
    dates = days(sheet.column(dates_at, "date"), reading)
    figures = {at: _figures(sheet, at, reading) for at in pairs}
    reading.require_no_problems()
    if plain := {at: pair.currency for at, pair in pairs.items() if not pair.base}:
        pairs |= _with_base(sheet, reading, plain, figures)
    return _restated(dates, pairs, figures, reading)


def pair_history(sheet: Sheet, reading: Reading) -> list[Part]:
    """The rates in Yahoo's history of a pair such as `EURUSD=X`. Empty for any other history."""
    symbol = re.search(r"(?<![A-Z])(?:[A-Z]{3}){1,2}=X", reading.answers.get("ticker") or inner_name(reading.name))
    at, pair = sheet.position("close"), _pair(symbol[0]) if symbol else None
    if at is None or not pair or sheet.position("ticker", "symbol") is not None:
        return []
    reading.heed("ticker")
    dates, figures = days(sheet.text("date", "", sheet.names[0]), reading), {at: _figures(sheet, at, reading)}
    reading.require_no_problems()
    return _restated(dates, {at: pair}, figures, reading)


def _is_long(sheet: Sheet) -> bool:
    """With a row for each day and pair."""
    places = [sheet.position(*names) for names in (_BASES, _QUOTED, _DATES[1:], _RATES)]
    if None in places:
        return False
    return sheet.cells.empty or all(str(sheet.cells.iloc[0, at or 0]).upper() in _currencies() for at in places[:2])


def _long_rates(sheet: Sheet, reading: Reading) -> list[Part]:
    codes = pd.DataFrame({"currency": sheet.text(*_QUOTED).str.upper(), "base": sheet.text(*_BASES).str.upper()})
    rows = pd.DataFrame({name: typed(codes, replace(_CURRENCY, name=name), reading) for name in ("currency", "base")})
    rate = _figures(sheet, sheet.position(*_RATES) or 0, reading)
    rows = rows.assign(date=days(sheet.text(*_DATES[1:]), reading), rate=rate).drop_duplicates()
    reading.require_no_problems()
    if len(other := rows[rows.duplicated(["date", "currency", "base"])]):
        pair = f"{other['base'].iloc[0]} in {other['currency'].iloc[0]}"
        raise DataError(f"{place(reading.name, int(other.index[0]))}: an earlier row has another rate of {pair}.")
    dates = rows["date"].drop_duplicates()
    limits.check_count(reading.name, len(dates) * len(codes.drop_duplicates()), 2 * limits.ROWS, "rates")
    pairs, figures = dict[int, _Pair](), dict[int, "pd.Series[float]"]()
    for at, ((currency, base), own) in enumerate(rows.groupby(["currency", "base"])):
        pairs[at], figures[at] = _Pair(str(currency), str(base)), dates.map(own.set_index("date")["rate"])
    if not pairs:
        raise DataError(f"{reading.name}: there are no rows under the header.")
    reading.warn("each rate is read as units of its currency for one of its base, and stored for one US dollar.")
    return _restated(dates, pairs, figures, reading)


def _restated(
    dates: "pd.Series[pd.Timestamp]", pairs: dict[int, _Pair], figures: dict[int, "pd.Series[float]"], reading: Reading
) -> list[Part]:
    per_usd = _per_usd(pairs, figures, reading)
    _require_likely(per_usd, reading)
    choices = {"london": "London", "sydney": "Sydney"}
    fixing = reading.ask(Question("fixing", "Fixing", "which fixing do the rates stand for?", choices), "london")
    rows = [pd.DataFrame({"date": dates, "currency": name, "per_usd": own}) for name, own in per_usd.items()]
    return [Part(_FX, pd.concat(rows).dropna(subset="per_usd").assign(fixing=fixing))]


def _figures(sheet: Sheet, at: int, reading: Reading) -> "pd.Series[float]":
    cells, header = sheet.column(at, "per_usd"), sheet.label(at)
    cells = cells.mask(wide.without_figure(cells, header, reading))
    return typed(pd.DataFrame({header: cells}), Column(header, Kind.NUMBER, optional=True, above=0), reading)


def _with_base(
    sheet: Sheet, reading: Reading, currencies: dict[int, str], figures: dict[int, "pd.Series[float]"]
) -> dict[int, _Pair]:
    """The pairs of columns that are headed by one currency."""
    usual = {name: figures[at].median() for at, name in currencies.items() if figures[at].notna().any()}
    ones = [name for at, name in currencies.items() if name in usual and (figures[at].dropna() == 1).all()]
    is_ecb = _is_ecb(sheet, reading, list(currencies.values()))
    evident = "USD" if "USD" in ones or "USD" not in usual else ones[0] if len(ones) == 1 else None
    evident = _stated_base(sheet, reading) or ("EUR" if is_ecb and "USD" not in ones else evident)
    example = next((name for name in ("EUR", "GBP", "CHF") if name not in usual), "CODE")
    text = "the rates are against a currency that the file does not name. Which is it?"
    base = reading.ask(Question("base", "Base currency", text, row=sheet.header_row, example=example), evident).upper()
    if base not in _currencies() or (base in usual and base not in ones):
        raise DataError(f"{reading.name}: the option base is {base!r}; expected a currency whose rate is 1 or absent.")
    choices = {key: label for key, label in _QUOTES.items() if key != "market" or base == "USD"}
    text = f"are the rates units of each currency for one {base}, or the price of each in {base}?"
    question = Question("quote", "Way of quoting", text, choices, sheet.header_row)
    quote = reading.ask(question, "per_base" if is_ecb else _evident_quote(usual, base))
    if not {"base", "quote"} <= reading.answers.keys():
        way = {"per_base": f"units of each currency for one {base}", "in_base": f"prices in {base}"}
        reading.warn(f"the rates are read as {way.get(quote, 'dealers quote them')}, and stored for one US dollar.")
    priced = {"per_base": set(), "in_base": set(currencies.values()), "market": _QUOTED_IN_DOLLARS}[quote]
    return {at: _Pair(base, name) if name in priced else _Pair(name, base) for at, name in currencies.items()}


def _stated_base(sheet: Sheet, reading: Reading) -> str | None:
    """From a column, or from a title such as `Units per euro` or `Base currency: GBP`."""
    if sheet.position(*_BASES) is not None:
        if len(bases := set(sheet.text(*_BASES).str.upper()) - {""}) > 1:
            raise DataError(
                f"{reading.name}: the rows are against {listing(sorted(bases))}. Give a file for each base."
            )
        return next(iter(bases), None)
    words = re.findall(r"(?i)\b(?:per|against|base(?: currency)?):?(?: the| one| 1)? (\w+)", sheet.title)
    bases = {_BASE_WORDS.get(word.lower(), word) for word in words} & _currencies()
    return bases.pop() if len(bases) == 1 else None


def _is_ecb(sheet: Sheet, reading: Reading, currencies: list[str]) -> bool:
    """By the file's name or title, or by the bank's order of columns."""
    is_named = re.search(r"eurofxref|(^|_)ecb(_|$)", column_name(f"{reading.name} {sheet.title}")) is not None
    is_ordered = currencies[:2] == ["USD", "JPY"] and bool({"BGN", "CYP", "CZK"}.intersection(currencies[2:3]))
    return "EUR" not in currencies and (is_named or is_ordered)


def _evident_quote(usual: dict[str, float], base: str) -> str | None:
    """The way that the size of the rates shows. Against the dollar, only the pound rules out dealers' quotes."""
    usual = {**usual, base: 1.0}
    strong, weak = ([name for name in usual if name in group] for group in (_ABOVE_A_DOLLAR, _FAR_BELOW_A_DOLLAR))
    anchor = usual.get("USD", 1.0)
    signs = {*(usual[name] < anchor for name in strong), *(usual[name] > anchor for name in weak)}
    may_be_dealers = base == "USD" and _QUOTED_IN_DOLLARS.intersection(usual) and ("GBP" not in usual or not weak)
    if len(signs) != 1 or (may_be_dealers and signs == {"GBP" not in usual}):
        return None
    return "per_base" if signs.pop() else "in_base"


def _per_usd(
    pairs: dict[int, _Pair], figures: dict[int, "pd.Series[float]"], reading: Reading
) -> dict[str, "pd.Series[float]"]:
    waiting = {at: pair for at, pair in pairs.items() if figures[at].notna().any() and pair.currency != pair.base}
    if empty := [pair.currency for at, pair in pairs.items() if figures[at].isna().all()]:
        reading.warn(f"there is no rate for {listing(empty, most=20)}.")
    found = {"USD": pd.Series(1.0, next(iter(figures.values())).index)}
    while linked := {at: pair for at, pair in waiting.items() if found.keys() & set(pair)}:
        for at, (currency, base) in linked.items():
            del waiting[at]
            if currency in found and base in found:
                reading.warn(f"the rate of {base} in {currency} is not used, since other columns give both.")
                continue
            new, through = (currency, base) if base in found else (base, currency)
            found[new] = found[through] * figures[at] if new == currency else found[through] / figures[at]
            if (lost := found[new].isna() & figures[at].notna()).any():
                reading.warn("a rate is left out where that day has none to link it to the dollar.", lost.index[lost])
    if waiting or len(found) == 1:
        names = listing(dict.fromkeys(name for pair in waiting.values() for name in pair), most=8) or "any currency"
        raise DataError(f"{reading.name}: no column links {names} to the US dollar. Add one with the dollar's rate.")
    return {name: own for name, own in found.items() if name != "USD"}


def check_mapped_rates(part: Part, sheet: Sheet, reading: Reading) -> None:
    """For a plain table whose rates come under another header, and so may be quoted in another way."""
    if part.dataset is not _FX or not any(reading.answers.get(key) == "per_usd" for key in sheet.keys):
        return
    if sheet.position(*_BASES) is not None and (bases := set(sheet.text(*_BASES).str.upper()) - {"", "USD"}):
        raise DataError(
            f"{reading.name}: the rates are against {listing(sorted(bases))}, so they are not for one US dollar. "
            "Map no column to per_usd, and they are restated."
        )
    rates = typed(part.raw, Column("per_usd", Kind.NUMBER, optional=True), reading)
    reading.require_no_problems()
    _require_likely({str(name).upper(): own for name, own in rates.groupby(part.raw["currency"])}, reading)


def _require_likely(per_usd: dict[str, "pd.Series[float]"], reading: Reading) -> None:
    for name, own in per_usd.items():
        least = _LEAST_FOR_A_DOLLAR.get(name, 1)
        wrong = own > 1.1 if name in _ABOVE_A_DOLLAR else own < least if name in _FAR_BELOW_A_DOLLAR else None
        if wrong is not None and wrong.sum() > own.count() / 2:
            at = int(np.argmax(wrong))
            raise DataError(
                f"{place(reading.name, int(own.index[at]))}: read in this way, one US dollar buys {own.iloc[at]:.4g} "
                f"{name}, which it never has. Check the column's header, or the options base and quote. A rate for 100 "
                "units must be restated for one."
            )
