"""Changing an index's limits: an analyst proposes, and the quorum signs."""

from dataclasses import asdict

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.closes.daily import queue_close
from indexapp.closes.gate import Limits
from indexapp.closes.limits import limits_of, worded
from indexapp.closes.models import LimitChange
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.locks import lock_until_commit
from indexapp.indices.catalogue import definition_of, index_name
from indexapp.signing.changes import ChangeProposal, Status
from indexapp.signing.proposal import Term, digest_of


class LimitProposal(ChangeProposal[LimitChange]):
    """An index has one at a time, so the limits that it replaces cannot change under it."""

    noun = "change of limits"
    topic = "limits"
    if_signed = "They apply at once, also to a day that is held now."
    if_not_signed = "The present limits stand."

    @property
    def lock_name(self) -> str:
        return f"limits of {self.change.index_id}"

    @property
    def digest(self) -> str:
        return digest_of(self.change.index_id, self.change.limits)

    def describe(self) -> list[Term]:
        before, after = worded(limits_of(self.change.index_id)), worded(Limits(**self.change.limits))
        return [
            Term("Index", index_name(self.change.index_id)),
            *(
                Term("Holds a day", f"{label}: {new}", before[label])
                for label, new in after.items()
                if new != before[label]
            ),
            Term("Reason", f"By {self.change.by}: {self.change.reason}"),
        ]

    def carry_out(self) -> Status:
        queue_close()
        return Status.ADOPTED


@transaction.atomic
def propose(user: User, index_id: str, limits: Limits, reason: str) -> LimitChange:
    require_role(user, Role.ANALYST, action="propose an index's limits")
    lock_until_commit(f"limits of {definition_of(index_id).id}")
    if not reason.strip():
        raise InvalidInput("A change of limits needs a reason.")
    if waiting := LimitChange.objects.filter(index_id=index_id, status=Status.WAITING).first():
        raise Refused(f"Limits that {waiting.by} proposed are waiting for approval. They must be decided first.")
    if limits == limits_of(index_id):
        raise InvalidInput("These are the limits that the index has already.")
    change = LimitChange.objects.create(index_id=index_id, limits=asdict(limits), reason=reason.strip(), by=user)
    audit.record(user, "limits.proposed", change, f"{change}: proposed. {change.reason}", limits=change.limits)
    return change
