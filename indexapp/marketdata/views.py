"""What data is loaded, and which import brought it."""

from django.db.models import Count, Max, Min, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indexapp.accounts.access import committee_only
from indexapp.core.tables import Column, Table, cells, render_table
from indexapp.marketdata.models import Import, ImportFile
from methodologies.data import DATASETS

IMPORTS = Table(
    "imports",
    ("import", "imports"),
    (
        Column("id", "Import", link=lambda row: reverse("import", args=[row["id"]])),
        Column("title", "Source", search=True, link=lambda row: reverse("import", args=[row["id"]])),
        Column("at", "Imported (UTC)", cells.moment),
        Column("file_count", "Files", cells.count, numeric=True),
        Column("row_count", "Rows", cells.count, numeric=True),
    ),
    sort="-id",
)


@committee_only
def datasets(request: HttpRequest) -> HttpResponse:
    totals = ImportFile.objects.values("dataset").annotate(
        row_count=Sum("rows"), first=Min("first_date"), last=Max("last_date"), imported=Max("data_import__at")
    )
    loaded = {row["dataset"]: row for row in totals}
    rows = [{"name": name, "title": DATASETS[name].title, **loaded[name]} for name in DATASETS if name in loaded]
    absent = [name for name in DATASETS if name not in loaded]
    return render(request, "marketdata/datasets.html", {"datasets": rows, "absent": absent})


@committee_only
def imports(request: HttpRequest) -> HttpResponse:
    rows = Import.objects.annotate(file_count=Count("files"), row_count=Sum("files__rows"))
    return render_table(request, "marketdata/imports.html", {}, IMPORTS, rows)


@committee_only
def import_detail(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Import, pk=pk)
    files = record.files.select_related("upload").defer("upload__content").order_by("pk")
    return render(request, "marketdata/import.html", {"record": record, "files": files})
