"""Who may take which step now. Services enforce this, and pages use it to offer only the steps that would work."""

from dataclasses import dataclass

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core.errors import NotAllowed, Refused
from indexapp.rebalances.models import UNDER_REVIEW, Rebalance, Status
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.signing.services import require_signer
from methodologies.host import listing


@dataclass(frozen=True)
class _Step:
    role: Role
    statuses: tuple[Status, ...]
    done: str


_STEPS = {
    "recalculate": _Step(Role.ANALYST, (*UNDER_REVIEW, Status.FAILED), "recalculated"),
    "except": _Step(Role.ANALYST, (*UNDER_REVIEW, Status.FAILED), "given an exception"),
    "withdraw": _Step(Role.ANALYST, (*UNDER_REVIEW, Status.FAILED), "withdrawn"),
    "submit": _Step(Role.ANALYST, (Status.DRAFT,), "submitted"),
    "approve": _Step(Role.APPROVER, (Status.SUBMITTED,), "approved"),
    "reject": _Step(Role.APPROVER, (Status.SUBMITTED, Status.APPROVED), "rejected"),
    "publish": _Step(Role.APPROVER, (Status.APPROVED,), "published"),
}


def require(user: User, step: str, rebalance: Rebalance) -> None:
    rule = _STEPS[step]
    require_role(user, rule.role, action="make an exception" if step == "except" else f"{step} a rebalance")
    # A removal is put to its approvers as it is proposed, so they can also turn down one that has come to nothing.
    statuses = (*UNDER_REVIEW, Status.FAILED) if step == "reject" and rebalance.is_removal else rule.statuses
    if rebalance.status not in statuses:
        raise Refused(
            f"A rebalance can be {rule.done} only while its status is {listing(statuses, 'or')}; "
            f"this one is {rebalance.status}."
        )
    if step == "approve":
        require_signer(user, RebalanceProposal(rebalance))


def refusal(user: User, step: str, rebalance: Rebalance) -> str:
    """Why the step is not open to this person; empty if it is."""
    try:
        require(user, step, rebalance)
    except (NotAllowed, Refused) as error:
        return str(error)
    return ""


def open_steps(user: User, rebalance: Rebalance) -> set[str]:
    return {step for step in _STEPS if not refusal(user, step, rebalance)}


def locked(user: User, step: str, rebalance: Rebalance) -> Rebalance:
    """The rebalance as it is now, held until the transaction ends, if this person may take the step."""
    rebalance = Rebalance.objects.with_run().select_for_update(of=["self"], no_key=True).get(pk=rebalance.pk)
    require(user, step, rebalance)
    return rebalance
