"""The steps from draft to published. Each names the result that the person was looking at."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.locks import lock_until_commit
from indexapp.rebalances.models import STANDING, Rebalance, Status
from indexapp.rebalances.permissions import locked, require
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services.freshness import await_check, queue_checks, require_fresh
from indexapp.rebalances.services.preparing import reopen_dependants
from indexapp.rebalances.signals import published
from indexapp.rebalances.upstream import require_published_upstream
from indexapp.signing.services import sign


def _require_result(rebalance: Rebalance, result_hash: str | None) -> str:
    assert rebalance.run is not None
    if result_hash is not None and result_hash != rebalance.run.result_hash:
        raise Refused(
            f"The result_hash {result_hash[:12]!r} is not that of this rebalance's current result. "
            "It may have been recalculated: review it again."
        )
    return rebalance.run.result_hash


def _accepted(finding: str) -> str:
    return f" Confirmed that it stands in spite of this: {finding}" if finding else ""


@transaction.atomic
def submit(user: User, rebalance: Rebalance, result_hash: str | None = None) -> Rebalance:
    rebalance = locked(user, "submit", rebalance)
    result_hash = _require_result(rebalance, result_hash)
    rebalance.preparers.add(user)
    rebalance.status = Status.SUBMITTED
    rebalance.save()
    summary = f"Submitted {result_hash[:12]} for approval."
    audit.record(user, "rebalance.submitted", rebalance, summary, result_hash=result_hash)
    return rebalance


def approve(
    user: User,
    rebalance: Rebalance,
    result_hash: str,
    *,
    comment: str = "",
    accept_new_data: bool = False,
    checked_inputs: str = "",
    shown: Collection[str] = (),
) -> Rebalance:
    """The rebalance is `approved` once the quorum has signed the same result."""
    require(user, "approve", rebalance)
    await_check(rebalance)
    with transaction.atomic():
        rebalance = locked(user, "approve", rebalance)
        _require_result(rebalance, result_hash)
        finding = require_fresh(rebalance, accept_new_data, checked_inputs)
        if sign(user, RebalanceProposal(rebalance), shown=shown, comment=comment):
            rebalance.status = Status.APPROVED
            rebalance.save()
        summary = f"Approved {result_hash[:12]}.{_accepted(finding)} {comment}".strip()
        audit.record(user, "rebalance.approved", rebalance, summary, result_hash=result_hash)
    return rebalance


@transaction.atomic
def reject(user: User, rebalance: Rebalance, reason: str) -> Rebalance:
    rebalance = locked(user, "reject", rebalance)
    return _end(user, rebalance, Status.REJECTED, "rebalance.rejected", f"Rejected by {user}. {reason}")


@transaction.atomic
def withdraw(user: User, rebalance: Rebalance, reason: str) -> Rebalance:
    rebalance = locked(user, "withdraw", rebalance)
    return _end(user, rebalance, Status.REJECTED, "rebalance.withdrawn", f"Withdrawn by {user}. {reason}")


def _end(user: User, rebalance: Rebalance, status: Status, action: str, ending: str) -> Rebalance:
    rebalance.status, rebalance.ending = status, ending.strip()
    rebalance.save()
    audit.record(user, action, rebalance, rebalance.ending)
    reopen_dependants(rebalance, f"is {status}")
    return rebalance


def mark_published(
    user: User, rebalance: Rebalance, result_hash: str | None, accept_new_data: bool, checked_inputs: str
) -> Rebalance:
    """For the transaction that also writes the client files. It supersedes its rivals."""
    lock_until_commit(f"index {rebalance.index_id}")
    rebalance = locked(user, "publish", rebalance)
    result_hash = _require_result(rebalance, result_hash)
    require_published_upstream(rebalance)
    if stale := RebalanceProposal(rebalance).why_stale():
        raise Refused(stale)
    finding = require_fresh(rebalance, accept_new_data, checked_inputs)
    of_index = Rebalance.objects.filter(index_id=rebalance.index_id).exclude(pk=rebalance.pk)
    for rival in rebalance.rivals().select_for_update(no_key=True).order_by("pk"):
        if rival.status in STANDING:
            rebalance.replaces = rival
        _end(user, rival, Status.SUPERSEDED, "rebalance.superseded", f"Superseded by rebalance {rebalance.pk}.")
    rebalance.status, rebalance.published_at = Status.PUBLISHED, timezone.now()
    rebalance.save()
    summary = f"Published {result_hash[:12]}.{_accepted(finding)}"
    audit.record(user, "rebalance.published", rebalance, summary, result_hash=result_hash)
    queue_checks(of_index.filter(effective_date__gte=rebalance.effective_date))
    published.send(Rebalance, rebalance=rebalance)
    return rebalance
