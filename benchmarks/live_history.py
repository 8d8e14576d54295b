"""Makes an instance look as if each index had been live since its back-test began.

Publishing ten years day by day would take hours, so the back-test's rebalances and closes are copied in as published
ones. They have no verdicts, holdings or client files, which no later day reads.
"""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, transaction

from indexapp.accounts.models import User
from indexapp.closes.models import LimitChange
from indexapp.core.blobs import sent_as_bytes
from indexapp.core.frames import pack, unpack
from indexapp.indices.backtest_holdings import stored_baskets
from indexapp.indices.extracts import FIGURES
from indexapp.indices.models import BacktestResult, DailyClose
from indexapp.rebalances.inputs import DATES, event_record
from indexapp.rebalances.models import Rebalance, Run, Status


@transaction.atomic
def add_earlier_years() -> tuple[int, int]:
    """Returns how many rebalances and closes the instance then has."""
    for first in Rebalance.objects.filter(status=Status.EFFECTIVE).order_by("index_id", "pk").distinct("index_id"):
        result = BacktestResult.objects.filter(backtest__index_id=first.index_id).earliest("pk")
        _add_rebalances(result, first)
        _add_closes(result, first.index_id, first.effective_date)
        # The added years change every published level, which would rightly hold the next close.
        wide = dict.fromkeys(("warning_bp", "note_bp", "level_move_pct", "gap_times"), 1000000000.0)
        LimitChange.objects.create(
            index_id=first.index_id, limits=wide, by=User.objects.get(username="analyst"), status="adopted"
        )
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return Rebalance.objects.filter(status=Status.EFFECTIVE).count(), DailyClose.objects.count()


def _add_rebalances(result: BacktestResult, first: Rebalance) -> None:
    """Each is a copy of the first real one, so that its tables are as large, with the back-test's constituents."""
    rebalance, run = Rebalance.objects.get(pk=first.pk), Run.objects.get(rebalance=first)
    lines, before = run.line_table().set_index("security_id"), pd.Index([])
    for basket in stored_baskets(result):
        if basket.event.effective_date >= first.effective_date:
            break
        event, held = event_record(basket.event), basket.lines
        for name in ("kind", *DATES):
            setattr(rebalance, name, event[name])
        rebalance.pk, rebalance.run, rebalance.scheduled_date = None, None, event["effective_date"]
        rebalance.save()
        run.pk, run.rebalance, run.event, run.verdicts = None, rebalance, event, b""
        run.lines, before = pack(_holding(lines, held, before).reset_index(names="security_id")), held.index
        run.summary["removal_prices"] = dict(basket.removal_prices)
        with sent_as_bytes():
            run.save()
        Rebalance.objects.filter(pk=rebalance.pk).update(run=run)


def _holding(lines: pd.DataFrame, held: pd.DataFrame, before: "pd.Index[Any]") -> pd.DataFrame:
    rows = lines.reindex(lines.index.union(held.index).union(before.astype("str")))
    stays, was_held = held.index.get_indexer(rows.index) >= 0, before.get_indexer(rows.index) >= 0
    return rows.assign(
        status=np.where(stays, "in", "out"),
        change=np.where(was_held & ~stays, "deletion", ""),
        index_shares=held["index_shares"],
        awf=held["awf"],
    )


def _add_closes(result: BacktestResult, index_id: str, until: date) -> None:
    def by_day(content: Any) -> dict[date, list[dict[Any, Any]]]:
        rows, days = unpack(content), dict[date, list[dict[Any, Any]]]()
        rows = rows[rows["date"] < pd.Timestamp(until)]
        figures = rows.drop(columns="date").astype(object)
        for day, row in zip(rows["date"].dt.date, figures.where(figures.notna(), None).to_dict("records"), strict=True):
            days.setdefault(day, []).append(row)
        return days

    changes = by_day(result.divisor_log)
    closes = [
        DailyClose(
            index_id=index_id,
            date=day,
            revision=1,
            levels={row["currency"]: {name: row[name] for name in FIGURES} for row in rows},
            changes=changes.get(day, []),
            last_import_id=result.import_ids[-1],
        )
        for day, rows in by_day(result.levels).items()
    ]
    with sent_as_bytes():
        DailyClose.objects.bulk_create(closes, batch_size=500)
