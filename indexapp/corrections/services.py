"""Deciding on corrections, whatever they correct."""

from collections.abc import Collection, Iterable

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.corrections.models import CorrectionPart
from indexapp.corrections.parts import Part, Status
from indexapp.signing.services import require_as_shown, require_second_person, sign


@transaction.atomic
def decide(user: User, chosen: Iterable[Part], reason: str, *, accept: bool, shown: Collection[str] = ()) -> list[Part]:
    """All of them or none. To accept takes the quorum. One person can decline, as the gate weighs what follows."""
    require_role(user, Role.APPROVER, action="decide on a correction")
    if not reason.strip():
        raise InvalidInput("A decision on a correction needs a reason.")
    # In the order in which the close takes them.
    held = [part.locked() for part in sorted(chosen, key=lambda part: (part.record.index_id, part.reference))]
    if not held:
        raise InvalidInput("Choose at least one index.")
    for part in held:
        (_accept if accept else _decline)(user, part, reason.strip(), shown)
    return held


def _accept(user: User, part: Part, reason: str, shown: Collection[str]) -> None:
    if not part.verb:
        raise Refused(f"{part} cannot be restated here. {part.summary}")
    complete = sign(user, part, shown=shown, comment=reason)
    summary = f"Approved the correction of the {part}. {part.summary} Reason: {reason}"
    audit.record(user, "correction.accepted", part.record, summary, digest=part.digest, case=part.record.case_id)
    if complete:
        part.carry_out(user)
        _end(user, part.record, reason)


def _decline(user: User, part: Part, reason: str, shown: Collection[str]) -> None:
    require_second_person(user, part, "decline")
    if stale := part.why_stale():
        raise Refused(stale)
    require_as_shown(part, shown)
    part.record.status = Status.DECLINED
    _end(user, part.record, reason)
    summary = f"Declined the correction of the {part}. {part.summary} Reason: {reason}"
    audit.record(user, "correction.declined", part.record, summary, case=part.record.case_id)
    part.declined()


def _end(user: User, record: CorrectionPart, reason: str) -> None:
    record.decided_by, record.decided_at, record.reason = user, timezone.now(), reason
    record.save()


def supersede(record: CorrectionPart, why: str = "The data has changed again since this was found.") -> None:
    record.status = Status.SUPERSEDED
    record.save(update_fields=["status"])
    audit.record(None, "correction.superseded", record, why)
