"""What every page of one what-if shows."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from indexapp.accounts.access import signed_in
from indexapp.core.errors import Refused
from indexapp.indices.catalogue import definition_of
from indexapp.whatifs.forms import CompareForm
from indexapp.whatifs.models import Status, WhatIf
from indexapp.whatifs.permissions import open_steps, refusal
from indexapp.whatifs.proposals import replaced_dates
from indexapp.whatifs.services.comparing import is_current, latest_comparison
from indexapp.whatifs.services.deciding import require_standing


def framed(request: HttpRequest, pk: int) -> tuple[WhatIf, dict[str, Any]]:
    whatif, user = get_object_or_404(WhatIf, pk=pk), signed_in(request)
    comparison, steps, obstacle = latest_comparison(whatif), open_steps(user, whatif), ""
    if whatif.status == Status.SUBMITTED:
        try:
            require_standing(whatif)
        except Refused as error:
            obstacle = str(error)
            steps.discard("approve")
        else:
            obstacle = refusal(user, "approve", whatif) if user.is_approver else ""
    return whatif, {
        "whatif": whatif,
        "draft": whatif.definition,
        "base": definition_of(whatif.base_id),
        "replaces": replaced_dates(definition_of(whatif.base_id), whatif.effective) if whatif.effective else [],
        "steps": steps,
        "obstacle": obstacle,
        "approvals": list(whatif.valid_approvals()),
        "quorum": settings.APPROVAL_QUORUM,
        "comparison": comparison,
        "compared": comparison is not None and comparison.figures is not None and is_current(comparison),
        "compare_form": CompareForm(),
    }
