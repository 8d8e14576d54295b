"""The rules that every signature passes, whatever it is for."""

from collections.abc import Collection, Iterable
from dataclasses import asdict
from typing import TypeVar

from django.db import connection
from django.db.transaction import TransactionManagementError

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core.errors import NotAllowed, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.signing.models import Signature, reference
from indexapp.signing.proposal import Proposal

_Proposal = TypeVar("_Proposal", bound=Proposal)


def require_second_person(user: User, proposal: Proposal, verb: str = "approve") -> None:
    """An approver who had no hand in it, while it is open. That is also all it takes to decline one."""
    require_role(user, Role.APPROVER, action=f"{verb} this {proposal.noun}")
    if closed := proposal.why_closed():
        raise Refused(closed)
    if part := proposal.makers().get(user.pk):
        raise NotAllowed(f"{part}, so someone else must {verb} it.")


def require_signer(user: User, proposal: Proposal) -> None:
    require_second_person(user, proposal)
    if proposal.signatures().filter(approver=user).exists():
        raise Refused(f"You have approved this {proposal.noun} already; it needs another approver.")
    if stale := proposal.why_stale():
        raise Refused(stale)


def refusal(user: User, proposal: Proposal) -> str:
    """Why this person cannot sign it now; empty if they can."""
    try:
        require_signer(user, proposal)
    except (NotAllowed, Refused) as error:
        return str(error)
    return ""


def signed_rounds(user: User, subjects: Iterable[str]) -> set[tuple[str, int]]:
    """Each of those subjects that this person has signed, with the round. One query."""
    return set(Signature.objects.filter(approver=user, subject__in=subjects).values_list("subject", "round"))


def awaiting_signature(user: User, proposals: Iterable[_Proposal]) -> list[_Proposal]:
    """Of open proposals whose digest is fixed within a round, those that this approver may yet sign. One query."""
    theirs = {reference(each.subject): each for each in proposals if user.pk not in each.makers()}
    signed = signed_rounds(user, theirs)
    return [each for subject, each in theirs.items() if (subject, each.round) not in signed]


def require_as_shown(proposal: Proposal, shown: Collection[str]) -> None:
    """`shown` is what a page sent back for each proposal on it. A program sends none, and names a digest instead."""
    if not shown or proposal.shown in shown:
        return
    seen = dict(each.partition("=")[::2] for each in shown).get(reference(proposal.subject), "").split(".")
    changed = " ".join(f"{term.label}: {term.text.rstrip('.')}." for term in proposal.terms if term.mark not in seen)
    raise Refused(
        f"This {proposal.noun} has changed since you opened the page, so nothing was signed. "
        + (f"What is new: {changed} " if changed else "")
        + "Review it again."
    )


def sign(user: User, proposal: Proposal, *, digest: str = "", shown: Collection[str] = (), comment: str = "") -> bool:
    """Add this person's signature. True if it completes the quorum, and the caller must now carry the proposal out.

    Call it in the transaction that does so, on a record that is locked, and write the audit event there.
    """
    if not connection.in_atomic_block:
        raise TransactionManagementError("Sign inside the transaction that carries the proposal out.")
    subject = reference(proposal.subject)
    lock_until_commit(f"signatures of {subject}")
    require_signer(user, proposal)
    if digest and digest != proposal.digest:
        raise Refused(f"The digest {digest[:12]!r} is not that of this {proposal.noun} as it stands. Review it again.")
    require_as_shown(proposal, shown)
    Signature.objects.create(
        subject=subject,
        round=proposal.round,
        digest=proposal.digest,
        terms=[asdict(term) for term in proposal.terms],
        approver=user,
        comment=comment,
    )
    return proposal.signatures().count() >= proposal.quorum
