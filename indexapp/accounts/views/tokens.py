"""A person's own API tokens, and the admin's list of everyone's."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from indexapp.accounts import services
from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.forms import TokenForm
from indexapp.accounts.models import Role, Token
from indexapp.core.tables import Column, Filter, Table, cells, render_table

TOKENS = Table(
    "tokens",
    ("token", "tokens"),
    (
        Column("user__username", "Person", search=True, link=lambda row: reverse("person-edit", args=[row["user_id"]])),
        Column("user__organisation__name", "Organisation", search=True),
        Column("prefix", "Token", "{}…".format, search=True, below="label"),
        Column("state", "State", cells.badge),
        Column("created_at", "Issued (UTC)", cells.moment),
        Column("expires_at", "Expires (UTC)", cells.moment),
        Column("last_used", "Last used (UTC)", cells.moment),
    ),
    sort="-created_at",
    filters=(Filter("state", "State", cells.words),),
    also=("user_id",),
)


@never_cache
def own(request: HttpRequest) -> HttpResponse:
    person, secret = signed_in(request), ""
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        expires_at = timezone.now() + timedelta(form.cleaned_data["days"])
        secret = services.issue_token(person, person, expires_at=expires_at, label=form.cleaned_data["label"])
        form = TokenForm()
    tokens = Token.objects.filter(user=person).with_state()
    return render(request, "accounts/own_tokens.html", {"form": form, "secret": secret, "tokens": tokens})


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    actor = signed_in(request)
    token = get_object_or_404(Token.objects.all() if actor.is_admin else actor.tokens.all(), pk=pk)
    services.revoke_token(actor, token)
    messages.success(request, f"The token {token} is revoked.")
    return redirect("tokens") if token.user == actor else redirect("person-edit", token.user_id)


@role_required(Role.ADMIN)
def everyones(request: HttpRequest) -> HttpResponse:
    return render_table(request, "accounts/tokens.html", {}, TOKENS, Token.objects.with_state())
