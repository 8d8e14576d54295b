"""Which dates of a dataset can be believed, and what a file's dates are."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import pandas as pd

from indexapp.core.far_dates import YEARS_AHEAD
from methodologies.host import SECOND_PRICES, Kind, Table, counted

OBSERVED = ("prices", SECOND_PRICES, "fx", "benchmark_levels", "option_quotes", "rates")
"""The datasets that record what has happened. The others are rightly known ahead."""
_LONGEST_NOTICE = timedelta(365 * YEARS_AHEAD)


def latest_believable(dataset: str, today: date) -> date:
    return today if dataset in OBSERVED else today + _LONGEST_NOTICE


def dates_of(table: Table, today: date) -> dict[str, Any]:
    """For a preview: the `first` and `last` date, the count of rows in the `future`, and `warnings`."""
    days = table.rows[table.dataset.dated_by].dropna()
    first, last = (str(days.min().date()), str(days.max().date())) if len(days) else (None, None)
    future = int(_is_after(days, today).sum())
    warnings = list(date_warnings(table, today))
    return {"dataset": table.dataset.name, "first": first, "last": last, "future": future, "warnings": warnings}


def date_warnings(table: Table, today: date) -> Iterator[str]:
    """An `announced` date counts too: a mistyped one would hide its row until then."""
    dataset, rows = table.dataset, table.rows
    for column in (each.name for each in dataset.columns if each.kind in (Kind.DATE, Kind.TIME)):
        late = rows.loc[_is_after(rows[column], latest_believable(dataset.name, today)), [column, "row"]]
        if len(late):
            first, last = late[column].min().date(), late[column].max().date()
            verb = "dated" if column == dataset.dated_by else column
            when = "in the future" if dataset.name in OBSERVED else f"more than {YEARS_AHEAD} years ahead"
            yield (
                f"{table.source}, row {late['row'].min()}: {counted(len(late), 'row is', 'rows are')} {verb} {when}, "
                f"{f'on {last}' if first == last else f'from {first} to {last}'} ({dataset.title})."
            )


def _is_after(moments: "pd.Series[Any]", day: date) -> "pd.Series[bool]":
    return moments >= pd.Timestamp(day + timedelta(1), tz=moments.dt.tz)
