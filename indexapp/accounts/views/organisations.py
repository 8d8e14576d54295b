"""The admin's pages for client firms and their entitlements."""

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from indexapp.accounts import services
from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.forms import OrganisationForm
from indexapp.accounts.models import Organisation, Role
from indexapp.core.errors import InvalidInput
from indexapp.core.tables import Column, Table, cells, render_table

ORGANISATIONS = Table(
    "organisations",
    ("organisation", "organisations"),
    (
        Column("name", "Name", search=True, link=lambda row: reverse("organisation", args=[row["id"]])),
        Column("members", "Active people", cells.count, numeric=True),
        Column("indices", "Indices", cells.count, numeric=True),
    ),
    sort="name",
    also=("id",),
)


@role_required(Role.ADMIN)
def organisations(request: HttpRequest) -> HttpResponse:
    counted = Organisation.objects.annotate(
        members=Count("people", distinct=True, filter=Q(people__is_active=True)),
        indices=Count("entitlements", distinct=True),
    )
    return render_table(request, "accounts/organisations.html", {}, ORGANISATIONS, counted)


@role_required(Role.ADMIN)
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    organisation = None if pk is None else get_object_or_404(Organisation, pk=pk)
    initial = {"name": organisation.name, "indices": sorted(organisation.index_ids())} if organisation else {}
    form = OrganisationForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            saved = services.save_organisation(signed_in(request), organisation, **form.cleaned_data)
        except InvalidInput as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"Saved {saved}.")
            return redirect("organisations")
    people = organisation.people.order_by("username") if organisation else ()
    context = {"form": form, "organisation": organisation, "people": people}
    return render(request, "accounts/organisation_form.html", context)
