"""The buttons of a rebalance's page. Publishing is in the distribution app, which writes the files."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from indexapp.accounts.access import signed_in
from indexapp.accounts.models import User
from indexapp.core import versions
from indexapp.core.pages import cleaned, reporting
from indexapp.rebalances.forms import DecisionForm
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services import deciding, preparing
from indexapp.rebalances.versions import version_of
from indexapp.rebalances.views.frame import committee_rebalance
from indexapp.signing.services import require_as_shown

Step = Callable[[User, Rebalance, dict[str, Any]], object]
View = Callable[[HttpRequest, int], HttpResponse]


def step_view(success: str, *, versioned: bool = False) -> Callable[[Step], View]:
    """A step that names no result is `versioned`: it is refused if the rebalance has changed since the page opened."""

    def decorate(step: Step) -> View:
        @require_POST
        def view(request: HttpRequest, pk: int) -> HttpResponse:
            rebalance = committee_rebalance(request, pk)
            held = versions.unchanged(rebalance, version_of, versions.sent(request)) if versioned else nullcontext()
            with reporting(request, success), held:
                sent = cleaned(DecisionForm(request.POST)) | {"shown": request.POST.getlist("shown")}
                require_as_shown(RebalanceProposal(rebalance), sent["shown"])
                step(signed_in(request), rebalance, sent)
            return redirect(rebalance)

        return view

    return decorate


@step_view("", versioned=True)
def recalculate(user: User, rebalance: Rebalance, sent: dict[str, Any]) -> None:
    preparing.recalculate(user, rebalance)


@step_view("Submitted. An approver decides next.")
def submit(user: User, rebalance: Rebalance, sent: dict[str, Any]) -> None:
    deciding.submit(user, rebalance, sent["result_hash"])


@step_view("Your approval is recorded.")
def approve(user: User, rebalance: Rebalance, sent: dict[str, Any]) -> None:
    deciding.approve(user, rebalance, **sent)


@step_view("Rejected.", versioned=True)
def reject(user: User, rebalance: Rebalance, sent: dict[str, Any]) -> None:
    deciding.reject(user, rebalance, sent["comment"])


@step_view("Withdrawn.", versioned=True)
def withdraw(user: User, rebalance: Rebalance, sent: dict[str, Any]) -> None:
    deciding.withdraw(user, rebalance, sent["comment"])
