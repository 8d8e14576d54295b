"""Rows against their exchange's calendar: days when it was closed, and sessions with few or repeated closes."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.market import Market
from methodologies.data.prices import Prices
from methodologies.data.rows import Positions
from methodologies.phrases import counted, listing, percent
from methodologies.quality.closes import cited_cells
from methodologies.quality.findings import Check, Finding, Severity, citation
from methodologies.schedule.calendars import estimated_days
from methodologies.schedule.closures import NO_CLOSURES, Closures

LEAST_KEPT, LEAST_LOST = 0.8, 5
_USUAL_OVER_SESSIONS = 5
_REPEATED, _LEAST_REPEATED = 0.9, 10


def exchanges(market: Market) -> "pd.Series[str]":
    """Each security's latest exchange."""
    return market.latest_securities()["exchange"]


def is_open(exchange: str, days: NDArray[np.datetime64], closures: Closures = NO_CLOSURES) -> NDArray[np.bool_]:
    """Where the exchange's holidays are not known, every weekday is open."""
    weekdays: NDArray[np.bool_] = np.is_busday(days)
    calendar, listed = estimated_days(exchange, closures)
    if listed is None:
        return weekdays
    known = (days >= np.datetime64(calendar.first)) & (days <= np.datetime64(calendar.last))
    return np.where(known, np.isin(days, calendar.days), weekdays)


def _closed(exchange: str, day: date) -> str:
    return f"{day}, a {day:%A} on which {exchange} has no session"


def actions_on_closed_days(market: Market) -> Iterator[Finding]:
    rows = market.table("corporate_actions", required=False)
    rows = rows[rows["type"] != "delisting"]
    for exchange, own in rows.groupby(rows["security_id"].map(exchanges(market))):
        closed = own[~is_open(str(exchange), own["ex_date"].to_numpy("datetime64[D]"), market.closures)]
        for row in closed.drop_duplicates(["security_id", "ex_date", "type"]).to_records():
            day, security, action = pd.Timestamp(row["ex_date"]).date(), row["security_id"], row["type"]
            text = f"Its {action.replace('_', ' ')} has the ex-date {_closed(str(exchange), day)}."
            kind, cited = Check.ACTION_ON_CLOSED_DAY, (citation(row),)
            yield Finding(
                kind, Severity.NOTE, "corporate_actions", security, (security,), day, day, text, cited, (action,)
            )


def columns_by_exchange(market: Market) -> Iterator[tuple[str, Positions]]:
    """Of the price matrices."""
    codes, names = pd.factorize(exchanges(market).reindex(market.prices.ids))
    return ((exchange, np.flatnonzero(codes == code)) for code, exchange in enumerate(names))


class _Board:
    """One exchange's closes. A day is known by its place in `days`, which has every calendar day since the first."""

    def __init__(self, prices: Prices, exchange: str, columns: Positions) -> None:
        self.prices, self.exchange, self._columns = prices, exchange, columns
        standing, figures = np.full(len(columns), np.nan), []
        for row in prices.close:
            closes = row.take(columns)
            present = ~np.isnan(closes)
            figures.append((np.count_nonzero(present), np.count_nonzero(closes == standing)))
            np.copyto(standing, closes, where=present)
        daily = np.array(figures)
        traded = prices.dates[daily[:, 0] > 0]
        self.days = np.arange(traded[0], prices.dates[-1] + 1)
        self.counts, self.repeats = totals = np.zeros((2, len(self.days)), dtype=np.intp)
        totals[:, self.days.searchsorted(traded)] = daily[daily[:, 0] > 0].T

    def on(self, day: Any) -> Positions:
        """The cells of that day's closes."""
        cells = self.prices.cells(self.days[[day]], self._columns)
        return cells[cells >= 0]

    def columns(self, cells: Positions) -> Positions:
        return cells % len(self.prices.ids)

    def ids(self, cells: Positions) -> tuple[str, ...]:
        return tuple(self.prices.ids[self.columns(cells)].tolist())


def exchange_days(market: Market) -> Iterator[Finding]:
    for exchange, columns in columns_by_exchange(market):
        board = _Board(market.prices, exchange, columns)
        opened, counts, same = is_open(exchange, board.days, market.closures), board.counts, board.repeats
        yield from (_closed_day(board, day) for day in np.flatnonzero(~opened & (counts > 0)))
        yield from _short_days(board, np.flatnonzero(opened), counts[opened])
        repeated = opened & (same >= _LEAST_REPEATED) & (same >= _REPEATED * counts)
        yield from (_repeated_day(board, day) for day in np.flatnonzero(repeated))


def _closed_day(board: _Board, offset: Any) -> Finding:
    cells, day = board.on(offset), board.days[offset].item()
    ids, cited = board.ids(cells), cited_cells(board.prices, cells)
    text = (
        f"{counted(len(ids), 'close is', 'closes are')} dated {_closed(board.exchange, day)}: {listing(ids, most=4)}."
    )
    return Finding(Check.PRICE_ON_CLOSED_DAY, Severity.NOTE, "prices", board.exchange, ids, day, day, text, cited)


def _repeated_day(board: _Board, offset: Any) -> Finding:
    prices, cells, day = board.prices, board.on(offset), board.days[offset].item()
    before = prices.last_cells(board.columns(cells), day - timedelta(1))
    same = cells[prices.take("close", cells) == prices.take("close", before)]
    text = f"{len(same):,} of the {len(cells):,} closes on {board.exchange} for {day} repeat the close before."
    ids, cited = board.ids(same), cited_cells(prices, same)
    return Finding(Check.STALE_PRICE, Severity.WARNING, "prices", board.exchange, ids, day, day, text, cited)


def _short_days(board: _Board, sessions: NDArray[np.intp], counts: NDArray[np.intp]) -> Iterator[Finding]:
    """A run of short sessions is one finding, which lasts until the count is back."""
    recent = pd.Series(counts).rolling(_USUAL_OVER_SESSIONS, min_periods=1).median().shift().to_numpy()
    usual, resumed = np.minimum(recent, np.roll(counts, 1)), 0
    for start in np.flatnonzero((counts < LEAST_KEPT * usual) & (usual - counts >= LEAST_LOST)).tolist():
        if start < resumed:
            continue
        back = np.flatnonzero(counts[start:] >= LEAST_KEPT * usual[start])
        resumed = start + int(back[0]) if len(back) else len(counts)
        before, present = board.on(sessions[start - 1]), board.on(sessions[start])
        lost = before[~np.isin(board.columns(before), board.columns(present))]
        day, until = board.days[sessions[start]].item(), board.days[sessions[resumed - 1]].item()
        text = (
            f"{board.exchange} has {counted(len(present), 'close')} for {day}, against {len(before):,} the session "
            f"before: {percent(1 - len(present) / len(before), 0)} fewer. Missing: {listing(board.ids(lost), most=4)}."
        )
        text += f" The count stays low to {until}." if until > day else ""
        cited = cited_cells(board.prices, present[::-1][:1] if len(present) else lost[:1])
        span = (day, until if len(back) else None)
        kind, ids = Check.TRUNCATED_DELIVERY, board.ids(lost)
        yield Finding(kind, Severity.WARNING, "prices", board.exchange, ids, *span, text, cited, (len(present),))
