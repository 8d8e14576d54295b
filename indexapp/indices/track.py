"""An index's history as pages and the API show it: live, back-tested, or a back-test that leads up to the live days."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from indexapp.accounts.models import User
from indexapp.core.errors import InvalidInput
from indexapp.core.frames import unpack
from indexapp.indices.models import BacktestResult, LiveIndex
from indexapp.indices.published import LOG_COLUMNS, published_levels, published_log
from methodologies import Definition
from methodologies.phrases import listing

LIVE, BACKTESTED = "live", "back-tested"
RETURN_TYPES = ["pr", "tr", "ntr"]
HEAVY = ("baskets", "levels", "divisor_log", "parent", "composition", "definition", "events")


def chosen_currency(definition: Definition, asked: str | None) -> str:
    if asked and asked not in definition.currencies:
        raise InvalidInput(f"{definition.id} is calculated in {listing(definition.currencies)}, not in {asked!r}.")
    return asked or definition.currency


def _results() -> QuerySet[BacktestResult]:
    """Each of their tables is read when it is first used."""
    return BacktestResult.objects.select_related("backtest").defer(*HEAVY)


def backtest_result(index_id: str, pk: int) -> BacktestResult:
    """Or 404."""
    return get_object_or_404(_results(), backtest=pk, backtest__index_id=index_id)


@dataclass(frozen=True)
class Track:
    """Every table has a `basis` column. A back-test is scaled to meet the first live level."""

    definition: Definition
    currency: str
    live: LiveIndex | None
    live_from: date | None
    backtest: BacktestResult | None
    first_revision: bool = False

    @classmethod
    def of_index(cls, definition: Definition, user: User, currency: str, *, first_revision: bool = False) -> Self:
        """The committee also gets the longest back-test that reaches the first live day, or the newest of equals."""
        live = LiveIndex.objects.filter(index_id=definition.id, last_day__isnull=False).first()
        live_from = date.fromisoformat(live.events[0]["effective_date"]) if live else None
        backtests = _results().filter(backtest__index_id=definition.id)
        if live_from:
            backtests = backtests.filter(first_day__lt=live_from, last_day__gte=live_from)
        backtest = backtests.order_by("first_day", "-last_day", "-pk").first() if user.is_committee else None
        return cls(definition, currency, live, live_from, backtest, first_revision)

    @classmethod
    def of_backtest(cls, definition: Definition, result: BacktestResult, currency: str) -> Self:
        return cls(definition, currency, None, None, result)

    @property
    def last_day(self) -> date | None:
        return self.live.last_day if self.live else self.backtest.last_day if self.backtest else None

    @property
    def first_day(self) -> date | None:
        return self.backtest.first_day if self.backtest else self.live_from

    def _joined(self, backtested: pd.DataFrame | None, live: pd.DataFrame | None) -> pd.DataFrame:
        if backtested is not None and self.live_from:
            backtested = _where(backtested, backtested["date"] < pd.Timestamp(self.live_from))
        parts = [
            part.assign(basis=basis) for part, basis in ((backtested, BACKTESTED), (live, LIVE)) if part is not None
        ]
        return pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)

    def _in_currency(self, content: Any) -> pd.DataFrame:
        rows = unpack(content)
        return _where(rows, rows["currency"] == self.currency)

    @cached_property
    def _live_levels(self) -> pd.DataFrame:
        levels = published_levels(self.definition.id, self.currency, first_revision=self.first_revision)
        return levels if self.live else levels.iloc[:0]

    @cached_property
    def _scale(self) -> "pd.Series[float]":
        assert self.backtest is not None
        return _meeting_ratio(self._in_currency(self.backtest.levels), self._live_levels)

    @cached_property
    def levels(self) -> pd.DataFrame:
        """`date, currency, pr, tr, ntr, divisor, revision, basis`."""
        earlier = None
        if self.backtest:
            earlier = self._in_currency(self.backtest.levels).drop(columns="unpriced_weight")
            earlier[RETURN_TYPES] *= self._scale
            earlier = earlier.assign(divisor=earlier["divisor"] / self._scale["pr"], revision=1)
        return self._joined(earlier, self._live_levels)

    @cached_property
    def parent(self) -> pd.DataFrame:
        """`date, pr, tr, ntr` and each one's source; empty where the parent could not be calculated."""
        columns = ["date", *RETURN_TYPES, *(f"{kind}_source" for kind in RETURN_TYPES)]
        earlier, live = (
            self._in_currency(source.parent).reindex(columns=columns) if source else None
            for source in (self.backtest, self.live)
        )
        if earlier is not None and live is not None:
            earlier[RETURN_TYPES] *= _meeting_ratio(earlier, live)
        return self._joined(earlier, live)

    @cached_property
    def composition(self) -> pd.DataFrame:
        return self._joined(
            *(unpack(source.composition or b"") if source else None for source in (self.backtest, self.live))
        )

    @cached_property
    def events(self) -> pd.DataFrame:
        def table(events: list[dict[str, Any]]) -> pd.DataFrame:
            rows = pd.DataFrame(events).astype({"turnover": "float64"})
            return rows.assign(date=pd.to_datetime(rows["effective_date"]))

        return self._joined(*(table(source.events) if source else None for source in (self.backtest, self.live)))

    def divisor_log(self, first: date | None = None, last: date | None = None) -> pd.DataFrame:
        """The dates limit only the live days."""
        earlier = None
        if self.backtest:
            earlier = _backtested_log(self.backtest.pk, self.backtest.backtest.created_at, self.currency)[LOG_COLUMNS]
            earlier[["divisor_before", "divisor_after"]] /= self._scale["pr"]
        live = published_log(self.definition.id, self.currency, first, last) if self.live else None
        return self._joined(earlier, live)


@lru_cache(maxsize=2)
def _backtested_log(pk: int, asked_at: datetime, currency: str) -> pd.DataFrame:
    """It never changes, and whoever pages through one would wait for its 100,000 rows each time."""
    rows = unpack(
        BacktestResult.objects.values_list("divisor_log", flat=True).get(pk=pk, backtest__created_at=asked_at)
    )
    return _where(rows, rows["currency"] == currency)


def _where(rows: pd.DataFrame, wanted: "pd.Series[bool]") -> pd.DataFrame:
    """Without a copy if the rows lie together, as those of a long divisor log do."""
    at = np.flatnonzero(wanted)
    return rows.iloc[at[0] : at[-1] + 1] if len(at) and at[-1] - at[0] + 1 == len(at) else rows.iloc[at]


def _meeting_ratio(earlier: pd.DataFrame, later: pd.DataFrame) -> "pd.Series[float]":
    """What the earlier levels are multiplied by to meet the later on its first day; 1 with nothing to meet."""
    if later.empty:
        return pd.Series(1.0, index=RETURN_TYPES)
    meeting = earlier.set_index("date")[RETURN_TYPES].reindex(later["date"].iloc[:1]).iloc[0]
    ratio: pd.Series[float] = later[RETURN_TYPES].iloc[0] / meeting
    return ratio
