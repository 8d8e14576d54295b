"""A file's closes and corporate actions, and the other figures that they can be checked against."""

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

    `vendor` and `as_traded` are as in `Part`. A file that is `by_id` has our own ids, and so was made for us.
    """

    outcome: FileOutcome
    vendor: str = ""
    as_traded: bool = False
    by_id: bool = False
    closes: pd.DataFrame | None = None
    actions: pd.DataFrame | None = None
    states_units: bool = False


class Others:
    """What is stored, and what the rest of the delivery brings."""

    def __init__(self, known: Known) -> None:
        self._known, self._stored = known, cache(known.closes)
        self.held: list[pd.DataFrame] = []
        """Closes from the holdings of funds, which are never in minor units."""
        self.settled: list[pd.DataFrame] = []
        """The closes of files that have passed the checks."""
        self.delivered_actions: list[pd.DataFrame] = []

    @cached_property
    def _stored_actions(self) -> pd.DataFrame | None:
        return self._known.rows("corporate_actions")

    def actions(self, ids: Iterable[str]) -> pd.DataFrame | None:
        every = (self._stored_actions, *self.delivered_actions)
        found = [rows[rows["security_id"].isin(ids)] for rows in every if rows is not None]
        found = [rows.reset_index(drop=True) for rows in found if len(rows)]
        return superseding(DATASETS["corporate_actions"], found) if found else None

    def beside(self, rows: pd.DataFrame, *, only_held: bool = False) -> pd.DataFrame:
        """The rows' `date, security_id, close, row`, each with the nearest `other` close and the days `apart`.

        Stored closes are looked up only around the first and last days, since there may be decades of them.
        """
        ends = [rows["date"].min() - _WEEK, rows["date"].min(), rows["date"].max(), rows["date"].max() + _WEEK]
        stored = [] if only_held else [self._stored(day) for day in {each.date().replace(day=1) for each in ends}]
        sources = [each for each in (*stored, *self.held, *([] if only_held else self.settled)) if each is not None]
        ids = rows["security_id"].unique() if any(len(each) for each in sources) else []
        found = [each.loc[each["security_id"].isin(ids), _CLOSE] for each in sources]
        if not (found := [each for each in found if len(each)]):
            return rows[[*_CLOSE, "row"]].iloc[:0].assign(other=0.0, apart=0)
        others = pd.concat(found).astype({"security_id": "str", "date": rows["date"].dtype})
        others = others.rename(columns={"close": "other"}).assign(other_date=others["date"]).sort_values("date")
        month = rows["date"].to_numpy("datetime64[M]")
        near = pd.Series(month).isin([*others["date"].to_numpy("datetime64[M]"), month.min(), month.max()]).to_numpy()
        own = rows.loc[near, [*_CLOSE, "row"]].astype({"security_id": "str"}).sort_values("date")
        both = pd.merge_asof(own, others, on="date", by="security_id", direction="nearest").dropna(subset="other")
        return both.assign(apart=(both["date"] - both["other_date"]).dt.days.abs()).drop(columns="other_date")
