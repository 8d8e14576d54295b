"""What every page of one what-if shows."""

from contextlib import AbstractContextManager
from typing import Any

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from indexapp.accounts.access import signed_in
from indexapp.core import versions
from indexapp.whatifs.approval import WhatIfProposal
from indexapp.whatifs.forms import CompareForm
from indexapp.whatifs.models import Status, WhatIf
from indexapp.whatifs.origins import BaseComparison
from indexapp.whatifs.own_data import rules_without_data
from indexapp.whatifs.permissions import refusals
from indexapp.whatifs.services.comparing import is_current, latest_comparison
from indexapp.whatifs.versions import version_of


def framed(request: HttpRequest, pk: int) -> tuple[WhatIf, dict[str, Any]]:
    whatif, user = get_object_or_404(WhatIf.objects.select_related("rejected_by"), pk=pk), signed_in(request)
    comparison, refused = latest_comparison(whatif), refusals(user, whatif)
    proposal, against_base = WhatIfProposal(whatif), BaseComparison(whatif)
    stale, overtaken, obstacle = whatif.is_open and bool(against_base.base_changes), "", ""
    if whatif.status == Status.SUBMITTED:
        overtaken = proposal.why_stale() if refused["approve"] else ""
        obstacle = overtaken or (refused["approve"] if user.is_approver else "")
    return whatif, {
        "whatif": whatif,
        "draft": whatif.definition,
        "base": against_base.base,
        "against_base": against_base,
        "stale": stale,
        "without_data": rules_without_data(whatif.definition) if whatif.is_new_index and whatif.is_open else [],
        "steps": {step for step, why in refused.items() if not why},
        "for_signing": proposal,
        "overtaken": bool(overtaken),
        # The notice that it is stale says the same.
        "obstacle": "" if stale and whatif.effective else obstacle,
        "comparison": comparison,
        "compared": comparison is not None and comparison.figures is not None and is_current(comparison),
        "compare_form": CompareForm(),
        "opened": versions.hidden_input(request, version_of(whatif)),
    }


def as_opened(request: HttpRequest, whatif: WhatIf) -> AbstractContextManager[None]:
    """Refuses a form that was opened before the what-if last changed."""
    return versions.unchanged(whatif, version_of, versions.sent(request))
