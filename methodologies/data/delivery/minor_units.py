"""Closes and dividends in pence, cents or agorot, found and restated in the security's own currency."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.data.currency_units import MINOR_UNITS, MinorUnit, restate
from methodologies.data.delivery.quoted import Others, Quoted
from methodologies.data.reading.state import Question
from methodologies.phrases import listing, number

_DAYS_FOR_CERTAINTY, _SAME, _NEARER = 7, 1.5, 5
_LARGEST_YIELD, _LARGEST_ORDINARY_YIELD = 0.5, 0.15


def restate_minor_units(file: Quoted, currencies: Mapping[str, str], others: Others) -> None:
    """Only a vendor's file is restated unasked, and only where a close of about the same day shows the unit."""
    tables = [rows for rows in (file.closes, _payments(file)) if rows is not None]
    ids = {each for rows in tables for each in rows["security_id"].unique()}
    units = {each: MINOR_UNITS[currencies[each]] for each in sorted(ids) if currencies.get(each) in MINOR_UNITS}
    if not units or file.states_units:
        return
    reading, signs = file.outcome.reading, _signs(file, units, others)
    shown = [each for each in units if signs[each].shows == "minor"]
    doubtful = [each for each in units if signs[each].shows == "doubt"]
    first = (doubtful or shown or list(units))[0]
    unit = units[first]
    choices = {"minor": f"In {unit.name}", "major": f"In {unit.major}"}
    also = f" The answer also holds for {listing(doubtful[1:], most=5)}." if doubtful[1:] else ""
    text = f"{signs[first].text} Are the figures in {unit.name} or in {unit.major}?{also}"
    question = Question("units", "Units", text, choices, signs[first].row)
    answer = reading.ask(question, None if doubtful else "minor" if shown else "major")
    minor = (list(units) if answer == "minor" else []) if "units" in reading.answers else shown
    for unit in dict.fromkeys(units[each] for each in minor):
        own = [each for each in minor if units[each] == unit]
        for rows in (file.closes, file.actions):
            if rows is not None:
                restate(rows, np.where(rows["security_id"].isin(own), unit.per_major, 1))
        reading.warn(f"the figures of {listing(own, most=8)} are in {unit.name}, and are stored in {unit.major}.")
    if not minor and not file.by_id and (unseen := [each for each in units if signs[each].shows == "nothing"]):
        unit = units[unseen[0]]
        reading.warn(
            f"the figures of {listing(unseen, most=5)} are read in {unit.major}. Nothing that is stored confirms it. "
            f"If they are in {unit.name}, give the option units=minor."
        )


def _payments(file: Quoted) -> pd.DataFrame | None:
    return None if file.actions is None else file.actions[file.actions[["amount", "price"]].notna().any(axis=1)]


class _Sign(NamedTuple):
    """`shows` is minor, major, doubt or nothing."""

    shows: str
    text: str
    row: int


def _signs(file: Quoted, units: Mapping[str, MinorUnit], others: Others) -> dict[str, _Sign]:
    is_closes, paid = file.closes is not None, _payments(file)
    rows = file.closes if paid is None or is_closes else paid.assign(date=paid["ex_date"], close=paid["amount"])
    assert rows is not None
    rows = rows[rows["security_id"].isin(units)]
    what, signs = "close" if is_closes else "payment", {}
    first_rows = rows.groupby("security_id")["row"].min()
    for security, unit in units.items():
        text = f"{file.vendor or 'A vendor'} usually gives {security} in {unit.name}."
        signs[security] = _Sign("doubt" if file.vendor else "nothing", text, int(first_rows.get(security, 0)))
    held = others.beside(rows, only_held=True).sort_values("apart").drop_duplicates("security_id")
    confirmed = set(held["security_id"][(held["close"] / held["other"]).between(1 / _NEARER, _NEARER)])
    both = others.beside(rows).sort_values("apart", kind="stable").drop_duplicates("security_id")
    ordinary = set() if is_closes or file.by_id else set(rows["row"][rows["type"] == "dividend"])
    for security, close, other, apart, row in both[["security_id", "close", "other", "apart", "row"]].to_numpy():
        unit, times = units[security], close / other
        text = f"{security}'s {what} is {number(close)}, where a close of {number(other)} {unit.major} is known."
        if not is_closes:
            largest = _LARGEST_ORDINARY_YIELD if row in ordinary else _LARGEST_YIELD
            shows = "doubt" if file.vendor or times > largest else "major"
        elif times > unit.per_major / _NEARER:
            is_certain = apart <= _DAYS_FOR_CERTAINTY and 1 / _SAME < times / unit.per_major < _SAME
            shows = "minor" if file.vendor and is_certain else "doubt"
        elif times < _NEARER / unit.per_major:
            shows = signs[security].shows
            file.outcome.reading.warn(f"{text} The stored closes may be in {unit.name}.", [row])
        else:
            # A vendor's earlier file may have been stored in the wrong unit, so agreeing with it proves nothing.
            shows = "doubt" if file.vendor and security not in confirmed else "major"
            text = signs[security].text
        signs[security] = _Sign(shows, text, int(row))
    return signs
