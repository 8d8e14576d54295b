"""Sustainalytics' product involvement: a column for each activity, holding a level from 0 to 5."""

import math
import re
from dataclasses import replace

import pandas as pd

from methodologies.data.columns import Column, Kind
from methodologies.data.layouts.part import Part, offer_date
from methodologies.data.reading.headers import IDENTIFIERS, NAMES, synonyms
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading, Unanswered
from methodologies.data.schemas import DATASETS, INVOLVEMENT_CATEGORIES, INVOLVEMENT_LEVELS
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
_DOUBTFUL = "tobacco|weapon|small_arms|military|coal(?!_supporting)|^(significant_)?ownership"
_STAKE = re.compile(r"ownership.*(involvement(_id)?|pct|percent(age)?|range|stake)$|ownership(_pct)?$")
_NO_FIGURE = ["", "-", "na", "n/a", "#n/a", "nan", "null"]
_NOT_INVOLVED = ["0", "0.0", "no", "none", "no involvement", "false"]
_PROVIDERS = {"Sustainalytics": "Versions that name Sustainalytics", "any": "Every version of a methodology"}


def is_levels(sheet: Sheet) -> bool:
    return any(name.endswith(_LEVEL) for name in sheet.names)


def levels(sheet: Sheet, reading: Reading) -> list[Part]:
    """A company with no figure at all is not covered. Of two columns for one category, the higher figure stands."""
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
    stakes = [name for name in categories if "ownership" in name]
    found = pd.DataFrame({name: (_stakes if name in stakes else _levels)(sheet, name, reading) for name in categories})
    reading.require_no_problems()
    direct = {name: category for name, category in categories.items() if name not in stakes}
    if absent := [each for each in INVOLVEMENT_CATEGORIES if each not in direct.values()]:
        reading.warn(f"there is no column for {listing(absent, 'or')}, so no company is shown as involved there.")
    covered = found.notna().any(axis=1)
    if (gaps := covered & found.isna().any(axis=1)).any():
        reading.warn("a blank beside other levels is read as no involvement.", gaps.index[gaps])
    rows = [
        keys[~covered].assign(category="not_covered"),
        keys[covered & ~(found > 0).any(axis=1)].assign(category="none"),
    ]
    for category in dict.fromkeys(categories.values()):
        own = [name for name in direct if direct[name] == category]
        level = found[own].max(axis=1).fillna(0)
        stake = _largest_stake(found[[name for name in stakes if categories[name] == category]], reading)
        # Direct involvement with no level counts only while its row has no figure at all.
        unmeasured = (level > 0) & any(not name.endswith(_LEVEL) for name in own)
        figures = {"level": level.mask(unmeasured), "ownership_pct": stake.where(~unmeasured & (stake > 0))}
        rows.append(keys.assign(category=category, **figures)[(level > 0) | (stake > 0)])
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
        if not (ticker := reading.heed("ticker")):
            raise Unanswered(
                f"{reading.name}: no column names the company by company_id, ISIN, CUSIP, SEDOL or ticker. Map one, as "
                "the option column.NAME=ticker does. If all rows are about one company, give the option ticker=TICKER."
            )
        found["ticker"] = pd.Series(ticker, sheet.cells.index, dtype="str")
    keys = pd.DataFrame({**found, "label": sheet.text(*NAMES, "entityname", "entity_name")})
    return keys if "date" in found else keys.assign(date=offer_date(reading))


def _categories(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """The category of each column that is read."""
    found = {}
    for header, name in zip(sheet.headers, sheet.names, strict=True):
        by_kind = name.startswith("controversial_weapons") and "category_of_involvement" in name
        if not (name.endswith(_LEVEL) or by_kind or _STAKE.search(name)):
            continue
        if sheet.names.count(name) > 1:
            raise DataError(f"{reading.name}: the column {header} appears more than once.")
        category = next((each for each, pattern in _ACTIVITIES.items() if re.search(pattern, name)), None)
        choices = {**INVOLVEMENT_CATEGORIES, "ignore": "Not used"}
        text = f"which activity is {header}?"
        default = category or (None if re.search(_DOUBTFUL, name) else "ignore")
        answer = reading.offer(Question(f"column.{name}", header, text, choices, sheet.header_row), default)
        if answer not in ("", "ignore"):
            found[name] = answer
    return found


def _levels(sheet: Sheet, name: str, reading: Reading) -> "pd.Series[float]":
    cells = sheet.text(name)
    if not name.endswith(_LEVEL):
        # A category of involvement is a code, and any code counts as direct involvement.
        return (~cells.str.lower().isin(_NOT_INVOLVED)).astype("float64").mask(cells.str.lower().isin(_NO_FIGURE))
    header = sheet.headers[sheet.names.index(name)]
    return typed(
        pd.DataFrame({header: cells}), Column(header, Kind.NUMBER, optional=True, at_least=0, at_most=5), reading
    )


def _stakes(sheet: Sheet, name: str, reading: Reading) -> "pd.Series[float]":
    """In percent. A level or a range gives its lower edge, and a mere code gives infinity, for a stake of no size."""
    if "category_of_involvement" in name:
        return _levels(sheet, name, reading).replace(1.0, math.inf)
    if name.endswith(_LEVEL):
        # Level 1 starts just above nothing.
        edges = {float(level): span[0] or level / 100 for level, span in INVOLVEMENT_LEVELS.items()}
        reading.warn("a stake that is given as a level counts as its lower edge: 10%, 25% or 50% from level 3.")
        return _levels(sheet, name, reading).replace(edges)
    header = sheet.headers[sheet.names.index(name)]
    cells = sheet.text(name).str.replace(r"^([\d.,]+) ?%? ?[-\u2013] ?[\d.,]+ ?%?$", r"\1", regex=True)
    column = Column(header, Kind.NUMBER, optional=True, at_least=0, at_most=100)
    stakes = typed(pd.DataFrame({header: cells}), column, reading)
    if 0 < stakes.max() <= 1:
        reading.warn(f"no stake in {header} is above 1. They are read as percentages, and not as fractions.")
    return stakes


def _largest_stake(stakes: pd.DataFrame, reading: Reading) -> "pd.Series[float]":
    sized = stakes.replace(math.inf, math.nan).max(axis=1).fillna(0)
    if not (unsized := (stakes == math.inf).any(axis=1) & (sized == 0)).any():
        return sized
    text = "a stake is marked with no size, and the indices exclude stakes from 25%. What do such stakes count as?"
    choices = {"25": "25%, which excludes", "10": "10%, which does not"}
    question = Question("ownership_pct", "Stakes with no size", text, choices, int(unsized.index[unsized][0]))
    return sized.mask(unsized, float(reading.ask(question)))
