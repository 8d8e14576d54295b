"""The admin's pages."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.db.models import Case, Count, Value, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.views.decorators.http import require_POST

from indexapp.accounts import services
from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.forms import AddPersonForm, EditPersonForm
from indexapp.accounts.models import Role, Token, User
from indexapp.accounts.services import lockout
from indexapp.accounts.versions import WAY_ON, person_brought_up_to_date, person_version
from indexapp.core import versions
from indexapp.core.errors import InvalidInput, Refused, StaleVersion
from indexapp.core.locks import lock_until_commit
from indexapp.core.tables import Column, Filter, Table, cells, render_table

PEOPLE = Table(
    "people",
    ("person", "people"),
    (
        Column("username", "Name", search=True, link=lambda row: reverse("person-edit", args=[row["id"]])),
        Column("email", "E-mail address", search=True),
        Column("roles", "Roles", ", ".join, search=True),
        Column("organisation__name", "Organisation", search=True),
        Column("indices", "Indices", lambda count: cells.count(count) if count else "", numeric=True),
        Column("state", "State", cells.badge),
        Column("last_login", "Last sign-in (UTC)", cells.moment),
    ),
    sort="username",
    filters=(Filter("organisation__name", "Organisation"), Filter("state", "State", cells.words)),
    also=("id",),
)


@role_required(Role.ADMIN)
def people(request: HttpRequest) -> HttpResponse:
    state = Case(
        When(is_active=False, then=Value("deactivated")),
        When(pk__in=lockout.locked_people(), then=Value("locked_out")),
        default=Value("active"),
    )
    everyone = User.objects.annotate(indices=Count("organisation__entitlements"), state=state)
    return render_table(request, "accounts/people.html", {}, PEOPLE, everyone)


@role_required(Role.ADMIN)
def add(request: HttpRequest) -> HttpResponse:
    form = AddPersonForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        entered = form.cleaned_data
        try:
            person, password = services.add_person(
                signed_in(request),
                entered["username"],
                entered["roles"],
                indices=entered["indices"],
                organisation=entered["organisation"].name if entered["organisation"] else "",
                email=entered["email"],
            )
        except InvalidInput as error:
            form.add_error(None, str(error))
        else:
            return _show_password(request, person, password)
    return render(request, "accounts/person_form.html", {"form": form})


@role_required(Role.ADMIN)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    form = EditPersonForm(request.POST if request.method == "POST" else None, person)
    renew = False
    if form.is_valid():
        try:
            _apply(signed_in(request), person, form.cleaned_data, versions.sent(request))
        except StaleVersion as error:
            form, renew = EditPersonForm(person_brought_up_to_date(request, person), person), True
            form.add_error(None, f"{error}\n{WAY_ON}")
        except (InvalidInput, Refused) as error:
            form.add_error(None, str(error))
            person.refresh_from_db()
        else:
            messages.success(request, f"Saved {person}.")
            return redirect("/" if person == request.user and not person.is_admin else "people")
    context = {
        "form": form,
        "person": person,
        "opened_version": versions.hidden_input(request, person_version(person), renew=renew),
        "locked_until": lockout.locked_until(person.username),
        "tokens": Token.objects.filter(user=person).with_state(),
    }
    return render(request, "accounts/person_form.html", context)


@role_required(Role.ADMIN)
@require_POST
def unlock(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    services.unlock(signed_in(request), person)
    messages.success(request, f"{person} is not locked out any more.")
    return redirect("person-edit", pk)


@role_required(Role.ADMIN)
@require_POST
def reset(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    password = services.reset_password(signed_in(request), person)
    if person == request.user:
        update_session_auth_hash(request, person)
    return _show_password(request, person, password)


@transaction.atomic
def _apply(admin: User, person: User, entered: dict[str, Any], version: str) -> None:
    # Two admins who edit each other would otherwise each hold the row that the other needs.
    lock_until_commit("people")
    with versions.unchanged(person, person_version, version):
        services.set_roles(admin, person, entered["roles"])
        services.set_email(admin, person, entered["email"])
        services.set_organisation(admin, person, entered["organisation"])
        (services.reactivate if entered["is_active"] else services.deactivate)(admin, person)


def _show_password(request: HttpRequest, person: User, password: str) -> HttpResponse:
    tokens = person.tokens.filter(revoked_at=None).exclude(expires_at__lte=timezone.now()).count()
    response = render(
        request, "accounts/password_issued.html", {"person": person, "password": password, "tokens": tokens}
    )
    add_never_cache_headers(response)
    return response
