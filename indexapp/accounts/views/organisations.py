"""The admin's pages for client firms and their entitlements."""

from contextlib import nullcontext

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from indexapp.accounts import services
from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.forms import OrganisationForm
from indexapp.accounts.models import Organisation, Role
from indexapp.accounts.versions import WAY_ON, organisation_brought_up_to_date, organisation_version
from indexapp.core import versions
from indexapp.core.errors import InvalidInput, StaleVersion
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
    renew = False
    if form.is_valid():
        sent = versions.sent(request)
        try:
            with versions.unchanged(organisation, organisation_version, sent) if organisation else nullcontext():
                saved = services.save_organisation(signed_in(request), organisation, **form.cleaned_data)
        except StaleVersion as error:
            assert organisation
            form, renew = OrganisationForm(organisation_brought_up_to_date(request, organisation)), True
            form.add_error(None, f"{error}\n{WAY_ON}")
        except InvalidInput as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"Saved {saved}.")
            return redirect("organisations")
    people = organisation.people.order_by("username") if organisation else ()
    version = versions.hidden_input(request, organisation_version(organisation), renew=renew) if organisation else ""
    context = {"form": form, "opened_version": version, "organisation": organisation, "people": people}
    return render(request, "accounts/organisation_form.html", context)
