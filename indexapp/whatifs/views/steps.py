"""Comparing, bringing up to date, proposing, approving, rejecting and discarding."""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import InvalidInput, Refused, StaleVersion
from indexapp.core.names import with_names
from indexapp.core.pages import cleaned, reporting
from indexapp.whatifs.forms import CompareForm, DecisionForm, IndexForm, VersionForm
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.proposals import published_until, replaced_dates
from indexapp.whatifs.services import comparing, deciding, editing
from indexapp.whatifs.views.frame import as_opened, framed
from methodologies import MethodologyError


@require_POST
@committee_only
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request), as_opened(request, whatif):
        comparing.request_comparison(signed_in(request), whatif, **cleaned(CompareForm(request.POST)))
    return redirect("whatif-comparison", pk)


@role_required(Role.ANALYST)
def bring_up_to_date(request: HttpRequest, pk: int) -> HttpResponse:
    whatif, context = framed(request, pk)
    if request.method == "POST":
        keep = {name[5:]: request.POST.get(name, "") for name in request.POST if name.startswith("keep.")}
        with (
            reporting(request, "It is up to date. Compare it again before you propose it."),
            as_opened(request, whatif),
        ):
            editing.bring_up_to_date(signed_in(request), whatif, keep, request.POST.get("base_hash", ""))
    if request.method == "POST" or not context["stale"]:
        return redirect(whatif)
    return render(request, "whatifs/update.html", context)


@role_required(Role.ANALYST)
def propose(request: HttpRequest, pk: int) -> HttpResponse:
    whatif, context = framed(request, pk)
    draft, kind = whatif.definition, request.POST.get("as")
    named = {"index_id": draft.id, "name": draft.name} if whatif.is_new_index or draft.id != whatif.base_id else {}
    version = VersionForm(request.POST if kind == "version" else None)
    index = IndexForm(request.POST if kind == "index" else None, initial=named)
    form = version if kind == "version" else index
    if form.is_valid():
        step = deciding.propose_version if kind == "version" else deciding.propose_index
        try:
            with as_opened(request, whatif):
                return redirect(step(signed_in(request), whatif, **form.cleaned_data))
        except StaleVersion as error:
            messages.error(request, str(error))
            return redirect(whatif)
        except (InvalidInput, Refused, MethodologyError) as error:
            form.add_error(None, with_names(str(error)) if kind == "version" else str(error))
    until = published_until(whatif.base_id)
    context |= {
        "version_form": version,
        "index_form": index,
        "published_until": until,
        "pending": replaced_dates(context["base"], max(filter(None, (until, timezone.localdate()))) + timedelta(1)),
    }
    return render(request, "whatifs/propose.html", context)


@require_POST
@committee_only
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request, "Approved."), as_opened(request, whatif):
        asked = cleaned(DecisionForm(request.POST))
        deciding.approve(signed_in(request), whatif, **asked, shown=request.POST.getlist("shown"))
    return redirect(whatif)


@require_POST
@committee_only
def reject(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request, "Rejected. It is a draft again."), as_opened(request, whatif):
        deciding.reject(signed_in(request), whatif, cleaned(DecisionForm(request.POST))["comment"])
    return redirect(whatif)


@require_POST
@committee_only
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request, "Discarded."), as_opened(request, whatif):
        editing.discard(signed_in(request), whatif)
    return redirect(whatif)
