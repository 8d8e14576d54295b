"""From a draft to a dated version or a new index. Each approval names the definition that the person was shown."""

from datetime import date

from django.conf import settings
from django.db import transaction

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.turns import take_turn
from indexapp.indices.backtests import request_backtest
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import StoredDefinition
from indexapp.rebalances.services.preparing import reopen
from indexapp.whatifs import proposals
from indexapp.whatifs.models import Approval, Status, WhatIf
from indexapp.whatifs.permissions import locked, refusal
from indexapp.whatifs.services.comparing import is_current, latest_comparison
from indexapp.whatifs.services.editing import end_proposal
from methodologies import Definition
from methodologies.definitions.exchange import definition_json


@transaction.atomic
def propose_version(user: User, whatif: WhatIf, effective: date, summary: str) -> WhatIf:
    """The rules apply to events with that effective date or a later one. Clients read the summary."""
    whatif = locked(user, "propose", whatif)
    proposed = proposals.as_version(whatif.definition, definition_of(whatif.base_id), effective, _worded(summary))
    return _submit(user, whatif, proposed, effective)


@transaction.atomic
def propose_index(user: User, whatif: WhatIf, index_id: str, name: str, summary: str) -> WhatIf:
    whatif = locked(user, "propose", whatif)
    base = definition_of(whatif.base_id)
    return _submit(
        user, whatif, proposals.as_new_index(whatif.definition, base, index_id, name, _worded(summary)), None
    )


def _worded(summary: str) -> str:
    if not summary.strip():
        raise InvalidInput("A proposal needs a summary.")
    return summary.strip()


def _submit(user: User, whatif: WhatIf, proposed: Definition, effective: date | None) -> WhatIf:
    proposals.require_adoptable(proposed, effective)
    comparison = latest_comparison(whatif)
    if comparison is None or comparison.figures is None or not is_current(comparison):
        raise Refused("Compare the what-if as it now stands with its base first, so that it is known to run.")
    whatif.status, whatif.proposal, whatif.effective = Status.SUBMITTED, definition_json(proposed), effective
    whatif.editors.add(user)
    whatif.save()
    summary = f"Proposed {whatif.proposal_hash[:12]} as {_target(whatif)}."
    audit.record(user, "whatif.proposed", whatif, summary, definition_hash=whatif.proposal_hash)
    return whatif


def _target(whatif: WhatIf) -> str:
    assert whatif.proposed is not None
    index_id = whatif.proposed.id
    return f"the version of {index_id} from {whatif.effective}" if whatif.effective else f"the new index {index_id}"


@transaction.atomic
def approve(user: User, whatif: WhatIf, definition_hash: str, comment: str = "") -> WhatIf:
    """The approval that completes the quorum also adopts the definition."""
    whatif = locked(user, "approve", whatif)
    assert whatif.proposed is not None
    if definition_hash != whatif.proposal_hash:
        raise Refused(
            f"The definition_hash {definition_hash[:12]!r} is not that of the present proposal. Review it again."
        )
    take_turn("stored definitions")
    # The turn that publication and the daily close take, so that neither can pass the version's date meanwhile.
    take_turn(f"index {whatif.proposed.id}")
    require_standing(whatif)
    Approval.objects.create(
        whatif=whatif, approver=user, round=whatif.round, definition_hash=definition_hash, comment=comment
    )
    summary = f"Approved {definition_hash[:12]}. {comment}".strip()
    audit.record(user, "whatif.approved", whatif, summary, definition_hash=definition_hash)
    if whatif.valid_approvals().count() >= settings.APPROVAL_QUORUM:
        _adopt(user, whatif, whatif.proposed)
    return whatif


def require_standing(whatif: WhatIf) -> None:
    """Refuses a proposal that something since has overtaken."""
    assert whatif.proposed is not None
    if whatif.effective:
        base, comparison = definition_of(whatif.base_id), latest_comparison(whatif)
        now = proposals.as_version(whatif.definition, base, whatif.effective, whatif.proposed.versions[-1].summary)
        # The comparison tells of a version adopted meanwhile, which this one would replace without a trace.
        if now != whatif.proposed or comparison is None or not is_current(comparison):
            raise Refused(f"{base.id} has changed since this was proposed. Reject it, so that it can be proposed anew.")
    proposals.require_adoptable(whatif.proposed, whatif.effective)


def _adopt(user: User, whatif: WhatIf, proposed: Definition) -> None:
    whatif.adopted_as = StoredDefinition.objects.create(
        index_id=proposed.id,
        effective=whatif.effective,
        definition=whatif.proposal,
        definition_hash=whatif.proposal_hash,
        editors=sorted(whatif.editors.values_list("username", flat=True)),
        approvers=[approval.approver.username for approval in whatif.valid_approvals()],
    )
    whatif.status = Status.ADOPTED
    whatif.save()
    summary = f"Adopted {whatif.proposal_hash[:12]} as {_target(whatif)}."
    audit.record(user, "whatif.adopted", whatif, summary, index=proposed.id, definition_hash=whatif.proposal_hash)
    for rebalance in proposals.open_rebalances(proposed.id, whatif.effective) if whatif.effective else ():
        reopen(rebalance, f"the methodology has a new version from {whatif.effective}")
    request_backtest(None, proposed.id)


@transaction.atomic
def reject(user: User, whatif: WhatIf, reason: str) -> WhatIf:
    whatif = locked(user, "reject", whatif)
    if not reason.strip():
        raise InvalidInput("A rejection needs a reason.")
    audit.record(user, "whatif.rejected", whatif, f"Rejected {whatif.proposal_hash[:12]}. {reason.strip()}")
    end_proposal(whatif, "it was rejected")
    whatif.save()
    return whatif


def awaiting(user: User) -> list[WhatIf]:
    """The proposals that this person could approve."""
    from_others = WhatIf.objects.filter(status=Status.SUBMITTED).exclude(editors=user).order_by("pk")
    return [each for each in from_others if not refusal(user, "approve", each)]
