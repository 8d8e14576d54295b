"""Which rows of a dataset are in force."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from methodologies.data.arrays import among, in_one_piece
from methodologies.data.cells import DAY
from methodologies.data.citations import cite as cite  # Also importable from here.
from methodologies.data.citations import cite_row
from methodologies.data.columns import Dataset
from methodologies.data.rows import Positions
from methodologies.errors import DataError
from methodologies.phrases import counted

_ALWAYS = pd.Timestamp("1800-01-01")
_EPOCH = date(1970, 1, 1).toordinal()
_NEVER = np.iinfo(np.int64).min


def known_by(rows: pd.DataFrame, day: date) -> pd.DataFrame:
    """Rows with no `announced` date count as known."""
    return rows[~(rows["announced"] > pd.Timestamp(day))] if "announced" in rows else rows


class Records:
    """A dataset's subjects and dates as numbers, to find the records of any day.

    Given a `provider`, only its records and those with none compete; on one date, its own wins.
    """

    def __init__(self, dataset: Dataset, rows: pd.DataFrame, provider: str | None = None) -> None:
        self._rows, self._subject = rows, dataset.subject
        dates = rows[dataset.dated_by].fillna(_ALWAYS).to_numpy(DAY).astype(np.int64)
        competes, self._spellings = np.ones(len(rows), dtype=bool), 0
        if provider is not None:
            self._subject.remove("provider")
            named = is_provider(rows["provider"], provider).to_numpy()
            dates, competes = dates + named, named | (rows["provider"] == "").to_numpy()
            self._spellings = rows["provider"][named].nunique()
        self._competing = np.flatnonzero(competes)
        self._codes = rows.groupby(self._subject, sort=False, dropna=False).ngroup().to_numpy()[competes]
        self._dates = dates[competes]
        # A blank date becomes the lowest number, so its row is always known.
        self._announced = rows["announced"].to_numpy(DAY).astype(np.int64)[competes] if "announced" in rows else None
        self._changes = np.union1d(self._dates, self._dates[:0] if self._announced is None else self._announced)

    def period(self, day: date) -> int:
        """A number that is the same for days between which no record is dated or announced."""
        return int(self._changes.searchsorted(_end_of(day)))

    def positions(self, day: date, known_on: date) -> Positions:
        """Of each subject's latest record dated on or before `day`. A record with no date always holds."""
        if self._announced is None:
            return self._competing[(self._dates < _end_of(day)) & (self._replaced >= _end_of(day))]
        held = np.flatnonzero((self._dates < _end_of(day)) & (self._announced < _end_of(known_on)))
        codes, dates = self._codes[held], self._dates[held]
        latest = np.full(len(self._rows), _NEVER)
        np.maximum.at(latest, codes, dates)
        positions: Positions = self._competing[held[dates == latest[codes]]]
        return positions

    @cached_property
    def _replaced(self) -> NDArray[np.int64]:
        """For each row, the date of its subject's next record."""
        order = np.lexsort((self._dates, self._codes))
        codes, dates = np.append(self._codes[order], -1), np.append(self._dates[order], 0)
        ends = (codes[1:] != codes[:-1]) | (dates[1:] != dates[:-1])
        following = (np.flatnonzero(ends) + 1)[np.cumsum(ends) - ends]
        replaced = np.empty_like(self._dates)
        replaced[order] = np.where(codes[following] == codes[:-1], dates[following], np.iinfo(np.int64).max)
        return replaced

    def in_force(self, day: date, known_on: date) -> pd.DataFrame:
        rows = self._rows.take(self.positions(day, known_on))
        if self._spellings > 1:
            require_one_spelling(rows, self._subject)
        return rows


def _end_of(day: date) -> int:
    return (day.toordinal() - _EPOCH + 1) * 24 * 60 * 60


def in_force(dataset: Dataset, rows: pd.DataFrame, day: date) -> pd.DataFrame:
    """The records of `day`, whenever they were announced."""
    return Records(dataset, rows).in_force(day, date.max)


def require_one_spelling(rows: pd.DataFrame, subject: list[str]) -> None:
    """Refuse two records of one subject that differ in `provider`, since only file order could choose one."""
    records = rows.drop_duplicates([*subject, "provider"])
    rivals = records[records.duplicated(subject, keep=False)].sort_values(subject, kind="stable")
    if not rivals.empty:
        first, second = rivals.iloc[0], rivals.iloc[1]
        raise DataError(
            f"{cite_row(second)}: provider is {second['provider']!r}, but {cite_row(first)} has the same company and "
            f"date under {first['provider']!r}. Spell the provider one way."
        )


def is_provider(names: "pd.Series[str]", provider: str) -> "pd.Series[bool]":
    """Case and punctuation do not matter: `S&P Global` is `sp_global`."""
    return names.isin([name for name in names.unique() if _letters(name) == _letters(provider)])


def _letters(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def superseding(dataset: Dataset, deliveries: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Valid tables, oldest first, as one table in which a record comes whole from the last delivery that has it."""
    if len(deliveries) == 1:
        return deliveries[0]
    rows = pd.concat([delivery.drop(columns="source") for delivery in deliveries], ignore_index=True)
    rows["source"] = union_categoricals([delivery["source"] for delivery in deliveries])
    order = pd.Series(np.repeat(np.arange(len(deliveries)), [len(delivery) for delivery in deliveries]))
    last = order.groupby([rows[name] for name in dataset.record], dropna=False, sort=False).transform("max")
    return in_one_piece(rows[order == last].reset_index(drop=True))


def require_known(rows: pd.DataFrame, known: "pd.Index[str]") -> None:
    """Refuse rows whose `security_id` is not in the securities dataset."""
    unknown = rows[~among(rows["security_id"], known)]
    if not unknown.empty:
        first = unknown.iloc[0]
        others = f" So it is for {counted(len(unknown) - 1, 'more row')}." if len(unknown) > 1 else ""
        raise DataError(f"{cite_row(first)}: security_id {first['security_id']!r} is not in securities.{others}")
