"""An index's limits: how they stand, and changing them."""

from dataclasses import asdict

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.closes import limit_changes
from indexapp.closes.gate import Limits
from indexapp.closes.limit_changes import LimitProposal
from indexapp.closes.limits import LABELS, limits_of, worded
from indexapp.closes.models import LimitChange
from indexapp.core import versions
from indexapp.core.pages import reporting
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.models import LiveIndex
from indexapp.signing import pages


def _figure(name: str, least: float, most: float) -> forms.FloatField:
    return forms.FloatField(label=LABELS[name], min_value=least, max_value=most, required=name != "due_hours")


class LimitsForm(forms.Form):
    warning_bp = _figure("warning_bp", 0, 10_000)
    note_bp = _figure("note_bp", 0, 10_000)
    second_source_pct = _figure("second_source_pct", 0.001, 100)
    level_move_pct = _figure("level_move_pct", 0.1, 100)
    gap_times = _figure("gap_times", 1, 1000)
    unpriced_pct = _figure("unpriced_pct", 0, 100)
    due_hours = _figure("due_hours", 0, 96)
    sign_every_day = forms.BooleanField(label=LABELS["sign_every_day"], required=False)
    reason = forms.CharField(widget=forms.Textarea({"rows": 2}))


@committee_only
def limits(request: HttpRequest, index_id: str) -> HttpResponse:
    user = signed_in(request)
    definition, current = visible_definition(user, index_id), limits_of(index_id)
    form = LimitsForm(request.POST or None, initial=asdict(current))
    version = versions.Version(LiveIndex(index_id=index_id), worded(current), actions=("limits.",))
    if request.method == "POST" and form.is_valid():
        with reporting(request):
            version.require(versions.sent(request))
            figures = {name: value for name, value in form.cleaned_data.items() if name != "reason"}
            limit_changes.propose(user, index_id, Limits(**figures), form.cleaned_data["reason"])
            messages.success(request, "Proposed. An approver decides next.")
        return redirect("close-limits", index_id)
    changes = list(LimitChange.objects.filter(index_id=index_id).select_related("by").order_by("-pk"))
    proposal = next((LimitProposal(each) for each in changes if each.status == LimitChange.Status.WAITING), None)
    context = {
        "index": definition,
        "limits": [(label, text, worded(Limits())[label]) for label, text in worded(current).items()],
        "form": form,
        "version": versions.hidden_input(request, version),
        "changes": [each for each in changes if each.status != LimitChange.Status.WAITING],
    }
    return render(request, "closes/limits.html", context | pages.waiting_context(user, proposal))


@require_POST
@committee_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    return pages.decide(request, LimitProposal(get_object_or_404(LimitChange, pk=pk)))
