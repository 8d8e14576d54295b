"""Published files: all of them, one day's, and one file's revisions."""

from datetime import date

from django.db.models import Max, Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.html import format_html

from indexapp.accounts.access import COMMITTEE, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.downloads import download
from indexapp.core.forms import DayForm
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.distribution.models import FileKind, PublishedFile
from indexapp.indices.catalogue import index_name


def _kind(kind: str) -> str:
    return dict(FileKind.choices).get(kind, kind)


def _checksum(digest: str) -> str:
    return format_html('<span class="hash text-nowrap" title="{}">{}…</span>', digest, digest[:10])


FILES = Table(
    "files",
    ("file", "files"),
    (
        Column("name", "File", search=True, below="note", link=lambda row: reverse("file", args=[row["id"]])),
        Column("index_id", "Index", index_name),
        Column("kind", "Content", _kind),
        Column("date", "For", search=True, link=lambda row: f"{reverse('files-by-date')}?date={row['date']}"),
        Column("revision", "Revision", numeric=True),
        Column("replaced_by__revision", "Replaced by", lambda revision: f"Revision {revision}"),
        Column("published_at", "Published (UTC)", cells.moment),
        Column("sha256", "SHA-256", _checksum, search=True, link=lambda row: reverse("file-trace", args=[row["id"]])),
    ),
    sort="-date",
    filters=(Filter("index_id", "Index", index_name), Filter("kind", "Content", _kind)),
    also=("id",),
)


@role_required(Role.CLIENT, *COMMITTEE)
def files(request: HttpRequest) -> HttpResponse:
    visible = PublishedFile.objects.visible_to(signed_in(request))
    return render_table(request, "distribution/files.html", {}, FILES, visible)


@role_required(Role.CLIENT, *COMMITTEE)
def by_date(request: HttpRequest) -> HttpResponse:
    """The latest day with daily files by default. `export=sha256` gives what `sha256sum --check` reads."""
    visible, form = PublishedFile.objects.visible_to(signed_in(request)), DayForm(request.GET)
    if not form.is_valid():
        return render(request, "distribution/by_date.html", {"error": "That is not a date."}, status=400)
    day: date | None = form.cleaned_data["date"]
    if day is None:
        day = visible.filter(rebalance=None).aggregate(day=Max("date"))["day"]
        day = day or visible.aggregate(day=Max("date"))["day"]
    if day is None:
        return render(request, "distribution/by_date.html")
    found = visible.filter(date=day).defer("content").order_by("index_id", "kind", "format", "revision")
    current = list(found.latest_revisions())
    if request.GET.get("export") == "sha256":
        return download(f"{day:%Y%m%d}.sha256", "".join(f"{file.sha256}  {file.name}\n" for file in found).encode())
    indices: dict[str, list[PublishedFile]] = {}
    for file in current:
        indices.setdefault(file.index_id, []).append(file)
    # One query each, since PostgreSQL reads an index for a plain maximum but scans the table for one with FILTER.
    around = visible.filter(date__lt=day).aggregate(earlier=Max("date"))
    around |= visible.filter(date__gt=day).aggregate(later=Min("date"))
    context = {"day": day, "indices": [(index_name(each), rows) for each, rows in indices.items()], **around}
    return render(request, "distribution/by_date.html", context)


@role_required(Role.CLIENT, *COMMITTEE)
def trace(request: HttpRequest, pk: int) -> HttpResponse:
    visible = PublishedFile.objects.visible_to(signed_in(request)).defer("content")
    file = get_object_or_404(visible, pk=pk)
    same = visible.filter(index_id=file.index_id, kind=file.kind, date=file.date, format=file.format)
    context = {"file": file, "index_name": index_name(file.index_id), "revisions": list(same.order_by("-revision"))}
    return render(request, "distribution/trace.html", context)
