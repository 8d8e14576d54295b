"""Sustainalytics' product involvement: a column for each activity, holding a level from 0 to 5."""

import re
from dataclasses import replace

import pandas as pd

from methodologies.data.columns import Column, Kind
from methodologies.data.layouts.part import Part, offer_date
from methodologies.data.reading.headers import IDENTIFIERS, NAMES, synonyms
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading
from methodologies.data.schemas import DATASETS, INVOLVEMENT_CATEGORIES
from methodologies.data.validation import typed
from methodologies.errors import DataError
from methodologies.phrases import listing

_LEVEL = "_level_of_involvement_id"
# The first pattern that fits an activity's name decides.
_ACTIVITIES = {
    "controversial_weapons_other": "controversial_weapons.*(non_|other)",
    "controversial_weapons_tailor_made": "controversial_weapons.*tailor",
    "small_arms_civilian": "small_arms.*civilian",
    "small_arms_military": "small_arms.*military",
    "small_arms_key_components": "small_arms.*component",
    "small_arms_retail": "small_arms.*(retail|distribution)",
    "military_related": "military.*related",
    "military_weapons": "military.*weapons",
    "thermal_coal_extraction": "thermal_coal.*extraction",
    "thermal_coal_power": "thermal_coal.*power",
    "oil_sands": "oil_sands",
    "shale_energy": "shale",
    "arctic_oil_gas": "arctic",
    "tobacco_related": "tobacco.*related",
    "tobacco_retail": "tobacco.*retail",
    "tobacco_production": "tobacco.*production",
}
_DOUBTFUL = "tobacco|weapon|small_arms|military|coal(?!_supporting)|ownership"
_PROVIDERS = {"Sustainalytics": "Versions that name Sustainalytics", "any": "Every version of a methodology"}


def is_levels(sheet: Sheet) -> bool:
    return any(name.endswith(_LEVEL) for name in sheet.names)


def levels(sheet: Sheet, reading: Reading) -> list[Part]:
    """A company with no figure at all is not covered. Where two columns are one category, the higher level stands."""
    # Some deliveries put each column's twelve-digit field code under the header.
    first = sheet.text(*(name for name in sheet.names if name.endswith(_LEVEL))).iloc[:1]
    if first.str.match(r"\d{12}").any():
        sheet = replace(sheet, cells=sheet.cells.iloc[1:])
    keys = _keys(sheet, reading)
    categories = _categories(sheet, reading)
    text = "which versions of a methodology may read these rows? The ESG series names S&P Global from 2024-04-30."
    provider = reading.ask(Question("provider", "Read by", text, _PROVIDERS), "Sustainalytics")
    if not categories:
        raise DataError(f"{reading.name}: no column is about an activity that a rule restricts.")
    found = pd.DataFrame({name: _levels(sheet, name, reading) for name in categories})
    reading.require_no_problems()
    if absent := [each for each in INVOLVEMENT_CATEGORIES if each not in categories.values()]:
        reading.warn(f"there is no column for {listing(absent, 'or')}, so no company is shown as involved there.")
    covered = found.notna().any(axis=1)
    if (gaps := covered & found.isna().any(axis=1)).any():
        reading.warn("a blank beside other levels is read as no involvement.", gaps.index[gaps])
    rows = [
        keys[~covered].assign(category="not_covered"),
        keys[covered & ~(found > 0).any(axis=1)].assign(category="none"),
    ]
    for category in dict.fromkeys(categories.values()):
        own = [name for name in categories if categories[name] == category]
        level = found[own].max(axis=1)
        measured = level if all(name.endswith(_LEVEL) for name in own) else float("nan")
        rows.append(keys.assign(category=category, level=measured)[level > 0])
    raw = pd.concat(rows).sort_index(kind="stable").assign(provider="" if provider == "any" else provider)
    return [Part(DATASETS["involvement"], raw)]


def _keys(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    involvement = DATASETS["involvement"]
    found = {
        column: sheet.text(*names)
        for column in ("date", "company_id", *IDENTIFIERS)
        # Sustainalytics' own entity id is not ours.
        if (names := [name for name in synonyms(involvement, column) if sheet.has(name) and name != "entity_id"])
    }
    if not found.keys() - {"date"}:
        raise DataError(f"{reading.name}: no column names the company by company_id, ISIN, CUSIP, SEDOL or ticker.")
    keys = pd.DataFrame({**found, "label": sheet.text(*NAMES, "entityname", "entity_name")})
    return keys if "date" in found else keys.assign(date=offer_date(reading))


def _categories(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """The category of each column that is read."""
    found, unused = {}, []
    for header, name in zip(sheet.headers, sheet.names, strict=True):
        by_kind = name.startswith("controversial_weapons") and "category_of_involvement" in name
        if not (name.endswith(_LEVEL) or by_kind or "ownership" in name):
            continue
        if sheet.names.count(name) > 1:
            raise DataError(f"{reading.name}: the column {header} appears more than once.")
        category = next((each for each, pattern in _ACTIVITIES.items() if re.search(pattern, name)), None)
        choices = {**INVOLVEMENT_CATEGORIES, "ignore": "Not used"}
        text = f"which activity is {header}?"
        if "ownership" in name:
            category, choices = None, {"ignore": "Not used"}
            text = f"{header} is a stake, which this layout cannot load. Deliver stakes as ownership_pct."
        default = category or (None if re.search(_DOUBTFUL, name) else "ignore")
        answer = reading.offer(Question(f"column.{name}", header, text, choices, sheet.header_row), default)
        if answer == "ignore":
            unused.append(header.rpartition("-")[0] or header)
        elif answer:
            found[name] = answer
    if unused:
        reading.warn(f"not used: {listing(unused, most=6)}.")
    return found


def _levels(sheet: Sheet, name: str, reading: Reading) -> "pd.Series[float]":
    cells = sheet.text(name)
    if not name.endswith(_LEVEL):
        # A category of involvement is a code, and any code counts as direct involvement.
        clean = cells.str.lower().isin(["0", "0.0", "no", "none", "no involvement", "false"])
        return (~clean).astype("float64").mask(cells.str.lower().isin(["", "-", "na", "n/a", "#n/a", "nan", "null"]))
    header = sheet.headers[sheet.names.index(name)]
    return typed(
        pd.DataFrame({header: cells}), Column(header, Kind.NUMBER, optional=True, at_least=0, at_most=5), reading
    )
