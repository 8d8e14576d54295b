"""When securities were on lists and when they were delisted, which tells whose a reused ticker was."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

import pandas as pd

Span = tuple[pd.Timestamp, pd.Timestamp]
LAG = pd.Timedelta(days=31)
"""How long lists and price feeds go on showing a security that has been delisted."""


class Periods:
    """`stored` gives a dataset's earlier rows, or None. They are read only when they are needed."""

    def __init__(self, stored: Callable[[str], pd.DataFrame | None] = lambda name: None) -> None:
        self._stored = stored
        self._delistings: dict[str, pd.Timestamp] = {}
        self._lists: list[pd.DataFrame] = []
        self._listed: dict[str, list[pd.Timestamp]] = defaultdict(list)

    def learn(self, dataset: str, rows: pd.DataFrame) -> None:
        """From a table of the delivery that is being read."""
        if dataset == "corporate_actions":
            self._delistings |= _last_delistings(rows)
        elif dataset == "memberships":
            self._lists.append(rows)

    def note_listed(self, security_id: str, day: pd.Timestamp) -> None:
        self._listed[security_id].append(day)

    def last_noted(self, security_id: str) -> pd.Timestamp | None:
        """Its newest list of securities in this delivery."""
        return max(self._listed.get(security_id, ()), default=None)

    def listed(self, security_id: str) -> Span | None:
        """The dates of the first and the last list that has the security."""
        while self._lists:
            self._add_spans(self._spans, self._lists.pop())
        days = [*self._spans.get(security_id, ()), *self._listed.get(security_id, ())]
        return (min(days), max(days)) if days else None

    def delisted(self, security_id: str) -> pd.Timestamp | None:
        """Its first day out, unless a later list shows that it came back."""
        day = self._delistings.get(security_id) or self._stored_delistings.get(security_id)
        return None if day is None or ((span := self.listed(security_id)) and span[1] > day + LAG) else day

    @cached_property
    def _stored_delistings(self) -> dict[str, pd.Timestamp]:
        rows = self._stored("corporate_actions")
        return {} if rows is None else _last_delistings(rows)

    @cached_property
    def _spans(self) -> dict[str, list[pd.Timestamp]]:
        spans: dict[str, list[pd.Timestamp]] = defaultdict(list)
        if (rows := self._stored("memberships")) is not None:
            self._add_spans(spans, rows)
        return spans

    @staticmethod
    def _add_spans(spans: dict[str, list[pd.Timestamp]], rows: pd.DataFrame) -> None:
        for security_id, first, last in rows.groupby("security_id")["date"].agg(["min", "max"]).itertuples():
            spans[security_id] += [first, last]


def _last_delistings(rows: pd.DataFrame) -> dict[str, pd.Timestamp]:
    last = rows[rows["type"] == "delisting"].groupby("security_id")["ex_date"].max()
    return dict(zip(map(str, last.index), last, strict=True))
