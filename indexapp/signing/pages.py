"""What a page needs to show a proposed change in `signing/waiting.html`, and to take the decision on it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from indexapp.accounts.access import signed_in
from indexapp.accounts.models import User
from indexapp.core.pages import cleaned, reporting
from indexapp.signing import changes
from indexapp.signing.changes import ChangeProposal
from indexapp.signing.services import refusal


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices={"approve": "Approve", "reject": "Reject", "withdraw": "Withdraw"})
    comment = forms.CharField(required=False)


def waiting_context(user: User, proposal: ChangeProposal[Any] | None) -> dict[str, Any]:
    if proposal is None or proposal.why_closed():
        return {"waiting": None}
    return {"waiting": proposal, "why_not": refusal(user, proposal) if user.is_approver else proposal.why_stale()}


def decide(request: HttpRequest, proposal: ChangeProposal[Any]) -> HttpResponse:
    user = signed_in(request)
    with reporting(request):
        sent = cleaned(DecisionForm(request.POST))
        if sent["decision"] == "approve":
            changes.approve(user, proposal, sent["comment"], request.POST.getlist("shown"))
        elif sent["decision"] == "reject":
            changes.reject(user, proposal, sent["comment"])
        else:
            changes.withdraw(user, proposal)
        waits = not proposal.why_closed()
        messages.success(request, f"Your decision is recorded.{' It needs another approver.' * waits}")
    return redirect(proposal.change)
