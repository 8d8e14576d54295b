"""From a draft to a dated version or a new index. Each approval names the definition that the person was shown."""

from collections.abc import Collection
from datetime import date

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.indices.backtests import request_backtest
from indexapp.indices.catalogue import definition_of, resting_on_index
from indexapp.indices.installation import installation
from indexapp.indices.models import BacktestResult, StoredDefinition
from indexapp.rebalances.services.preparing import redirect, reopen
from indexapp.signing.models import reference
from indexapp.signing.services import sign, signed_rounds
from indexapp.whatifs import proposals
from indexapp.whatifs.approval import WhatIfProposal
from indexapp.whatifs.models import Status, WhatIf
from indexapp.whatifs.origins import BaseComparison
from indexapp.whatifs.own_data import rules_without_data
from indexapp.whatifs.permissions import locked
from indexapp.whatifs.proposals import require_current_proposal as require_current_proposal
from indexapp.whatifs.services.comparing import is_current, latest_comparison
from indexapp.whatifs.services.editing import end_proposal
from methodologies import Definition
from methodologies.host import definition_json


@transaction.atomic
def propose_version(user: User, whatif: WhatIf, effective: date, summary: str) -> WhatIf:
    """The rules apply to events with that effective date or a later one. Clients read the summary."""
    whatif = locked(user, "propose", whatif)
    if whatif.is_new_index:
        raise Refused("This was started as a new index, so it cannot become a version of the one it is compared with.")
    against_base = BaseComparison(whatif)
    if against_base.base_changes:
        raise Refused(
            f"The {against_base.base.name} has changed since this what-if was started. {against_base.what_changed()} "
            "Bring the what-if up to date first."
        )
    proposed = proposals.as_version(
        whatif.definition, against_base.base, effective, _worded(summary), against_base.origin
    )
    return _submit(user, whatif, proposed, effective)


@transaction.atomic
def propose_index(user: User, whatif: WhatIf, index_id: str, name: str, summary: str) -> WhatIf:
    whatif = locked(user, "propose", whatif)
    base = definition_of(whatif.base_id)
    proposed = proposals.as_new_index(whatif.definition, base, index_id, name, _worded(summary))
    if whatif.is_new_index:
        proposed = proposals.renamed(proposed, index_id, name)
        for rule in rules_without_data(proposed)[:1]:
            raise Refused(f"Nothing is imported for “{rule.title}”. Confirm its upload, or remove the rule.")
    return _submit(user, whatif, proposed, None)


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
    whatif.rejection, whatif.rejected_by, whatif.rejected_at = "", None, None
    whatif.editors.add(user)
    whatif.save()
    summary = f"Proposed {whatif.proposal_hash[:12]} as {_target(whatif)}."
    audit.record(user, "whatif.proposed", whatif, summary, definition_hash=whatif.proposal_hash)
    return whatif


def _target(whatif: WhatIf) -> str:
    assert whatif.proposed is not None
    name = whatif.proposed.name
    return f"the version of the {name} from {whatif.effective}" if whatif.effective else f"the new index {name}"


@transaction.atomic
def approve(
    user: User, whatif: WhatIf, definition_hash: str, comment: str = "", *, shown: Collection[str] = ()
) -> WhatIf:
    """The approval that completes the quorum also adopts the definition."""
    whatif = locked(user, "approve", whatif)
    assert whatif.proposed is not None
    if definition_hash != whatif.proposal_hash:
        raise Refused(
            f"The definition_hash {definition_hash[:12]!r} is not that of the present proposal. Review it again."
        )
    lock_until_commit("stored definitions")
    # The lock that publication and the daily close take, so that neither can pass the version's date meanwhile.
    lock_until_commit(f"index {whatif.proposed.id}")
    complete = sign(user, WhatIfProposal(whatif), shown=shown, comment=comment)
    summary = f"Approved {definition_hash[:12]}. {comment}".strip()
    audit.record(user, "whatif.approved", whatif, summary, definition_hash=definition_hash)
    if complete:
        _adopt(user, whatif, whatif.proposed)
    return whatif


def _store(whatif: WhatIf, proposed: Definition) -> StoredDefinition:
    """A stored version replaces those from its date on, so each later one is stored again, with both sets of names."""
    editors = list(whatif.editors.values_list("username", flat=True))
    approvers = [approval.approver.username for approval in whatif.valid_approvals()]
    days: list[date | None] = [None]
    earlier: dict[date | None, StoredDefinition | None] = {}
    if whatif.effective:
        days = [*proposals.replaced_dates(proposed, whatif.effective)]
        found = installation()
        earlier = {each.effective: found.record_of(proposed.id, each) for each in definition_of(proposed.id).versions}
    stored = []
    for day in days:
        was = earlier.get(day)
        stored.append(
            StoredDefinition.objects.create(
                index_id=proposed.id,
                effective=day,
                definition=whatif.proposal,
                definition_hash=whatif.proposal_hash,
                editors=sorted({*editors, *(was.editors if was else ())}),
                approvers=list(dict.fromkeys([*(was.approvers if was else ()), *approvers])),
            )
        )
    return stored[0]


def _adopt(user: User, whatif: WhatIf, proposed: Definition) -> None:
    redirected = proposals.redirected_rebalances(proposed, whatif.effective) if whatif.effective else []
    whatif.adopted_as = _store(whatif, proposed)
    whatif.status = Status.ADOPTED
    whatif.save()
    summary = f"Adopted {whatif.proposal_hash[:12]} as {_target(whatif)}."
    audit.record(user, "whatif.adopted", whatif, summary, index=proposed.id, definition_hash=whatif.proposal_hash)
    for rebalance in proposals.open_rebalances(proposed.id, whatif.effective) if whatif.effective else ():
        reopen(rebalance, f"the methodology has a new version from {whatif.effective}")
    for rebalance in redirected:
        redirect(rebalance, f"the {proposed.name} has a new schedule from {whatif.effective}")
    for definition in (proposed, *resting_on_index(proposed.id)):
        if definition is proposed or BacktestResult.objects.filter(backtest__index_id=definition.id).exists():
            request_backtest(None, definition.id)


@transaction.atomic
def reject(user: User, whatif: WhatIf, reason: str) -> WhatIf:
    whatif = locked(user, "reject", whatif)
    if not reason.strip():
        raise InvalidInput("A rejection needs a reason.")
    audit.record(user, "whatif.rejected", whatif, f"Rejected {whatif.proposal_hash[:12]}. {reason.strip()}")
    end_proposal(whatif, "it was rejected")
    whatif.rejection, whatif.rejected_by, whatif.rejected_at = reason.strip(), user, timezone.now()
    whatif.save()
    return whatif


def awaiting(user: User) -> list[WhatIf]:
    """The proposals that wait for this person's decision."""
    if not user.is_approver:
        return []
    from_others = WhatIf.objects.filter(status=Status.SUBMITTED).exclude(editors=user).order_by("pk")
    whatifs = {reference(each): each for each in from_others}
    signed = signed_rounds(user, whatifs)
    return [whatif for subject, whatif in whatifs.items() if (subject, whatif.round) not in signed]


def rejected_for(user: User) -> list[WhatIf]:
    """The drafts that this analyst had a hand in, whose last proposal was rejected."""
    if not user.is_analyst:
        return []
    rejected = WhatIf.objects.filter(status=Status.DRAFT, rejected_at__isnull=False, editors=user)
    return list(rejected.select_related("rejected_by").order_by("pk"))
