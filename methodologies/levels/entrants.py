"""Lines for securities that join an index."""

from collections.abc import Callable

import numpy as np

from methodologies.levels.book import Book, float_shares, new_lines
from methodologies.levels.course import Course
from methodologies.levels.timeline import NEVER, Flags, Ints, locate


def still_trading(course: Course, columns: Ints, t: int) -> Flags:
    """False for a security that was delisted by day `t` and has had no close since."""
    day = int(course.days[t])
    delisted = course.tape.delisted_on(columns, day)
    if (delisted == NEVER).all():
        return np.ones(len(columns), dtype=bool)
    trading: Flags = course.tape.last_closes(columns, np.array([day]))[1][0] >= delisted
    return trading


def entrants(course: Course, columns: Ints, priced: int, t: int, source: Callable[[int], str]) -> Book:
    """Lines with the shares of day `t` and the close of day `priced`. `source` cites what brings in a column."""
    price, stands = course.tape.closes(columns, int(course.days[priced]), int(course.days[t]))
    shares, iwf = course.tape.shares(columns, int(course.days[t]))
    _require_no_conflict(course, columns, priced, t)
    faults = {
        f"has no close in prices on or before {course.day(priced)}": np.isnan(price),
        f"has a special dividend by {course.day(t)} that is not below its last close": price <= 0,
        f"has no row in shares on or before {course.day(t)}": np.isnan(shares) & course.treatment.follows_float,
    }
    for cause, faulty in faults.items():
        if faulty.any():
            column = int(columns[faulty][0])
            raise course.error(source(column), column, t, f"the constituent {{}} {cause}")
    return new_lines(columns, price=price, priced=stands, shares=shares, iwf=iwf)


def _require_no_conflict(course: Course, columns: Ints, priced: int, t: int) -> None:
    """Refuses a contradicted split or rights issue through which an entrant's close or shares are carried."""
    tape = course.tape
    for action in tape.conflicts:
        if action.day <= course.days[t] and action.column in columns:
            column = np.array([action.column])
            traded = tape.last_closes(column, course.days[priced : priced + 1])[1][0, 0]
            counted = tape.share_rows.days[tape.share_rows.find(column, course.days[t])][0]
            if action.day > traded or NEVER < counted < action.day:
                raise course.refusal(action, t, f"conflicts with {action.conflict}")


def listed_entrants(course: Course, held: Ints, priced: int, t: int) -> Book:
    """The members of a universe on day `t` that are neither held nor delisted."""
    day = int(course.days[t])
    members = course.lists.on(day)
    columns = members.columns[~locate(held, members.columns)[1]]
    columns = columns[still_trading(course, columns, t) & (course.tape.delisted_on(columns, day) < members.day)]

    def source(column: int) -> str:
        return course.lists.source(members.rows[members.columns.searchsorted(column)])

    lines = entrants(course, columns, priced, t, source)
    lines["factor"] = members.factor[members.columns.searchsorted(columns)]
    lines["index_shares"] = float_shares(lines)
    return lines
