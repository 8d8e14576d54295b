"""The imports, and withdrawing one."""

from django.db.models import Case, Count, F, Sum, Value, When
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Table, cells, render_table
from indexapp.marketdata import previews, reports, withdrawing
from indexapp.marketdata.forms import WithdrawalForm
from indexapp.marketdata.models import Delivery, Import

IMPORTS = Table(
    "imports",
    ("import", "imports"),
    (
        Column("id", "Import", link=lambda row: reverse("import", args=[row["id"]])),
        Column("title", "Source", search=True, link=lambda row: reverse("import", args=[row["id"]])),
        Column("at", "Imported (UTC)", cells.moment),
        Column("state", "State", cells.badge),
        Column("file_count", "Files", cells.count, numeric=True),
        Column("row_count", "New or changed rows", cells.count, numeric=True),
    ),
    sort="-id",
)


@committee_only
def imports(request: HttpRequest) -> HttpResponse:
    rows = Import.objects.annotate(
        file_count=Count("files__name", distinct=True),
        row_count=Sum(F("files__rows") - F("files__unchanged")),
        state=Case(
            When(withdrawal__isnull=False, then=Value("withdrawn")),
            When(idle=True, then=Value("nothing_new")),
            default=Value("live"),
        ),
    )
    ended = (Delivery.Status.IMPORTED, Delivery.Status.DISCARDED)
    waiting = Delivery.objects.exclude(status__in=ended).select_related("by").defer("files").order_by("-pk")
    return render_table(request, "marketdata/imports.html", {"waiting": waiting}, IMPORTS, rows)


@committee_only
def import_detail(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Import, pk=pk)
    files = record.files.select_related("upload").defer("upload__content").order_by("pk")
    return render(request, "marketdata/import.html", {"record": record, "files": files, "form": WithdrawalForm()})


@committee_only
def original(request: HttpRequest, pk: int, upload_id: int) -> HttpResponseBase:
    return reports.original(get_object_or_404(Import, pk=pk), upload_id)


@require_POST
@role_required(Role.ANALYST)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Import, pk=pk)
    with reporting(request):
        withdrawing.withdraw(signed_in(request), record, **cleaned(WithdrawalForm(request.POST)))
    return redirect("import", pk)


@require_POST
@role_required(Role.ANALYST)
def read_again(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(previews.read_again(signed_in(request), get_object_or_404(Import, pk=pk)))
