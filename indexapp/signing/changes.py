"""Changes that one analyst proposes and nobody edits: approving, rejecting and withdrawing them."""

from abc import abstractmethod
from collections.abc import Collection
from typing import Any, ClassVar, Generic, TypeVar

from django.db import transaction

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.signing.models import ProposedChange
from indexapp.signing.proposal import Proposal
from indexapp.signing.services import require_second_person, sign

Status = ProposedChange.Status
_Change = TypeVar("_Change", bound=ProposedChange)


class ChangeProposal(Proposal, Generic[_Change]):
    """A subclass says what changes, and carries that out. The steps are this module's."""

    topic: ClassVar[str]
    """What its audit actions start with, as in `limits.approved`."""
    if_signed: ClassVar[str]
    if_not_signed: ClassVar[str]

    def __init__(self, change: _Change) -> None:
        super().__init__(change)
        self.change = change

    @property
    @abstractmethod
    def lock_name(self) -> str:
        """The lock that every step on what it changes takes."""

    @abstractmethod
    def carry_out(self) -> Status:
        """Once the quorum has signed. Returns `ADOPTED`, or `APPROVED` if a job has yet to adopt it."""

    def makers(self) -> dict[int, str]:
        return {self.change.by_id: f"You proposed this {self.noun}"}

    def why_closed(self) -> str:
        return "" if self.change.status == Status.WAITING else f"This {self.noun} is {self.change.status} already."

    def lock(self) -> None:
        """Take its lock, and read it again."""
        lock_until_commit(self.lock_name)
        self.change.refresh_from_db()
        vars(self).pop("terms", None)


@transaction.atomic
def approve(user: User, proposal: ChangeProposal[Any], comment: str = "", shown: Collection[str] = ()) -> None:
    proposal.lock()
    change, complete = proposal.change, sign(user, proposal, shown=shown, comment=comment)
    summary = f"{change}: approved. {comment}".strip()
    audit.record(user, f"{proposal.topic}.approved", change, summary, digest=proposal.digest)
    if complete:
        change.ending = f"Approved by {', '.join(each.approver.username for each in proposal.signatures())}."
        change.status = proposal.carry_out()
        if change.status == Status.ADOPTED:
            end(user, proposal, Status.ADOPTED, change.ending)
        else:
            change.save()


@transaction.atomic
def reject(user: User, proposal: ChangeProposal[Any], reason: str) -> None:
    proposal.lock()
    require_second_person(user, proposal, "reject")
    if not reason.strip():
        raise InvalidInput("A rejection needs a reason.")
    end(user, proposal, Status.REJECTED, f"Rejected by {user}: {reason.strip()}")


@transaction.atomic
def withdraw(user: User, proposal: ChangeProposal[Any]) -> None:
    if user.pk != proposal.change.by_id:
        raise NotAllowed(f"Only whoever proposed this {proposal.noun} can withdraw it.")
    proposal.lock()
    if closed := proposal.why_closed():
        raise Refused(closed)
    end(user, proposal, Status.WITHDRAWN, f"Withdrawn by {user}.")


def end(user: User | None, proposal: ChangeProposal[Any], status: Status, ending: str) -> None:
    change = proposal.change
    change.status, change.ending = status, ending
    change.save()
    audit.record(user, f"{proposal.topic}.{status}", change, f"{change}: {status}. {ending}")
