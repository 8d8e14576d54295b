"""Currencies whose exchanges quote in a minor unit, such as pence."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.cells import distinct
from methodologies.data.reading.state import Reading
from methodologies.phrases import listing


class MinorUnit(NamedTuple):
    name: str
    major: str
    per_major: int
    codes: tuple[str, ...]


MINOR_UNITS = {
    "GBP": MinorUnit("pence", "pounds", 100, ("GBp", "GBX", "GBx", "gbx")),
    "ZAR": MinorUnit("cents", "rand", 100, ("ZAc", "ZAC", "ZAr", "ZAX")),
    "ILS": MinorUnit("agorot", "shekels", 100, ("ILA", "ILa", "ILs", "ILX")),
    "KWD": MinorUnit("fils", "dinars", 1000, ("KWF", "KWf", "KWd")),
}
AMOUNTS = ["close", "amount", "price"]
"""The columns that are money for one share."""
_BY_CODE = {code: unit for unit in MINOR_UNITS.values() for code in unit.codes}


def states_minor_units(raw: pd.DataFrame) -> bool:
    return "currency" in raw and bool(distinct(raw["currency"])[1].isin(_BY_CODE).any())


def restate(rows: pd.DataFrame, divisors: NDArray[Any]) -> None:
    """Divides the amounts in place, and rounds so that 1,234.5 pence are the very number that 12.345 is."""
    for name in rows.columns.intersection(AMOUNTS):
        rows[name] = rows[name].where(divisors == 1, (rows[name] / divisors).round(10))


def restate_as_stated(rows: pd.DataFrame, raw: pd.DataFrame, reading: Reading) -> None:
    """For typed `rows` whose `raw` cells have a column `currency` with a code such as GBp."""
    if rows.columns.intersection(AMOUNTS).empty or not states_minor_units(raw):
        return
    places, codes = distinct(raw["currency"])
    divisors = np.array([_BY_CODE[code].per_major if code in _BY_CODE else 1 for code in codes])[places]
    restate(rows, divisors)
    units = dict.fromkeys(_BY_CODE[code] for code in codes if code in _BY_CODE)
    stored = listing(f"{unit.name} as {unit.major}" for unit in units)
    reading.warn(f"the file's currency is a minor unit, so the figures are restated: {stored}.")
