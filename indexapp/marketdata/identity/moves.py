"""Rows passing from one id to another. A change moves the stored rows, and then those of every later upload."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from methodologies.host import Dataset, datasets_of

_REFERENCES = ("new_security_id", "underlying_id")


def datasets_keyed_by(column: str) -> list[Dataset]:
    """Those whose rows belong to a `security_id`, or to a `company_id`."""
    return [each for each in datasets_of().values() if column in each.key]


@dataclass(frozen=True)
class Move:
    """The rows of a `security` or a `company` take another id, or one `line` takes another company.

    With a `day`, only the rows on one `side` of it move, and `name` is that of the new security.
    """

    of: Literal["security", "company", "line"]
    old: str
    new: str
    line: str = ""
    day: str = ""
    side: Literal["", "before", "from"] = ""
    name: str = ""
    is_new: bool = False
    """Whether the change made the id `new`."""

    def covers(self, dataset: Dataset, rows: pd.DataFrame) -> "pd.Series[bool]":
        if not self.day:
            return pd.Series(data=True, index=rows.index)
        dates, day = rows[dataset.dated_by], pd.Timestamp(self.day)
        later = dates >= day
        if dataset.name == "corporate_actions":
            # A delisting is dated on the first day without its security.
            later &= (dates > day) | (rows["type"] != "delisting")
        return later if self.side == "from" else ~later


def moved(dataset: Dataset, rows: pd.DataFrame, move: Move) -> tuple[pd.DataFrame, int]:
    """The rows after the move, and how many it touched. Where both ids have a record, the new id's own stands."""
    if move.of == "line":
        if dataset.name != "securities":
            return rows, 0
        own = (rows["security_id"] == move.line) & (rows["company_id"] == move.old)
        return _renamed(rows, "company_id", own, move.new), int(own.sum())
    column, count = f"{move.of}_id", 0
    for name in _REFERENCES if move.of == "security" else ():
        if name in rows:
            named = (rows[name] == move.old) & move.covers(dataset, rows)
            rows, count = _renamed(rows, name, named, move.new), count + int(named.sum())
    if dataset.name == "securities" and move.of == "company" and not move.day:
        own = rows[column] == move.old
        return _renamed(rows, column, own, move.new), int(own.sum())
    if dataset.name == "securities" or column not in rows or not (rows[column] == move.old).any():
        return rows, count
    own = (rows[column] == move.old) & move.covers(dataset, rows)
    key = [name for name in (dataset.key if move.of == "security" else dataset.record) if name != column]
    lost = own & _among(rows, rows[rows[column] == move.new], key)
    if move.of == "company" and not move.day:
        # Vendors leave all but one share class blank, and a blank would end the company's coverage.
        lost |= own & ~has_figures(dataset, rows)
    return _renamed(rows, column, own, move.new)[~lost], count + int(own.sum())


def has_figures(dataset: Dataset, rows: pd.DataFrame) -> "pd.Series[bool]":
    figures = rows[[name for name in dataset.names if name not in dataset.record]].astype(object)
    return (figures.notna() & ~figures.fillna("").isin(["", "not_covered"])).any(axis=1)


def _among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> "pd.Series[bool]":
    return pd.Series(pd.MultiIndex.from_frame(rows[key]).isin(pd.MultiIndex.from_frame(others[key])), rows.index)


def _renamed(rows: pd.DataFrame, column: str, which: "pd.Series[bool]", value: str) -> pd.DataFrame:
    return rows.assign(**{column: rows[column].astype("str").mask(which, value)}) if which.any() else rows
