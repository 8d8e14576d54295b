"""The committee's closures: the list, proposing one, and deciding on it."""

import pandas as pd
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.calendars import services
from indexapp.calendars.endings import endings
from indexapp.calendars.forms import ClosureForm
from indexapp.calendars.models import ClosureChange
from indexapp.calendars.proposal import ClosureProposal
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.names import exchange_name
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.signing import pages
from indexapp.signing.models import Signature

DAYS = Table(
    "closures",
    ("day", "days"),
    (
        Column("day", "Day", search=True, link=lambda row: row["address"]),
        Column("exchange", "Exchange", search=True),
        Column("change", "Change"),
        Column("reason", "Reason", search=True),
        Column("by", "Proposed by"),
        Column("status", "Status", cells.badge),
    ),
    sort="-day",
    filters=(Filter("exchange", "Exchange"), Filter("status", "Status", cells.words)),
    also=("address",),
)
_REPLACED = "replaced"


@committee_only
def closures(request: HttpRequest) -> HttpResponse:
    rows, decided = [], set()
    for change in ClosureChange.objects.select_related("by").order_by("-pk"):
        is_adopted = change.status == ClosureChange.Status.ADOPTED
        for day in change.days:
            rows.append(
                {
                    "day": day,
                    "exchange": exchange_name(change.exchange),
                    "change": "Shut" if change.is_closed else "Open after all",
                    "reason": change.reason,
                    "by": str(change.by),
                    "status": _REPLACED if is_adopted and (change.exchange, day) in decided else change.status,
                    "address": change.get_absolute_url(),
                }
            )
        decided |= {(change.exchange, day) for day in change.days if is_adopted}
    frame = pd.DataFrame(rows, columns=DAYS.keys)
    return render_table(request, "calendars/closures.html", {"endings": endings()}, DAYS, frame)


@role_required(Role.ANALYST)
def new(request: HttpRequest) -> HttpResponse:
    form = ClosureForm(request.POST or None, initial=request.GET.dict())
    if request.method == "POST" and form.is_valid():
        sent = form.cleaned_data
        terms = {"is_closed": sent["state"] == "closed", "complete_until": sent["complete_until"]}
        try:
            change = services.propose(signed_in(request), sent["exchange"], sent["days"], sent["reason"], **terms)
        except (InvalidInput, Refused) as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "Proposed. An approver decides next.")
            return redirect(change)
    return render(request, "calendars/new.html", {"form": form})


@committee_only
def closure(request: HttpRequest, pk: int) -> HttpResponse:
    user, change = signed_in(request), get_object_or_404(ClosureChange.objects.select_related("by", "job"), pk=pk)
    context = pages.waiting_context(user, ClosureProposal(change)) | {"change": change, "job": change.job}
    if change.status in (ClosureChange.Status.APPROVED, ClosureChange.Status.ADOPTED):
        context["signed"] = Signature.objects.on(change).filter(round=change.round).last()
    return render(request, "calendars/closure.html", context)


@require_POST
@committee_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    return pages.decide(request, ClosureProposal(get_object_or_404(ClosureChange, pk=pk)))
