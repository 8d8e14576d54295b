"""The currencies in which a live index is published, and adding one."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, require_role, signed_in
from indexapp.accounts.models import Role
from indexapp.closes import currency_changes
from indexapp.closes.calculation import added_currencies
from indexapp.closes.currency_changes import CurrencyProposal, addable, why_unrated
from indexapp.closes.models import CurrencyChange
from indexapp.core.pages import cleaned, reporting
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.published import first_day_in
from indexapp.signing import pages
from methodologies import Definition


class CurrencyForm(forms.Form):
    currency = forms.CharField(max_length=3)
    reason = forms.CharField()


@committee_only
def currencies(request: HttpRequest, index_id: str) -> HttpResponse:
    user = signed_in(request)
    definition = visible_definition(user, index_id)
    if request.method == "POST":
        require_role(user, Role.ANALYST, action="propose a currency")
        with reporting(request):
            currency_changes.propose(user, index_id, **cleaned(CurrencyForm(request.POST)))
            messages.success(request, "Proposed. An approver decides next.")
        return redirect("close-currencies", index_id)
    changes = list(CurrencyChange.objects.filter(index_id=index_id).select_related("by").order_by("-pk"))
    waiting = next((each for each in changes if each.status == CurrencyChange.Status.WAITING), None)
    offered = addable(definition)
    context = {
        "index": definition,
        "currencies": [(each, _status(definition, each, offered)) for each in definition.currencies],
        "offered": [each for each in offered if not why_unrated(index_id, each)],
        "changes": [each for each in changes if each is not waiting],
    }
    proposal = CurrencyProposal(waiting) if waiting else None
    return render(request, "closes/currencies.html", context | pages.waiting_context(user, proposal))


def _status(definition: Definition, currency: str, offered: list[str]) -> str:
    if first := first_day_in(definition.id, currency):
        return f"Published since {first}."
    if currency in offered:
        return f"Not published. {why_unrated(definition.id, currency) or 'It takes a signed proposal.'}"
    if currency in added_currencies(definition.id):
        return f"Approved. {why_unrated(definition.id, currency) or 'It starts with the next day that is published.'}"
    optional = currency in (definition.optional_currencies or ())
    return f"It starts with the index's first published day{', if it has FX rates then' * optional}."


@require_POST
@committee_only
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    return pages.decide(request, CurrencyProposal(get_object_or_404(CurrencyChange, pk=pk)))
