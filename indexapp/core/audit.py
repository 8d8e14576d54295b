"""The audit log: who did what, written in the same transaction as the change."""

from typing import TYPE_CHECKING

from django.db import connection
from django.db.models import Model, QuerySet
from django.db.transaction import TransactionManagementError

from indexapp.core.models import AuditEvent

if TYPE_CHECKING:
    from indexapp.accounts.models import User

SYSTEM = "system"


def record(actor: "User | None", action: str, subject: Model | None, summary: str, **details: object) -> AuditEvent:
    """Add an event. With no actor it is the system's. Details are stored as JSON, dates as ISO text."""
    if not connection.in_atomic_block:
        raise TransactionManagementError(f"Record {action!r} inside the transaction that makes the change.")
    return AuditEvent.objects.create(
        actor=actor,
        actor_name=actor.username if actor else SYSTEM,
        action=action,
        summary=summary,
        details=details,
        **(_reference(subject) if subject is not None else {}),
    )


def history(subject: Model) -> QuerySet[AuditEvent]:
    """The subject's events, oldest first."""
    return AuditEvent.objects.filter(**_reference(subject)).order_by("id")


def _reference(subject: Model) -> dict[str, str]:
    if subject.pk is None:
        raise ValueError("Save the subject of an audit event first.")
    return {"subject_type": subject._meta.label_lower, "subject_id": str(subject.pk)}
