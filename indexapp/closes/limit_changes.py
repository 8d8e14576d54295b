"""Changing an index's limits: an analyst proposes, and the quorum signs."""

from collections.abc import Collection
from dataclasses import asdict

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.closes.daily import queue_close
from indexapp.closes.gate import Limits
from indexapp.closes.limits import LimitProposal, limits_of
from indexapp.closes.models import LimitChange
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.turns import take_turn
from indexapp.indices.catalogue import definition_of
from indexapp.signing.services import require_second_person, sign

Status = LimitChange.Status


def _in_turn(change: LimitChange) -> LimitProposal:
    take_turn(f"limits of {change.index_id}")
    change.refresh_from_db()
    return LimitProposal(change)


@transaction.atomic
def propose(user: User, index_id: str, limits: Limits, reason: str) -> LimitChange:
    require_role(user, Role.ANALYST, action="propose an index's limits")
    take_turn(f"limits of {definition_of(index_id).id}")
    if not reason.strip():
        raise InvalidInput("A change of limits needs a reason.")
    if waiting := LimitChange.objects.filter(index_id=index_id, status=Status.WAITING).first():
        raise Refused(f"Limits that {waiting.by} proposed are waiting for approval. They must be decided first.")
    if limits == limits_of(index_id):
        raise InvalidInput("These are the limits that the index has already.")
    change = LimitChange.objects.create(index_id=index_id, limits=asdict(limits), reason=reason.strip(), by=user)
    audit.record(user, "limits.proposed", change, f"{change}: proposed. {change.reason}", limits=change.limits)
    return change


@transaction.atomic
def approve(user: User, change: LimitChange, comment: str = "", shown: Collection[str] = ()) -> None:
    proposal = _in_turn(change)
    complete = sign(user, proposal, shown=shown, comment=comment)
    audit.record(user, "limits.approved", change, f"{change}: approved. {comment}".strip(), digest=proposal.digest)
    if complete:
        signers = ", ".join(each.approver.username for each in proposal.signatures())
        _end(user, change, Status.ADOPTED, f"Approved by {signers}.")
        queue_close()


@transaction.atomic
def reject(user: User, change: LimitChange, reason: str) -> None:
    require_second_person(user, _in_turn(change), "reject")
    if not reason.strip():
        raise InvalidInput("A rejection needs a reason.")
    _end(user, change, Status.REJECTED, f"Rejected by {user}: {reason.strip()}")


@transaction.atomic
def withdraw(user: User, change: LimitChange) -> None:
    if user.pk != change.by_id:
        raise NotAllowed("Only whoever proposed these limits can withdraw them.")
    if closed := _in_turn(change).why_closed():
        raise Refused(closed)
    _end(user, change, Status.WITHDRAWN, f"Withdrawn by {user}.")


def _end(user: User, change: LimitChange, status: Status, ending: str) -> None:
    change.status, change.ending = status, ending
    change.save()
    audit.record(user, f"limits.{status}", change, f"{change}: {status}. {ending}")
