"""The `shares` dataset: a row on each line's first day, then one at each review where something changed."""

import numpy as np
import pandas as pd

from methodologies.demo.actions import History
from methodologies.demo.companies import Roster
from methodologies.demo.streams import Floats
from methodologies.demo.timeline import QUARTER_STARTS, REVIEWS, SHORTEST_NOTICE, Days


def shares(roster: Roster, history: History, sessions: Days) -> pd.DataFrame:
    reviews = REVIEWS[: len(history.iwf), None]
    listing_quarter = np.searchsorted(QUARTER_STARTS, roster.listed, side="right") - 1
    # A new line's first row stands for the rest of its first quarter.
    settled = (np.arange(len(reviews))[:, None] > listing_quarter) & (reviews < roster.delisted)
    changed = (history.review_shares != history.opening_shares) | (np.diff(history.iwf, axis=0, prepend=0) != 0)
    quarter, line = np.nonzero(settled & changed)
    new = np.flatnonzero(roster.listed <= sessions[-1])
    days = np.concatenate([sessions[np.searchsorted(sessions, roster.listed[new])], REVIEWS[quarter]])
    return pd.DataFrame(
        {
            "date": days,
            "security_id": roster.security_ids[np.concatenate([new, line])],
            "shares": np.concatenate([history.first_shares[new], history.review_shares[quarter, line]]),
            "iwf": np.concatenate([history.iwf[listing_quarter[new], new], history.iwf[quarter, line]]),
            "announced": days - SHORTEST_NOTICE,
        }
    )


def floating(history: History, sessions: Days) -> Floats:
    """Roughly the float shares on each session, sessions x lines: good for sizing volumes, not for weights."""
    quarter = np.searchsorted(QUARTER_STARTS, sessions, side="right") - 1
    return np.asarray((history.review_shares * history.iwf)[quarter])
