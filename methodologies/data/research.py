"""Which companies a provider's research covers, and the backward data assumption."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import NamedTuple

import pandas as pd

from methodologies.data.arrays import among, in_one_piece
from methodologies.data.market import Market
from methodologies.data.records import is_provider, require_one_spelling


class Research(NamedTuple):
    """The part of a dataset that a rule reads. `provider` is None where the dataset has no such column."""

    dataset: str
    column: str
    provider: str | None = None

    def covering(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows that hold an assessment."""
        values = rows[self.column]
        return rows[values.notna() & ~values.isin(["", "not_covered"])]

    def as_known(self, market: Market, day: date) -> pd.DataFrame:
        return market.as_of(self.dataset, day, provider=self.provider)

    def covered(self, market: Market, day: date) -> "pd.Series[str]":
        """The companies with an assessment in force."""
        return market.remember(("covered", self, day), lambda: self.covering(self.as_known(market, day))["company_id"])

    def first_assessed_after(self, market: Market, day: date) -> pd.DataFrame:
        """The earliest record of each company that had never been assessed by `day`. Rows keep their real dates."""
        rows = market.prepared(("first assessed", self), lambda: self._first_assessed(market))
        rows = rows[rows["date"] > pd.Timestamp(day)]
        if self.provider is not None:
            require_one_spelling(rows, ["company_id"])
        return rows

    def _first_assessed(self, market: Market) -> pd.DataFrame:
        return self._earliest(self.covering(market.table(self.dataset)))

    def _first_figures(self, market: Market, category: str, start: date) -> pd.DataFrame:
        """The category's rows in each company's first record that looks into it. A clean record has none."""
        rows = self.covering(market.table(self.dataset))
        rows = self._earliest(rows[(rows["date"] >= pd.Timestamp(start)) | (rows["category"] == category)])
        return rows[rows["category"] == category]

    def _earliest(self, rows: pd.DataFrame) -> pd.DataFrame:
        order = rows["date"]
        if self.provider is not None:
            named = is_provider(rows["provider"], self.provider)
            # On one date, the provider's own record comes before one with no provider.
            order = (order + pd.to_timedelta((~named).astype(int), unit="s")).where(named | (rows["provider"] == ""))
        return rows[order == order.groupby(rows["company_id"]).transform("min")]

    def backfilled(
        self, market: Market, day: date, research_from: Iterable[tuple[str, date]] = ()
    ) -> tuple[pd.DataFrame, frozenset[str]]:
        """The records in force with those of `first_assessed_after`, and the companies that these serve.

        `research_from` dates the start of each category. Before it, a covered company also gets its first figure there.
        """
        rows, later = self.as_known(market, day), self.first_assessed_after(market, day)
        served = set(later["company_id"].tolist())
        parts = [rows[~among(rows["company_id"], later["company_id"])], later]
        covered = served.union(self.covered(market, day).tolist())
        for category, start in (each for each in research_from if day < each[1]):
            first = market.prepared(
                ("first figures", self, category, start), partial(self._first_figures, market, category, start)
            )
            first = first[(first["date"] > pd.Timestamp(day)) & among(first["company_id"], covered)]
            parts.append(first[~first.index.isin(later.index)])
            served.update(first["company_id"].tolist())
        return in_one_piece(pd.concat(parts)) if served else rows, frozenset(served)
