"""What is on file about one security, and who holds it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import filterfalse
from typing import Any
from urllib.parse import urlencode

from django.db.models import F, Q, QuerySet
from django.urls import reverse

from indexapp.core.blobs import read_as_bytes
from indexapp.core.frames import unpack_arrow
from indexapp.indices.backtest_data import data_changes, results
from indexapp.indices.catalogue import index_name
from indexapp.indices.models import BacktestHoldings, Holdings, LiveIndex
from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.models.securities import Security
from indexapp.marketdata.repeats import current_securities, is_cancelled, repeated_rows, stored_rows
from indexapp.marketdata.schemas import dataset_for
from indexapp.rebalances.models import UNDER_REVIEW, Rebalance, Status


@dataclass(frozen=True)
class HoldingsTracker:
    index_name: str
    basis: str
    date: date
    weight: float
    address: str


def security_address(security_id: str) -> str:
    return f"{reverse('security')}?{urlencode({'id': security_id})}"


def latest_securities() -> QuerySet[Security]:
    return latest_rows(current_securities())


def latest_rows(rows: QuerySet[Security]) -> QuerySet[Security]:
    """Of these rows, the latest for each security."""
    latest = rows.order_by("security_id", F("date").desc(nulls_last=True), "-file_id").distinct("security_id")
    return Security._base_manager.filter(pk__in=latest.values("pk"))


def records(name: str, import_ids: Sequence[int], **subject: str) -> list[dict[str, Any]]:
    """A subject's rows, newest first. Each record comes whole from the last file that has it."""
    files = ImportFile.objects.filter(dataset=name, data_import__in=import_ids).in_bulk()
    dataset = dataset_for(name, own := list(files.values()))
    rows = [*stored_rows(name, own, **subject), *repeated_rows(name, own, **subject)]
    rows = list(filterfalse(is_cancelled(name, own), rows))
    rows.sort(key=lambda row: (row[dataset.dated_by] or date.min, row["file_id"], -row["row"]), reverse=True)
    last_file: dict[tuple[Any, ...], int] = {}
    return [
        {**row, "import_id": files[row["file_id"]].data_import_id, "file_name": files[row["file_id"]].name}
        for row in rows
        if last_file.setdefault(tuple(row[column] for column in dataset.record), row["file_id"]) == row["file_id"]
    ]


def holders(security_id: str) -> list[HoldingsTracker]:
    """Each index's last live close, or else its latest back-test's; then pro-formas that are not yet in effect."""
    found = []
    baseless = [each.pk for each in results() if data_changes(each).withdrawn]
    with read_as_bytes():
        lists = list(_lists(security_id, baseless))
    for index_id, basis, day, content, address in lists:
        lines = unpack_arrow(content, ["security_id", "weight"])
        at = lines["security_id"].index(security_id).as_py()
        if at >= 0 and (weight := lines["weight"][at].as_py()):
            found.append(HoldingsTracker(index_name(index_id), basis, day, weight, address))
    return found


def _lists(security_id: str, baseless: list[int]) -> Iterator[tuple[str, str, date, bytes, str]]:
    closes = Holdings.objects.filter(at="close")
    last_days = dict(LiveIndex.objects.exclude(last_day=None).values_list("index_id", "last_day"))
    wanted = Q(*(Q(index_id=index_id, date=day) for index_id, day in last_days.items()), Q(pk=0), _connector=Q.OR)
    for live in closes.filter(wanted).order_by("index_id", "-revision").distinct("index_id"):
        yield live.index_id, "live", live.date, bytes(live.content), reverse("constituents", args=[live.index_id])
    coming = Rebalance.objects.filter(status__in=[*UNDER_REVIEW, Status.PUBLISHED]).order_by("effective_date", "pk")
    for pk, index_id, status, day, lines in coming.values_list(
        "pk", "index_id", "status", "effective_date", "run__lines"
    ):
        address = f"{reverse('rebalance-security', args=[pk])}?{urlencode({'id': security_id})}"
        yield index_id, f"pro-forma, {status}", day, bytes(lines), address
    tested = BacktestHoldings.objects.filter(at="close").exclude(backtest__index_id__in=list(last_days))
    tested = tested.exclude(backtest__in=baseless)
    latest = tested.order_by("backtest__index_id", "-date", "-backtest_id").distinct("backtest__index_id")
    for pk, index_id, day, content in latest.values_list("backtest_id", "backtest__index_id", "date", "content"):
        yield index_id, "back-tested", day, bytes(content), reverse("backtest-constituents", args=[index_id, pk])
