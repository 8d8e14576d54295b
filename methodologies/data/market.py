"""The one way in which rules see data: as it stood on a given day."""

from collections.abc import Callable, Hashable, Mapping
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np
import pandas as pd

from methodologies.data import records
from methodologies.data.actions import adjustments
from methodologies.data.bounded_cache import BoundedCache
from methodologies.data.columns import Dataset
from methodologies.data.described import Described
from methodologies.data.files import market_files, read_market_file
from methodologies.data.known_datasets import Datasets, dataset_named, datasets_of
from methodologies.data.memberships import Memberships
from methodologies.data.prices import Prices
from methodologies.data.rows import Positions, Register, Rows
from methodologies.data.validation import Table, validate
from methodologies.errors import DataError
from methodologies.schedule.calendars import Calendar, business_days
from methodologies.schedule.closures import NO_CLOSURES, Closures

if TYPE_CHECKING:
    from methodologies.definitions.catalogue import Catalogue

Loader = Callable[[], pd.DataFrame]
_T = TypeVar("_T")
# A row of `securities` is several times the size of any other answer's.
_MOST_FRAME_ROWS = 300_000


class Market:
    """A set of datasets, each loaded when first asked for. Callers must not change the frames that it returns."""

    def __init__(
        self,
        loaders: Mapping[str, Loader],
        origin: str,
        prices: Callable[[], Prices] | None = None,
        *,
        datasets: Datasets | None = None,
    ) -> None:
        """A loader returns valid rows. `origin` names the data in messages. `prices` spares loading their rows.

        `datasets` are all that it could hold: a catalogue's, and by default the installed one's.
        """
        self.origin = origin
        self.datasets = datasets or datasets_of()
        self.warnings: list[str] = []
        self._loaders, self._load_prices = loaders, prices
        self._tables: dict[str, pd.DataFrame] = {}
        self._prepared: dict[Hashable, Any] = {}
        self._answers, self._frames = BoundedCache(), BoundedCache(_MOST_FRAME_ROWS)

    @classmethod
    def from_folder(cls, folder: Path | str, catalogue: "Catalogue | None" = None) -> Self:
        """Remarks on the files gather in `warnings` as they are read."""
        files, warnings = market_files(Path(folder), catalogue)

        def loader(path: Path) -> Loader:
            return lambda: market._accept(read_market_file(path, catalogue))

        market = cls({name: loader(path) for name, path in files.items()}, str(folder), datasets=datasets_of(catalogue))
        market.warnings += warnings
        return market

    @classmethod
    def from_frames(cls, frames: Mapping[str, pd.DataFrame], catalogue: "Catalogue | None" = None) -> Self:
        """Frames are validated at once, as files are, with rows numbered from 1."""
        market = cls(dict.fromkeys(frames, pd.DataFrame), "the market", datasets=datasets_of(catalogue))
        for name, frame in frames.items():
            numbered = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
            market._tables[name] = market._accept(validate(market.dataset(name), numbered, name))
        return market

    def _accept(self, table: Table) -> pd.DataFrame:
        self.warnings += table.warnings
        return table.rows

    def prepared(self, key: Hashable, make: Callable[[], _T]) -> _T:
        """`make()`, kept as long as the market: a dataset in a form that answers questions about any day."""
        if key not in self._prepared:
            self._prepared[key] = make()
        answer: _T = self._prepared[key]
        return answer

    def remember(self, key: Hashable, make: Callable[[], _T]) -> _T:
        """`make()`, kept for the next caller: the indices of a family ask the same questions about the same days."""
        return self._answers.get(key, make)

    def dataset(self, name: str) -> Dataset:
        """The description of a dataset, whether or not this market has its rows."""
        return dataset_named(name, self.datasets)

    def has(self, name: str) -> bool:
        return name in self._loaders

    def table(self, name: str, *, required: bool = True) -> pd.DataFrame:
        """All of a dataset's rows, whatever their dates. An absent one that is not `required` has no rows."""
        if required and not self.has(name):
            raise DataError(f"The dataset {name} is missing from {self.origin}.")
        if name not in self._tables:
            self._tables[name] = self._loaders[name]() if self.has(name) else _no_rows(self.dataset(name))
        return self._tables[name]

    def as_of(self, name: str, day: date, *, provider: str | None = None, required: bool = True) -> pd.DataFrame:
        """The records in force on `day`, among those announced by then."""
        found = self._records(name, provider, required=required)
        key = ("as_of", name, found.period(day), provider)
        return self.remember(key, lambda: found.in_force(day, day)).copy(deep=False)

    def _records(self, name: str, provider: str | None = None, *, required: bool = True) -> records.Records:
        rows = self.table(name, required=required)
        return self.prepared(("records", name, provider), lambda: records.Records(self.dataset(name), rows, provider))

    @cached_property
    def closures(self) -> Closures:
        return Closures.of_rows(self.table("closures")) if self.has("closures") else NO_CLOSURES

    def calendar(self, name: str) -> Calendar:
        """`business_days` with this market's closures."""
        return business_days(name, self.closures)

    @cached_property
    def security_ids(self) -> "pd.Index[str]":
        ids: pd.Index[str] = pd.Index(self.table("securities")["security_id"].unique())
        return ids

    @cached_property
    def register(self) -> Register:
        return Register(self.security_ids.tolist())

    def securities(self, day: date) -> pd.DataFrame:
        """Every security, by id. One first described after `day` has its earliest row, and `described` false."""
        key = ("securities frame", self._records("securities").period(day))
        return self._frames.get(key, self.described(day).to_frame).copy(deep=False)

    def latest_securities(self) -> pd.DataFrame:
        """Each security's last row, whatever its date, by id. Empty with no such dataset."""
        rows = self.table("securities", required=False).sort_values("date", na_position="first", kind="stable")
        return rows.drop_duplicates("security_id", keep="last").set_index("security_id")

    def described(self, day: date) -> Described:
        """`securities` as arrays, in the order of the register."""
        found = self._records("securities")
        table = self.prepared("securities", lambda: Rows(self.table("securities"), self.register))
        return self.remember(("securities", found.period(day)), lambda: Described(table, found.positions(day, day)))

    @property
    def universes(self) -> Mapping[str, pd.DataFrame]:
        """The membership rows of each universe."""
        return self.memberships

    @cached_property
    def memberships(self) -> Memberships:
        # The checks of data read lists even where there are no securities yet.
        register = self.register if self.has("securities") else Register(())
        return Memberships(Rows(self.table("memberships"), register))

    def members(self, universe: str, day: date, *, known_on: date | None = None) -> pd.DataFrame:
        """The list in force at the open of `day`, by id. A list is known once all its rows are announced."""
        self.table("securities")  # So that its absence is not blamed on a row of the list.
        rows, table = self.memberships.in_force(universe, day, known_on or day), self.table("memberships")
        return self.remember(("members", rows[0]), lambda: table.take(rows).set_index("security_id")).copy(deep=False)

    @cached_property
    def prices(self) -> Prices:
        return self._load_prices() if self._load_prices and self.has("prices") else Prices(self.table("prices"))

    @cached_property
    def price_columns(self) -> Positions:
        """Each security's column of the price matrices, by its position in the register; -1 with no prices."""
        return np.append(self.prices.ids.get_indexer(self.register.ids), -1)

    @cached_property
    def adjustments(self) -> pd.DataFrame:
        return adjustments(self.table("corporate_actions", required=False), self.prices)

    def actions(self, after: date, until: date, *, known_on: date) -> pd.DataFrame:
        """Corporate actions with an ex-date after one day, up to and including another."""
        rows = self.table("corporate_actions", required=False)
        within = (rows["ex_date"] > pd.Timestamp(after)) & (rows["ex_date"] <= pd.Timestamp(until))
        return records.known_by(rows[within], known_on)


@cache
def _no_rows(dataset: Dataset) -> pd.DataFrame:
    return validate(dataset, pd.DataFrame(columns=dataset.names, dtype="str"), dataset.name).rows
