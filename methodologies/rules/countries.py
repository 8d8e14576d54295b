"""A country's market and region."""

from collections.abc import Iterable

import numpy as np

from methodologies.data.countries import DEFAULT_COUNTRIES
from methodologies.data.panel import Flags
from methodologies.errors import DataError
from methodologies.phrases import listing
from methodologies.rules.worksheet import Worksheet


def classify(sheet: Worksheet, countries: Iterable[str], of: str) -> list[str]:
    """Each country's `market` or `region` on the reference date. A country that is not classified is an error."""
    day, codes = sheet.event.reference_date, list(countries)
    if sheet.market.has("countries"):
        rows = sheet.market.as_of("countries", day)
        known, table = dict(zip(rows["country"], rows[of], strict=True)), "countries"
    else:
        known, table = {code: row[of] for code, row in DEFAULT_COUNTRIES.items()}, "The default countries table"
        sheet.notify("note", "There is no countries dataset, so the default table of November 2021 classifies markets.")
    if unknown := sorted(set(codes) - known.keys()):
        raise DataError(
            f"{table} has no row for {listing(unknown, most=8)} on or before {day}. "
            "Import a countries dataset with every domicile and listing country."
        )
    return [known[code] for code in codes]


def is_developed(sheet: Worksheet, countries: Iterable[str]) -> Flags:
    return np.array([market == "developed" for market in classify(sheet, countries, "market")], dtype=bool)
