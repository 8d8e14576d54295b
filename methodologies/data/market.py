"""The one way in which rules see data: as it stood on a given day."""

from collections.abc import Callable, Hashable, Mapping
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar

import pandas as pd

from methodologies.data import records
from methodologies.data.actions import adjustments
from methodologies.data.arrays import among
from methodologies.data.files import dataset_named, market_files, read_dataset
from methodologies.data.prices import Prices
from methodologies.data.readers import read_bytes
from methodologies.data.schemas import DATASETS
from methodologies.data.validation import Table, validate
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing

Loader = Callable[[], pd.DataFrame]
_T = TypeVar("_T")
# Enough for a family to share ten years of quarterly events.
_MOST_REMEMBERED = 2048


class Market:
    """A set of datasets, each loaded when first asked for. Callers must not change the frames that it returns."""

    def __init__(self, loaders: Mapping[str, Loader], origin: str) -> None:
        """A loader returns valid rows. `origin` names the data in messages."""
        self.origin = origin
        self.warnings: list[str] = []
        self._loaders = loaders
        self._tables: dict[str, pd.DataFrame] = {}
        self._remembered: dict[Hashable, Any] = {}

    @classmethod
    def from_folder(cls, folder: Path | str) -> Self:
        """Remarks on the files gather in `warnings` as they are read."""
        files, warnings = market_files(Path(folder))

        def loader(path: Path) -> Loader:
            return lambda: market._accept(read_dataset(path.name, read_bytes(path)))

        market = cls({name: loader(path) for name, path in files.items()}, str(folder))
        market.warnings += warnings
        return market

    @classmethod
    def from_frames(cls, frames: Mapping[str, pd.DataFrame]) -> Self:
        """Frames are validated at once, as files are, with rows numbered from 1."""
        market = cls(dict.fromkeys(frames, pd.DataFrame), "the market")
        for name, frame in frames.items():
            numbered = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
            market._tables[name] = market._accept(validate(dataset_named(name), numbered, name))
        return market

    def _accept(self, table: Table) -> pd.DataFrame:
        self.warnings += table.warnings
        return table.rows

    def remember(self, key: Hashable, make: Callable[[], _T]) -> _T:
        """`make()`, kept for the next caller: the indices of a family ask the same questions about the same days."""
        answer: _T | None = self._remembered.get(key)
        if answer is None:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            answer = self._remembered[key] = make()
        return answer

    def has(self, name: str) -> bool:
        return name in self._loaders

    def table(self, name: str, *, required: bool = True) -> pd.DataFrame:
        """All of a dataset's rows, whatever their dates. An absent one that is not `required` has no rows."""
        if required and not self.has(name):
            raise DataError(f"The dataset {name} is missing from {self.origin}.")
        if name not in self._tables:
            self._tables[name] = self._loaders[name]() if self.has(name) else _no_rows(name)
        return self._tables[name]

    def as_of(self, name: str, day: date, *, provider: str | None = None, required: bool = True) -> pd.DataFrame:
        """The records in force on `day`, among those announced by then."""
        rows = self.table(name, required=required)
        return self.remember(
            ("as_of", name, day, provider),
            lambda: records.in_force(DATASETS[name], records.known_by(rows, day), day, provider),
        ).copy(deep=False)

    @cached_property
    def security_ids(self) -> "pd.Index[str]":
        ids: pd.Index[str] = pd.Index(self.table("securities")["security_id"].unique())
        return ids

    def securities(self, day: date) -> pd.DataFrame:
        """Every security, by id. One first described after `day` has its earliest row, and `described` false."""
        return self.remember(("securities", day), lambda: self._securities(day)).copy(deep=False)

    def _securities(self, day: date) -> pd.DataFrame:
        current = self.as_of("securities", day).assign(described=True)
        rows = self.table("securities")
        later = rows[~among(rows["security_id"], current["security_id"])].sort_values("date")
        later = later.drop_duplicates("security_id").assign(described=False)
        return pd.concat([current, later]).set_index("security_id").sort_index()

    @cached_property
    def universes(self) -> dict[str, pd.DataFrame]:
        """The membership rows of each universe."""
        return {str(name): rows for name, rows in self.table("memberships").groupby("universe")}

    def members(self, universe: str, day: date, *, known_on: date | None = None) -> pd.DataFrame:
        """The list in force at the open of `day`, by id. A list is known once all its rows are announced."""
        rows = self.remember(("members", universe, day, known_on), lambda: self._members(universe, day, known_on))
        return rows.copy(deep=False)

    def _members(self, universe: str, day: date, known_on: date | None) -> pd.DataFrame:
        if universe not in self.universes:
            hint = did_you_mean(universe, self.universes) or f" It has {listing(self.universes, most=8) or 'no rows'}."
            raise DataError(f"memberships has no universe {universe!r}.{hint}")
        rows = self.universes[universe]
        unknown = rows["date"][rows["announced"] > pd.Timestamp(known_on or day)]
        dates = rows["date"][(rows["date"] <= pd.Timestamp(day)) & ~rows["date"].isin(unknown)]
        if dates.empty:
            first = rows["date"].min().date()
            raise DataError(f"memberships has no list of {universe} for {day}; the first is dated {first}.")
        listed: pd.DataFrame = rows[rows["date"] == dates.max()]
        records.require_known(listed, self.security_ids)
        return listed.set_index("security_id").sort_index()

    def delistings(self, list_date: date, day: date, *, known_on: date, priced_on: date) -> pd.DataFrame:
        """By id, the delistings that take a security off a list of `list_date` by the open of `day`.

        One from before the list counts too, because a list can lag, unless the security has a close from that ex-date
        to `priced_on`.
        """
        days = (list_date, day, known_on, priced_on)
        return self.remember(("delistings", *days), lambda: self._delistings(*days))

    def _delistings(self, list_date: date, day: date, known_on: date, priced_on: date) -> pd.DataFrame:
        rows = self.actions(date.min, day, known_on=known_on)
        rows = rows[rows["type"] == "delisting"].sort_values("ex_date").drop_duplicates("security_id", keep="last")
        rows = rows.set_index("security_id")
        earlier = rows["ex_date"] <= pd.Timestamp(list_date)
        if not earlier.any():
            return rows
        return rows[~(earlier & (self.prices.last_rows(rows.index, priced_on)["date"] >= rows["ex_date"]))]

    @cached_property
    def prices(self) -> Prices:
        return Prices(self.table("prices"))

    @cached_property
    def adjustments(self) -> pd.DataFrame:
        return adjustments(self.table("corporate_actions", required=False), self.prices)

    def actions(self, after: date, until: date, *, known_on: date) -> pd.DataFrame:
        """Corporate actions with an ex-date after one day, up to and including another."""
        rows = self.table("corporate_actions", required=False)
        within = (rows["ex_date"] > pd.Timestamp(after)) & (rows["ex_date"] <= pd.Timestamp(until))
        return records.known_by(rows[within], known_on)


def _no_rows(name: str) -> pd.DataFrame:
    return validate(DATASETS[name], pd.DataFrame(columns=DATASETS[name].names, dtype="str"), name).rows
