"""Lines for securities that join an index."""

from collections.abc import Callable

import numpy as np

from methodologies.levels.book import Book, float_shares, new_lines
from methodologies.levels.period import Period
from methodologies.levels.timeline import NEVER, Flags, Ints, locate


def still_trading(period: Period, columns: Ints, t: int) -> Flags:
    """False for a security that was delisted by day `t` and has had no close since."""
    day = int(period.days[t])
    delisted = period.arrays.delisted_on(columns, day)
    if (delisted == NEVER).all():
        return np.ones(len(columns), dtype=bool)
    trading: Flags = period.arrays.last_closes(columns, np.array([day]))[1][0] >= delisted
    return trading


def entrants(period: Period, columns: Ints, priced: int, t: int, source: Callable[[int], str]) -> Book:
    """Lines with the shares of day `t` and the close of day `priced`. `source` cites what brings in a column."""
    price, stands = period.arrays.closes(columns, int(period.days[priced]), int(period.days[t]))
    shares, iwf = period.arrays.shares(columns, int(period.days[t]))
    _require_no_conflict(period, columns, priced, t)
    faults = {
        f"has no close in prices on or before {period.day(priced)}": np.isnan(price),
        f"has a special dividend by {period.day(t)} that is not below its last close": price <= 0,
        f"has no row in shares on or before {period.day(t)}": np.isnan(shares) & period.treatment.follows_float,
    }
    for cause, faulty in faults.items():
        if faulty.any():
            column = int(columns[faulty][0])
            raise period.error(source(column), column, t, f"the constituent {{}} {cause}")
    return new_lines(columns, price=price, priced=stands, shares=shares, iwf=iwf)


def _require_no_conflict(period: Period, columns: Ints, priced: int, t: int) -> None:
    """Refuses a contradicted split or rights issue through which an entrant's close or shares are carried."""
    arrays = period.arrays
    for action in arrays.conflicts:
        if action.day <= period.days[t] and action.column in columns:
            column = np.array([action.column])
            traded = arrays.last_closes(column, period.days[priced : priced + 1])[1][0, 0]
            counted = arrays.share_rows.days[arrays.share_rows.find(column, period.days[t])][0]
            if action.day > traded or NEVER < counted < action.day:
                raise period.refusal(action, t, f"conflicts with {action.conflict}")


def listed_entrants(period: Period, held: Ints, priced: int, t: int) -> Book:
    """The members of a universe on day `t` that are neither held nor delisted."""
    day = int(period.days[t])
    members = period.lists.on(day)
    columns = members.columns[~locate(held, members.columns)[1]]
    columns = columns[still_trading(period, columns, t) & (period.arrays.delisted_on(columns, day) < members.day)]

    def source(column: int) -> str:
        return period.lists.source(members.rows[members.columns.searchsorted(column)])

    lines = entrants(period, columns, priced, t, source)
    lines["factor"] = members.factor[members.columns.searchsorted(columns)]
    lines["index_shares"] = float_shares(lines)
    return lines
