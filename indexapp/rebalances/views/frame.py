"""What every tab of a rebalance's page shares: the header, the headline figures and the steps on offer."""

from collections.abc import Callable
from datetime import date
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.core import versions
from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.installation import installation
from indexapp.indices.schedule import business_days
from indexapp.rebalances.attention import attention
from indexapp.rebalances.models import STANDING, UNDER_REVIEW, Rebalance, Run, Status
from indexapp.rebalances.permissions import open_steps, refusal
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services.freshness import watched_freshness
from indexapp.rebalances.services.rescheduling import acting_close
from indexapp.rebalances.versions import version_of

_PATH = (Status.DRAFT, Status.SUBMITTED, Status.APPROVED, Status.PUBLISHED, Status.EFFECTIVE)

Tab = Callable[[HttpRequest, Rebalance, Run, dict[str, Any]], HttpResponse]


def committee_rebalance(request: HttpRequest, pk: int) -> Rebalance:
    """404 before 403, so that a client cannot tell an unpublished rebalance from none."""
    user = signed_in(request)
    rebalance = get_object_or_404(Rebalance.objects.visible_to(user).with_run(), pk=pk)
    require_role(user, *COMMITTEE, action="see the committee's work")
    return rebalance


def page_context(request: HttpRequest, rebalance: Rebalance) -> dict[str, Any]:
    user, fresh = signed_in(request), watched_freshness(rebalance)
    shown = rebalance.run if rebalance.status != Status.CALCULATING else None
    reached = _PATH.index(Status(rebalance.status)) if rebalance.status in _PATH else None
    waits_for_approval = user.is_approver and rebalance.status == Status.SUBMITTED
    proposal = RebalanceProposal(rebalance)
    stale = proposal.why_stale() if rebalance.status in UNDER_REVIEW else ""
    return {
        "rebalance": rebalance,
        "run": shown,
        "acts_after": _other_close(rebalance),
        "summary": shown.summary if shown else None,
        "for_signing": proposal,
        "stale": stale,
        "version": versions.hidden_input(request, version_of(rebalance), renew=True),
        "steps": open_steps(user, rebalance) - ({"submit", "publish"} if stale else set()),
        "cannot_approve": refusal(user, "approve", rebalance) if waits_for_approval and not stale else "",
        "path": [] if reached is None else [(step, at < reached, at == reached) for at, step in enumerate(_PATH)],
        "approvals": list(rebalance.valid_approvals()),
        "discussed": rebalance.comments.count() + rebalance.exceptions.filter(state="saved").count() or None,
        "quorum": settings.APPROVAL_QUORUM,
        "fresh": fresh,
        "attention": attention(rebalance, fresh) if shown else [],
    }


def _other_close(rebalance: Rebalance) -> date | None:
    """If its effective date has been shut since it was published."""
    if rebalance.status not in STANDING or not installation().closures.days or rebalance.index_id not in index_ids():
        return None
    close = acting_close(rebalance, business_days(definition_of(rebalance.index_id).calendar))
    return close if close != rebalance.effective_date else None


def result_tab(view: Tab) -> Callable[[HttpRequest, int], HttpResponse]:
    """A tab that needs a result; without one, the summary says why."""

    @wraps(view)
    def tab(request: HttpRequest, pk: int) -> HttpResponse:
        rebalance = committee_rebalance(request, pk)
        context = page_context(request, rebalance)
        return view(request, rebalance, context["run"], context) if context["run"] else redirect(rebalance)

    return tab
