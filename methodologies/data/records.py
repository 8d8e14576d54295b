"""Which rows of a dataset are in force, and where they came from."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from methodologies.data.arrays import among
from methodologies.data.columns import Dataset
from methodologies.errors import DataError
from methodologies.phrases import counted

_ALWAYS = pd.Timestamp("1800-01-01")


def known_by(rows: pd.DataFrame, day: date) -> pd.DataFrame:
    """Rows with no `announced` date count as known."""
    return rows[~(rows["announced"] > pd.Timestamp(day))] if "announced" in rows else rows


def in_force(dataset: Dataset, rows: pd.DataFrame, day: date, provider: str | None = None) -> pd.DataFrame:
    """Each subject's latest record dated on or before `day`. A record with no date always holds.

    Given a `provider`, only its records and those with none compete; on one date, its own wins.
    """
    dates = rows[dataset.dated_by].fillna(_ALWAYS)
    subject = dataset.subject
    if provider is not None:
        subject.remove("provider")
        named = is_provider(rows["provider"], provider)
        dates = (dates + pd.to_timedelta(named.astype(int), unit="s")).where(named | (rows["provider"] == ""))
    held = dates < pd.Timestamp(day) + pd.Timedelta(days=1)
    rows, dates = rows[held], dates[held]
    rows = rows[dates == dates.groupby([rows[name] for name in subject]).transform("max")]
    if provider is not None:
        _require_one_spelling(rows, subject)
    return rows


def _require_one_spelling(rows: pd.DataFrame, subject: list[str]) -> None:
    records = rows.drop_duplicates([*subject, "provider"])
    rivals = records[records.duplicated(subject, keep=False)].sort_values(subject, kind="stable")
    if not rivals.empty:
        first, second = rivals.iloc[0], rivals.iloc[1]
        raise DataError(
            f"{cite_row(second)}: provider is {second['provider']!r}, but {cite_row(first)} has the same company and "
            f"date under {first['provider']!r}. Spell the provider one way."
        )


def is_provider(names: "pd.Series[str]", provider: str) -> "pd.Series[bool]":
    """Case and punctuation do not matter: `S&P Global` is `sp_global`."""
    return names.isin([name for name in names.unique() if _letters(name) == _letters(provider)])


def _letters(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name.lower())


def superseding(dataset: Dataset, deliveries: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Valid tables, oldest first, as one table in which a record comes whole from the last delivery that has it."""
    if len(deliveries) == 1:
        return deliveries[0]
    rows = pd.concat([delivery.drop(columns="source") for delivery in deliveries], ignore_index=True)
    rows["source"] = union_categoricals([delivery["source"] for delivery in deliveries])
    order = pd.Series(np.repeat(np.arange(len(deliveries)), [len(delivery) for delivery in deliveries]))
    last = order.groupby([rows[name] for name in dataset.record], dropna=False, sort=False).transform("max")
    return rows[order == last].reset_index(drop=True)


def cite(rows: pd.DataFrame) -> "pd.Series[str]":
    """`esg_scores.csv, row 12` for each row; empty where a reindex left a gap."""
    pairs = zip(rows["source"].tolist(), rows["row"].to_numpy(np.float64, na_value=-1).tolist(), strict=True)
    return pd.Series(
        [f"{source}, row {int(row)}" if row >= 0 else "" for source, row in pairs], rows.index, dtype="str"
    )


def cite_row(row: Any) -> str:
    return f"{row.source}, row {int(row.row)}"


def require_known(rows: pd.DataFrame, known: "pd.Index[str]") -> None:
    """Refuse rows whose `security_id` is not in the securities dataset."""
    unknown = rows[~among(rows["security_id"], known)]
    if not unknown.empty:
        first = unknown.iloc[0]
        others = f" So it is for {counted(len(unknown) - 1, 'more row')}." if len(unknown) > 1 else ""
        raise DataError(f"{cite_row(first)}: security_id {first['security_id']!r} is not in securities.{others}")
