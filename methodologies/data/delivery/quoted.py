"""A file's closes and corporate actions, and the other figures that they can be checked against."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

import pandas as pd

from methodologies.data.delivery.outcome import FileOutcome, Known
from methodologies.data.records import superseding
from methodologies.data.schemas import DATASETS

_CLOSE = ["date", "security_id", "close"]
_WEEK = pd.Timedelta(days=7)


@dataclass
class Quoted:
    """`closes` and `actions` are the rows of the file's tables, and are changed in place.

    `vendor`, `as_traded` and `follows_download` are as in `Part`. A file that is `by_id` has our own ids, and so was
    made for us.
    """

    outcome: FileOutcome
    vendor: str = ""
    as_traded: bool = False
    by_id: bool = False
    closes: pd.DataFrame | None = None
    actions: pd.DataFrame | None = None
    states_units: bool = False
    follows_download: bool = False


class Delivered:
    """One dataset's rows from each file so far. An upload may have thousands of files, each about one security."""

    def __init__(self) -> None:
        self._tables: list[pd.DataFrame] = []
        self._places: dict[str, list[int]] = defaultdict(list)

    def append(self, rows: pd.DataFrame) -> None:
        for security in rows["security_id"].unique().tolist():
            self._places[security].append(len(self._tables))
        self._tables.append(rows)

    def about(self, ids: Iterable[str]) -> list[pd.DataFrame]:
        """The tables that have any of the securities, in the order of their files."""
        return [self._tables[at] for at in sorted({at for each in ids for at in self._places.get(each, ())})]


class Others:
    """What is stored, and what the rest of the delivery brings."""

    def __init__(self, known: Known) -> None:
        self._known, self._stored = known, cache(known.closes)
        self.held: list[pd.DataFrame] = []
        """Closes from the holdings of funds, which are never in minor units."""
        self.settled = Delivered()
        """The closes of files that have passed the checks."""
        self.delivered_actions = Delivered()

    @cached_property
    def _stored_actions(self) -> pd.DataFrame | None:
        return self._known.rows("corporate_actions")

    def actions(self, ids: Iterable[str]) -> pd.DataFrame | None:
        every = (self._stored_actions, *self.delivered_actions.about(ids))
        found = [rows[rows["security_id"].isin(ids)] for rows in every if rows is not None]
        found = [rows.reset_index(drop=True) for rows in found if len(rows)]
        return superseding(DATASETS["corporate_actions"], found) if found else None

    def beside(self, rows: pd.DataFrame, *, only_held: bool = False) -> pd.DataFrame:
        """The rows' `date, security_id, close, row`, each with the nearest `other` close, its date and days `apart`.

        Stored closes are looked up only around the first and last days, since there may be decades of them. Those of
        other files count from a week before to a week after.
        """
        first, last, ids = rows["date"].min(), rows["date"].max(), rows["security_id"].unique().tolist()
        sources = list(self.held)
        if not only_held:
            months = {each.date().replace(day=1) for each in (first - _WEEK, first, last, last + _WEEK)}
            sources += [each for each in map(self._stored, sorted(months)) if each is not None]
            sources += [each[each["date"].between(first - _WEEK, last + _WEEK)] for each in self.settled.about(ids)]
        found = [each.loc[each["security_id"].isin(ids), _CLOSE] for each in sources]
        if not (found := [each for each in found if len(each)]):
            return rows[[*_CLOSE, "row"]].iloc[:0].assign(other=0.0, other_date=first, apart=0)
        others = pd.concat(found).astype({"security_id": "str", "date": rows["date"].dtype})
        others = others.rename(columns={"close": "other"}).assign(other_date=others["date"]).sort_values("date")
        near = rows["date"].isin(others["date"].unique()) | ~rows["date"].between(first + _WEEK, last - _WEEK)
        own = rows.loc[near, [*_CLOSE, "row"]].astype({"security_id": "str"}).sort_values("date")
        both = pd.merge_asof(own, others, on="date", by="security_id", direction="nearest").dropna(subset="other")
        return both.assign(apart=(both["date"] - both["other_date"]).dt.days.abs())
