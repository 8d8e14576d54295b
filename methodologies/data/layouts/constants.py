"""Options that give one value for a column that the file lacks, whatever its layout."""

import re
from dataclasses import replace

import pandas as pd

from methodologies.data.cells import parse
from methodologies.data.columns import Column
from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import alike
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.errors import DataError

CONSTANTS = ("universe", "currency", "return_type", "iwf", "type", "category", "name", "expiry", "country", "provider")
_COLUMNS = {"date": ("date", "ex_date"), "country": ("country", "domicile", "listing_country")}
_TICKER = Column("ticker")


def with_constants(parts: list[Part], sheet: Sheet | None, reading: Reading) -> list[Part]:
    """Applies those that the layout did not ask for. What the file itself says stands, with a warning."""
    for key in (*CONSTANTS, "date", "ticker"):
        if reading.answers.get(key) and key not in reading.asked and key not in reading.heeded:
            parts = [_with_constant(each, key, sheet, reading) for each in parts]
    return parts


def _with_constant(part: Part, key: str, sheet: Sheet | None, reading: Reading) -> Part:
    columns = [each for each in part.dataset.columns if each.name in _COLUMNS.get(key, (key,))]
    if key == "ticker":
        columns = [_TICKER] if "ticker" in part.raw else []
    # An option for every file, such as a benchmark's currency, must not rewrite what is known of the securities.
    if part.dataset.name == "securities" and (key not in reading.named or (key == "date" and part.day)):
        return part
    for column in columns:
        value = "" if (key, reading.answers[key]) == ("provider", "any") else reading.answers[key]
        source = _source(sheet, column.name)
        # A list's IWF of 1 only stands in for one that the file lacks.
        lacks = column.name not in part.raw or (key == "iwf" and part.role == "follows" and not source)
        if lacks:
            part = replace(part, raw=part.raw.assign(**{column.name: _valid(key, value, column, reading)}))
        else:
            part = _beside_own(part, column, key, value, source, reading)
    return part


def _source(sheet: Sheet | None, column: str) -> str:
    """The option that maps the file's own column of this name."""
    found = (at for at, name in sheet.read.items() if name in alike(column)) if sheet else iter(())
    return next((sheet.keys[at] for at in found if sheet), "")


def _valid(key: str, value: str, column: Column, reading: Reading) -> str:
    reading.heed(key)
    if parse(pd.Series([value], dtype="str"), column, Reading(reading.name)).invalid.any():
        raise DataError(f"{reading.name}: the option {key} is {value!r}; expected {column.expected}.")
    return value


def _beside_own(part: Part, column: Column, key: str, value: str, source: str, reading: Reading) -> Part:
    cells = part.raw[column.name]
    own, given = parse(cells, column, reading), parse(pd.Series([value], dtype="str"), column, Reading(reading.name))
    if key == "ticker":
        differs = cells.astype("str").str.upper().str.replace(r"\W", "", regex=True) != re.sub(r"\W", "", value.upper())
    else:
        differs = own.values != given.values.iloc[0]
    if len(other := cells[differs.to_numpy(bool) & ~own.blank]):
        cure = f" For the option to count, give {source}=ignore too." if source else ""
        written = str(other.iloc[0]).removesuffix(" 00:00:00")
        text = f"the file's own {column.name} is {written!r}, which stands, although the option {key} is {value}.{cure}"
        reading.warn(text, other.index[:1])
    reading.heed(key)
    # A blank provider means every provider, and a blank date means always.
    if own.blank.any() and (own.blank.all() or key not in ("provider", "date")):
        filled = cells.astype("str").mask(own.blank, _valid(key, value, column, reading))
        return replace(part, raw=part.raw.assign(**{column.name: filled}))
    return part
