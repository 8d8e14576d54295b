"""The list of what-ifs, and starting one."""

from django.db.models import Case, Q, TextField, Value, When
from django.db.models.functions import Concat
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.indices.catalogue import FLAGSHIP, all_definitions, index_name, visible_definition
from indexapp.whatifs.exports import yaml_download
from indexapp.whatifs.forms import CloneForm, ImportForm
from indexapp.whatifs.models import Status, WhatIf
from indexapp.whatifs.services import editing
from methodologies import MethodologyError
from methodologies.host import MOST_BYTES

WHATIFS = Table(
    "what-ifs",
    ("what-if", "what-ifs"),
    (
        Column("title", "What-if", search=True, link=lambda row: reverse("whatif", args=[row["id"]])),
        Column("base", "Base", search=True),
        Column("base_id", "Base id", search=True, export_only=True),
        Column("state", "Status", cells.badge),
        Column("why_rejected", "Rejection", search=True, wide=True),
        Column("adopted_in", "Adopted in", search=True),
        Column("created_by__username", "Started by", search=True),
        Column("changed_at", "Last edited", cells.moment),
    ),
    sort="-changed_at",
    filters=(Filter("status", "Status", cells.words), Filter("base_id", "Base", index_name)),
    also=("id",),
)


@committee_only
def whatifs(request: HttpRequest) -> HttpResponse:
    context = {"empty": "No what-ifs yet. An analyst starts one from an index, or from a YAML file."}
    rejected = Q(status=Status.DRAFT, rejected_at__isnull=False)
    why = Concat(Value("By "), "rejected_by__username", Value(": "), "rejection", output_field=TextField())
    rows = WhatIf.objects.annotate(
        state=Case(When(rejected, then=Value("rejected")), default="status", output_field=TextField()),
        why_rejected=Case(When(rejected, then=why)),
        base=_named("base_id"),
        adopted_in=_named("adopted_as__index_id"),
    )
    return render_table(request, "whatifs/list.html", context, WHATIFS, rows)


def _named(key: str) -> Case:
    """The index's name, in the query so that it can be searched and sorted."""
    names = (When(Q((key, each.id)), then=Value(each.name)) for each in all_definitions())
    return Case(*names, default=key, output_field=TextField())


@role_required(Role.ANALYST)
def new(request: HttpRequest) -> HttpResponse:
    user, importing = signed_in(request), "importing" in request.POST
    initial = {"base": request.GET.get("base", FLAGSHIP), "held_back": "held_back" in request.GET}
    cloning = CloneForm(request.POST if request.POST and not importing else None, initial=initial)
    upload = ImportForm(request.POST, request.FILES) if importing else ImportForm()
    form = upload if importing else cloning
    if form.is_valid():
        asked = form.cleaned_data
        try:
            if importing:
                content = asked["file"].read(MOST_BYTES + 1)
                return redirect(editing.import_yaml(user, content, asked["file"].name, asked["base"]))
            return redirect(editing.clone(user, asked["base"], asked["title"], held_back=asked["held_back"]))
        except (InvalidInput, Refused, MethodologyError) as error:
            form.add_error(None, str(error))
    return render(request, "whatifs/new.html", {"cloning": cloning, "upload": upload})


@committee_only
def index_yaml(request: HttpRequest, index_id: str) -> HttpResponse:
    return yaml_download(visible_definition(signed_in(request), index_id), index_id)
