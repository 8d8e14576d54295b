"""Which companies a provider's research covers, and the backward data assumption."""

from datetime import date
from typing import NamedTuple

import pandas as pd

from methodologies.data.arrays import among
from methodologies.data.market import Market
from methodologies.data.records import is_provider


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

    def first_assessed_after(self, market: Market, day: date) -> pd.DataFrame:
        """The earliest record of each company that had never been assessed by `day`. Rows keep their real dates."""
        rows = self.covering(market.table(self.dataset))
        order = rows["date"]
        if self.provider is not None:
            named = is_provider(rows["provider"], self.provider)
            # On one date, the provider's own record comes before one with no provider.
            order = (order + pd.to_timedelta((~named).astype(int), unit="s")).where(named | (rows["provider"] == ""))
        first = order == order.groupby(rows["company_id"]).transform("min")
        return rows[first & (rows["date"] > pd.Timestamp(day))]

    def backfilled(self, market: Market, day: date) -> tuple[pd.DataFrame, frozenset[str]]:
        """The records in force with those of `first_assessed_after`, and the companies that these serve."""
        rows, later = self.as_known(market, day), self.first_assessed_after(market, day)
        served = frozenset(later["company_id"].tolist())
        return pd.concat([rows[~among(rows["company_id"], served)], later]) if served else rows, served
