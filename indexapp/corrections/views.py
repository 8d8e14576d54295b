"""The list of corrections, and the page on which one is decided for all the indices that it touches."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from indexapp.accounts.access import committee_only, signed_in
from indexapp.accounts.models import User
from indexapp.core.forms import CorrectionForm
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.corrections import services
from indexapp.corrections.models import CorrectionCase
from indexapp.corrections.parts import Part, Status, by_case, parts
from indexapp.indices.catalogue import index_name
from indexapp.signing.services import refusal
from methodologies.host import listing

CASES = Table(
    "corrections",
    ("correction", "corrections"),
    (
        Column("id", "Correction", "No. {}".format, link=lambda row: reverse("correction-case", args=[row["id"]])),
        Column("found_at", "Found (UTC)", cells.moment),
        Column("status", "Status", cells.badge),
        Column("cause", "Cause", search=True, wide=True),
        Column("indices", "Indices", search=True),
        Column("decided_by", "Decided by", search=True),
    ),
    sort="-id",
    filters=(Filter("status", "Status", cells.words),),
)


def status_of(own: Iterable[Part]) -> str:
    """That of the part which is least settled. With none, only back-tests are touched, and nothing is to decide."""
    return min((part.record.status for part in own), key=Status.values.index, default="noted")


@committee_only
def case_list(request: HttpRequest) -> HttpResponse:
    cases = by_case(parts(brief=True))
    rows = [
        {
            "id": case.pk,
            "found_at": case.found_at,
            "status": status_of(own),
            "cause": case.cause,
            "indices": listing(sorted({*map(str, own), *map(index_name, case.backtests)}), most=3),
            "decided_by": listing(sorted({str(part.record.decided_by) for part in own if part.record.decided_by})),
        }
        for case in CorrectionCase.objects.all()
        for own in [cases.get(case, [])]
    ]
    return render_table(request, "corrections/list.html", {}, CASES, pd.DataFrame(rows, columns=CASES.keys))


def decision_context(user: User, own: Sequence[Part]) -> dict[str, Any]:
    """For `corrections/actions.html` and `corrections/status.html`."""
    waiting = [part for part in own if part.is_open]
    refusals = {part: refusal(user, part) for part in waiting} if user.is_approver else {}
    signable = [part for part, why in refusals.items() if part.verb and not why]
    declinable = [part for part in refusals if user.pk not in part.makers() and not part.why_stale()]
    stale = [] if user.is_approver else [part.why_stale() for part in waiting]
    return {
        "signable": signable,
        "declinable": declinable,
        "verb": " and ".join(sorted({part.verb for part in signable})).capitalize(),
        "refusals": list(dict.fromkeys(filter(None, [*refusals.values(), *stale]))),
    }


def decide(request: HttpRequest, chosen: Iterable[Part]) -> None:
    """What a decision's dialog sends, wherever it stands."""
    with reporting(request):
        sent, shown = cleaned(CorrectionForm(request.POST)), request.POST.getlist("shown")
        accept = sent["decision"] == "restate"
        decided = services.decide(signed_in(request), chosen, sent["reason"], accept=accept, shown=shown)
        waits = any(part.is_open for part in decided)
        messages.success(request, f"Your decision is recorded.{' It needs another approver.' * waits}")


@committee_only
def case(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(CorrectionCase, pk=pk)
    own = sorted(parts(case=found), key=lambda part: (not part.is_open, str(part)))
    if request.method == "POST":
        decide(request, [part for part in own if part.reference in request.POST.getlist("parts")])
        return redirect(found)
    context = {
        "case": found,
        "parts": own,
        "status": status_of(own),
        "job": next((part.job for part in own if part.record.status == Status.RESTATING), None),
        "backtests": [(each, index_name(each)) for each in found.backtests],
    }
    return render(request, "corrections/case.html", context | decision_context(signed_in(request), own))
