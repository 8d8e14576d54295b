"""Comparing, proposing, approving, rejecting and discarding."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.pages import cleaned, reporting
from indexapp.whatifs.forms import CompareForm, DecisionForm, IndexForm, VersionForm
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.proposals import published_until
from indexapp.whatifs.services import comparing, deciding, editing
from indexapp.whatifs.views.frame import framed
from methodologies import MethodologyError


@require_POST
@committee_only
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request):
        comparing.request_comparison(signed_in(request), whatif, **cleaned(CompareForm(request.POST)))
    return redirect("whatif-comparison", pk)


@role_required(Role.ANALYST)
def propose(request: HttpRequest, pk: int) -> HttpResponse:
    whatif, context = framed(request, pk)
    draft, kind = whatif.definition, request.POST.get("as")
    named = {"index_id": draft.id, "name": draft.name} if draft.id != whatif.base_id else {}
    version = VersionForm(request.POST if kind == "version" else None)
    index = IndexForm(request.POST if kind == "index" else None, initial=named)
    form = version if kind == "version" else index
    if form.is_valid():
        step = deciding.propose_version if kind == "version" else deciding.propose_index
        try:
            return redirect(step(signed_in(request), whatif, **form.cleaned_data))
        except (InvalidInput, Refused, MethodologyError) as error:
            form.add_error(None, str(error))
    context |= {"version_form": version, "index_form": index, "published_until": published_until(whatif.base_id)}
    return render(request, "whatifs/propose.html", context)


@require_POST
@committee_only
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request, "Approved."):
        deciding.approve(signed_in(request), whatif, **cleaned(DecisionForm(request.POST)))
    return redirect(whatif)


@require_POST
@committee_only
def reject(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request, "Rejected. It is a draft again."):
        deciding.reject(signed_in(request), whatif, cleaned(DecisionForm(request.POST))["comment"])
    return redirect(whatif)


@require_POST
@committee_only
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    whatif = get_object_or_404(WhatIf, pk=pk)
    with reporting(request, "Discarded."):
        editing.discard(signed_in(request), whatif)
    return redirect(whatif)
