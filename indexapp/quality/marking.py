"""Marking a finding as checked, and taking the mark back."""

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.quality.models import Finding

marked = Signal()
"""Sent inside the transaction that marks a finding, or takes the mark back."""


@transaction.atomic
def mark_checked(user: User, finding: Finding, reason: str) -> None:
    """The mark stays with these figures: if the rows change and are still doubtful, that is a new finding."""
    require_role(user, Role.ANALYST, action="mark a finding as checked")
    if not reason.strip():
        raise InvalidInput("Say what you checked, and what you found.")
    finding = Finding.objects.select_for_update().get(pk=finding.pk)
    if finding.cured_at or finding.checked_at:
        raise Refused("Later data has cured this finding." if finding.cured_at else "This finding is already checked.")
    finding.checked_at, finding.checked_by, finding.reason = timezone.now(), user, reason.strip()
    finding.save(update_fields=["checked_at", "checked_by", "reason"])
    audit.record(user, "data.finding_checked", finding, f"Checked {finding}. {finding.reason}", finding=finding.text)
    marked.send(Finding)


@transaction.atomic
def reopen(user: User, finding: Finding) -> None:
    require_role(user, Role.ANALYST, Role.APPROVER, action="reopen a finding")
    checked = Finding.objects.holding().filter(pk=finding.pk, checked_at__isnull=False)
    if not checked.update(checked_at=None, checked_by=None, reason=""):
        raise Refused("Only a checked finding that still holds can be reopened.")
    audit.record(user, "data.finding_reopened", finding, f"Reopened {finding}.")
    marked.send(Finding)
