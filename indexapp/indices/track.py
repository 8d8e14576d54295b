"""An index's history as pages and the API show it: live, back-tested, or a back-test that leads up to the live days."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
import pandas as pd
from django.shortcuts import get_object_or_404

from indexapp.accounts.models import User
from indexapp.core.errors import InvalidInput
from indexapp.core.frames import unpack
from indexapp.core.jobs import Job
from indexapp.indices.backtest_data import HEAVY as HEAVY
from indexapp.indices.backtest_data import DataChanges, candidates, data_changes, results
from indexapp.indices.models import BacktestResult, LiveIndex
from indexapp.indices.published import LOG_COLUMNS, first_day_in, published_levels, published_log
from methodologies import Definition
from methodologies.host import listing

LIVE, BACKTESTED = "live", "back-tested"
ON_WITHDRAWN_DATA = "back-tested on withdrawn data"
RETURN_TYPES = ["pr", "tr", "ntr"]


def chosen_currency(definition: Definition, asked: str | None) -> str:
    if asked and asked not in definition.currencies:
        raise InvalidInput(f"{definition.id} is calculated in {listing(definition.currencies)}, not in {asked!r}.")
    return asked or definition.currency


def backtest_result(index_id: str, pk: int) -> BacktestResult:
    """Or 404."""
    return get_object_or_404(results(), backtest=pk, backtest__index_id=index_id)


@dataclass(frozen=True)
class Track:
    """Every table has a `basis` column. A back-test is scaled to meet the first live level."""

    definition: Definition
    currency: str
    live: LiveIndex | None
    live_from: date | None
    backtest: BacktestResult | None
    first_revision: bool = False
    changes: DataChanges | None = None
    """What has happened to the data of the back-test, or of the one that is left out because of it."""
    added_on: date | None = None
    """The first day in a currency that the index went live without. No back-test leads up to it."""

    @classmethod
    def of_index(cls, definition: Definition, user: User, currency: str, *, first_revision: bool = False) -> Self:
        """The committee also gets the longest back-test that reaches the first live day, or the newest of equals.

        One that rests on withdrawn data is left out.
        """
        live = LiveIndex.objects.filter(index_id=definition.id, last_day__isnull=False).first()
        live_from = date.fromisoformat(live.events[0]["effective_date"]) if live else None
        since = first_day_in(definition.id, currency) if currency in (definition.optional_currencies or ()) else None
        added_on = since if live_from and since and since > live_from else None
        backtest, changes = _chosen(candidates(definition.id, live_from) if user.is_committee and not added_on else [])
        return cls(definition, currency, live, live_from, backtest, first_revision, changes, added_on)

    @classmethod
    def of_backtest(cls, definition: Definition, result: BacktestResult, currency: str) -> Self:
        return cls(definition, currency, None, None, result, changes=data_changes(result))

    @property
    def backtest_basis(self) -> str:
        """What the back-tested rows say of themselves, so that an export carries the warning too."""
        own = self.changes and self.backtest and self.changes.backtest.pk == self.backtest.pk
        return ON_WITHDRAWN_DATA if own and self.changes and self.changes.withdrawn else BACKTESTED

    @property
    def lacks_currency(self) -> bool:
        """Whether its latest history was calculated without the currency, as an optional one can be."""
        if self.currency not in (self.definition.optional_currencies or ()):
            return False
        if self.live:
            return self._live_levels.empty
        return self.backtest is not None and self._in_currency(self.backtest.levels).empty

    @property
    def last_day(self) -> date | None:
        return self.live.last_day if self.live else self.backtest.last_day if self.backtest else None

    @property
    def first_day(self) -> date | None:
        return self.backtest.first_day if self.backtest else self.added_on or self.live_from

    def _joined(self, backtested: pd.DataFrame | None, live: pd.DataFrame | None) -> pd.DataFrame:
        if backtested is not None and self.live_from:
            backtested = _where(backtested, backtested["date"] < pd.Timestamp(self.live_from))
        parts = [
            part.assign(basis=basis)
            for part, basis in ((backtested, self.backtest_basis), (live, LIVE))
            if part is not None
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
            earlier[RETURN_TYPES] *= [_parents_ratio(earlier, live, kind) for kind in RETURN_TYPES]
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


def _chosen(ranked: list[BacktestResult]) -> tuple[BacktestResult | None, DataChanges | None]:
    """The best whose data is not withdrawn, and what to tell of the best of all."""
    found = [(result, data_changes(result)) for result in ranked]
    shown, own = next((each for each in found if not each[1].withdrawn), (None, None))
    best = found[0][1] if found else None
    # One that cannot be run again is forgotten once someone has run a newer one.
    if best and best.rerun and best.rerun.status == Job.Status.FAILED and shown and shown.pk > best.backtest.pk:
        return shown, own
    return shown, best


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


def _parents_ratio(earlier: pd.DataFrame, later: pd.DataFrame, kind: str) -> float:
    """Official levels are one series and stay as they are. Others meet on the first day that both have."""
    before, after = (part.dropna(subset=kind).set_index("date") for part in (earlier, later))
    if after.empty or {*before[f"{kind}_source"], *after[f"{kind}_source"]} == {"official"}:
        return 1.0
    ratios = (after[kind] / before[kind]).dropna()
    return float(ratios.iloc[0]) if len(ratios) else np.nan


def _meeting_ratio(earlier: pd.DataFrame, later: pd.DataFrame) -> "pd.Series[float]":
    """What the earlier levels are multiplied by to meet the later on its first day; 1 with nothing to meet."""
    if later.empty:
        return pd.Series(1.0, index=RETURN_TYPES)
    meeting = earlier.set_index("date")[RETURN_TYPES].reindex(later["date"].iloc[:1]).iloc[0]
    ratio: pd.Series[float] = later[RETURN_TYPES].iloc[0] / meeting
    return ratio
