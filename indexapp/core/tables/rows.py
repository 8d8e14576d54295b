"""A table's rows come from a query or from a stored frame; both are narrowed, sorted and sliced alike."""

from collections.abc import Sequence
from typing import Any, Self

import pandas as pd
from django.db.models import F, Q, QuerySet

from indexapp.core.tables.definition import Row


class QueryRows:
    def __init__(self, rows: QuerySet[Any]) -> None:
        self.rows = rows

    def choices(self, key: str) -> list[str]:
        return [value for value in self.rows.order_by(key).values_list(key, flat=True).distinct() if value]

    def where(self, key: str, value: str) -> Self:
        return type(self)(self.rows.filter(**{key: value}))

    def containing(self, keys: Sequence[str], word: str) -> Self:
        return type(self)(self.rows.filter(Q(*((f"{key}__icontains", word) for key in keys), _connector=Q.OR)))

    def count(self) -> int:
        return self.rows.count()

    def fetch(self, keys: Sequence[str], sort: str, descending: bool, part: slice) -> Sequence[Row]:
        order = F(sort).desc(nulls_last=True) if descending else F(sort).asc(nulls_last=True)
        ordered = self.rows.order_by(order, "-pk" if descending else "pk")
        if part.stop is not None and any("__" in key for key in keys):
            # The page is chosen first, or PostgreSQL would join and unpack these columns for every row before it sorts.
            return list(ordered.filter(pk__in=ordered.values("pk")[part]).values(*keys))
        return list(ordered.values(*keys)[part])


class FrameRows:
    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows

    def choices(self, key: str) -> list[str]:
        return sorted(value for value in self.rows[key].dropna().unique() if value)

    def where(self, key: str, value: str) -> Self:
        return type(self)(self.rows[self.rows[key] == value])

    def containing(self, keys: Sequence[str], word: str) -> Self:
        found = [self.rows[key].astype("str").str.contains(word, case=False, regex=False) for key in keys]
        return type(self)(self.rows[pd.concat(found, axis=1).any(axis=1)])

    def count(self) -> int:
        return len(self.rows)

    def fetch(self, keys: Sequence[str], sort: str, descending: bool, part: slice) -> Sequence[Row]:
        # Only the one column is sorted, because a page shows a hundred rows of what may be a million.
        values = _ignoring_case(self.rows[sort].reset_index(drop=True))
        order = values.sort_values(ascending=not descending, kind="stable").index
        rows = self.rows.iloc[order[part]][list(keys)].astype(object)
        return [dict(zip(keys, row, strict=True)) for row in rows.where(rows.notna(), None).to_numpy()]


def _ignoring_case(values: "pd.Series[Any]") -> "pd.Series[Any]":
    return values.str.lower() if isinstance(values.dtype, pd.StringDtype) else values
