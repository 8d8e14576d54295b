"""Published values: each snapshot's own, or the last valid one."""

import math
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from methodologies.errors import CalculationError, DataError
from methodologies.schedule.closures import NO_CLOSURES, Closures
from methodologies.volatility.calculation import TERM_NAMES, calculate
from methodologies.volatility.definition import Convention, VolatilityDefinition


class VixStatus(StrEnum):
    CALCULATED = "calculated"
    REPUBLISHED = "republished"
    UNAVAILABLE = "unavailable"
    CLOSED = "closed"


class LastValid(NamedTuple):
    """A calculated value and its snapshot's time: any row's `calculated_at` and `vix`, where they are not blank."""

    time: datetime
    vix: float


def vix_series(
    definition: VolatilityDefinition,
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    *,
    last_valid: LastValid | None = None,
    convention: Convention = "b3",
    closures: Closures = NO_CLOSURES,
) -> pd.DataFrame:
    """A row for each snapshot in `quotes`, in order of `time`, which is in the index's zone.

    `quotes` and `rates` are valid dataset rows, and each snapshot must be whole. `vix` is in percentage points. Unless
    `status` is `calculated`, `reason` says why not, and `vix` is the last valid value, from the snapshot at
    `calculated_at`; both are blank if there is none. `last_valid` carries that value in from earlier snapshots.
    The expiries and annual variances are always the snapshot's own, and blank where it has none.

    Raises DataError if a term has no interest rate.
    """
    calculation = calculate(definition, quotes, rates, convention, closures)
    times, valid = calculation.times, np.isfinite(calculation.vix)
    vix, calculated_at = pd.Series(calculation.vix).ffill(), pd.Series(times).where(valid).ffill()
    if last_valid is not None:
        _require_earlier(last_valid, times)
        vix = vix.fillna(last_valid.vix)
        calculated_at = calculated_at.fillna(pd.Timestamp(last_valid.time).tz_convert(definition.zone))
    status = np.select(
        [valid, calculation.closed, vix.notna().to_numpy()],
        [VixStatus.CALCULATED, VixStatus.CLOSED, VixStatus.REPUBLISHED],
        VixStatus.UNAVAILABLE,
    )
    series = pd.DataFrame({"time": times, "vix": vix, "status": status, "reason": calculation.reasons})
    series = series.astype({"status": "str", "reason": "str"}).assign(calculated_at=calculated_at)
    for first, name in enumerate(TERM_NAMES):
        terms = calculation.terms[first::2]
        snapshots = [term.snapshot for term in terms]
        series[f"{name}_expiry"] = pd.Series([term.settles.date() for term in terms], snapshots, dtype="datetime64[s]")
        series[f"{name}_variance"] = pd.Series(calculation.strips.variance[first::2], snapshots)
    return series


def _require_earlier(last_valid: LastValid, times: pd.DatetimeIndex) -> None:
    time, vix = last_valid
    if pd.isna(time) or time.tzinfo is None or not 0 < vix < math.inf:
        raise CalculationError(f"The last valid value needs a time with an offset and a level above 0: {time}, {vix}.")
    if len(times) and time >= times[0]:
        raise CalculationError(
            f"The last valid value, of {time.isoformat()}, is not before the first snapshot, {times[0].isoformat()}."
        )


def vix_at(
    definition: VolatilityDefinition,
    quotes: pd.DataFrame,
    rates: pd.DataFrame,
    time: datetime,
    *,
    convention: Convention = "b3",
    closures: Closures = NO_CLOSURES,
) -> pd.DataFrame:
    """The one row of the series that stands at `time`: that of the last snapshot at or before it.

    Earlier snapshots are calculated, a day at a time, only as far back as the last valid value.
    """
    snapshot = snapshot_at(definition, quotes, time)
    latest = snapshot["time"].iloc[0]
    row = vix_series(definition, snapshot, rates, convention=convention, closures=closures)
    if row["status"].iloc[0] == VixStatus.CALCULATED:
        return row
    earlier = quotes[quotes["time"] < latest]
    days = earlier["time"].dt.tz_convert(definition.zone).dt.normalize()
    for day in sorted(days.unique(), reverse=True):
        last = vix_series(definition, earlier[days == day], rates, convention=convention, closures=closures).iloc[-1]
        if pd.notna(last["vix"]):
            last_valid = LastValid(last["calculated_at"], last["vix"])
            return vix_series(
                definition, snapshot, rates, last_valid=last_valid, convention=convention, closures=closures
            )
    return row


def snapshot_at(definition: VolatilityDefinition, quotes: pd.DataFrame, time: datetime) -> pd.DataFrame:
    """The quotes of the last snapshot at or before `time`."""
    if time.tzinfo is None:
        raise DataError(f"The time {time.isoformat()} needs its offset from UTC, such as -03:00.")
    times = quotes["time"]
    if not (known := times <= time).any():
        first = f"; the first is at {times.min().tz_convert(definition.zone).isoformat()}" if len(times) else ""
        raise DataError(f"option_quotes has no snapshot at or before {time.isoformat()}{first}.")
    snapshot: pd.DataFrame = quotes[times == times[known].max()]
    return snapshot


def closing_vix(definition: VolatilityDefinition, series: pd.DataFrame) -> pd.DataFrame:
    """Each day's last row within publication hours, with its `date`. A day with no such row is absent.

    Until `definition.hours_on(day)` have ended, this is only the day's latest value.
    """
    published = series[series["status"] != VixStatus.CLOSED].sort_values("time", kind="stable")
    days = published["time"].dt.tz_convert(definition.zone).dt.tz_localize(None).dt.normalize()
    closes = published.assign(date=days.astype("datetime64[s]")).drop_duplicates("date", keep="last")
    return closes[["date", *series.columns]].reset_index(drop=True)
