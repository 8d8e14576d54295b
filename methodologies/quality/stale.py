"""Prices that stand still, or stop."""

from collections.abc import Iterator

import numpy as np

from methodologies.data.market import Market
from methodologies.phrases import number
from methodologies.quality.closes import Closes, cited_cells
from methodologies.quality.coverage import members_on
from methodologies.quality.findings import Check, Finding, Severity
from methodologies.quality.sessions import columns_by_exchange, is_open

_UNCHANGED, _LONG_UNCHANGED, _STOPPED = 5, 10, 5
_LONGEST_HOLIDAY_DAYS, _AGAIN_WITHIN = 10, 63
# Below this, a tick of 0.01 is 1% or more, and a price can trade all week without moving.
_COARSE_PRICE = 1.0


def unchanged_prices(closes: Closes) -> Iterator[Finding]:
    same = (closes.move == 0) & ~closes.first & (closes.days_apart <= _LONGEST_HOLIDAY_DAYS)
    edges = np.flatnonzero(np.diff(same, prepend=False, append=False))
    starts, ends = edges[::2] - 1, edges[1::2] - 1
    long = ends - starts + 1 >= np.where(closes.close[starts] < _COARSE_PRICE, _LONG_UNCHANGED, _UNCHANGED)
    starts, ends = starts[long], ends[long]
    # A thinly traded line stands still again and again, which is one finding.
    again = (closes.column[starts[1:]] == closes.column[ends[:-1]]) & (starts[1:] - ends[:-1] <= _AGAIN_WITHIN)
    for runs in np.split(np.column_stack([starts, ends]), np.flatnonzero(~again) + 1) if len(starts) else ():
        start, end = runs[np.argmax(runs[:, 1] - runs[:, 0])].tolist()
        count, security, close = end - start + 1, closes.security(start), float(closes.close[start])
        span = (closes.date(runs[0, 0]), closes.date(runs[-1, 1]))
        longest = f"from {closes.date(start)} to {closes.date(end)}"
        text = f"The close is {number(close)} on {count:,} sessions in a row, {longest}."
        text += f" It stands still {len(runs)} times from {span[0]} to {span[1]}." if len(runs) > 1 else ""
        severity = Severity.WARNING if count >= _LONG_UNCHANGED and close >= _COARSE_PRICE else Severity.NOTE
        cited, figures = closes.cite([start, end]), (close, severity)
        yield Finding(Check.STALE_PRICE, severity, "prices", security, (security,), *span, text, cited, figures)


def stopped_prices(market: Market) -> Iterator[Finding]:
    """Members of a universe whose closes end while their exchange's go on, with no delisting."""
    prices, actions = market.prices, market.table("corporate_actions", required=False)
    watched = set(members_on(market, prices.dates[-1].item()))
    watched -= set(actions["security_id"][actions["type"] == "delisting"])
    for exchange, columns in columns_by_exchange(market):
        cells, ended = prices.last_cells(columns, prices.dates[-1].item()), prices.dates[prices.latest[-1, columns]]
        # Only sessions with a close count, or one close with a mistyped year would make every other security stale.
        since = prices.dates.searchsorted(ended.min())
        days = prices.dates[since:][[not np.isnan(row.take(columns)).all() for row in prices.close[since:]]]
        sessions = days[is_open(exchange, days, market.closures)]
        missed = len(sessions) - sessions.searchsorted(ended, side="right")
        for at in np.flatnonzero(missed >= _STOPPED).tolist():
            if (security := prices.ids[columns[at]]) in watched:
                day, cited = ended[at].item(), cited_cells(prices, cells[[at]])
                text = (
                    f"Its last close is {number(prices.close.flat[cells[at]])} on {day}, {missed[at]:,} sessions "
                    f"before the last on {exchange}. It is still in a universe, and has no delisting."
                )
                yield Finding(
                    Check.STALE_PRICE, Severity.WARNING, "prices", security, (security,), day, None, text, cited
                )
