"""What clients are told: by the workflow itself, or in an analyst's words that a second person approves."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.catalogue import entitleable_ids
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.distribution.mail import queue_emails
from indexapp.distribution.models import Announcement, AnnouncementDraft
from indexapp.rebalances.models import Rebalance

State = AnnouncementDraft.State


def announce(index_id: str, title: str, text: str, rebalance: Rebalance | None = None) -> Announcement:
    """Tell the index's clients, in the transaction that publishes what it is about."""
    announcement = Announcement.objects.create(index_id=index_id, title=title, text=text, rebalance=rebalance)
    audit.record(None, "announcement.published", announcement, f"Announced: {title}.")
    queue_emails([announcement])
    return announcement


@transaction.atomic
def write(user: User, indices: Collection[str], title: str, text: str) -> AnnouncementDraft:
    require_role(user, Role.ANALYST, action="write an announcement")
    if not (indices and title.strip() and text.strip()):
        raise InvalidInput("An announcement needs a subject, a text and at least one index.")
    if unknown := sorted(set(indices) - set(entitleable_ids())):
        raise InvalidInput(f"Unknown index: {', '.join(unknown)}.")
    draft = AnnouncementDraft.objects.create(
        index_ids=sorted(set(indices)), title=" ".join(title.split()), text=text.strip(), written_by=user
    )
    summary = f"Wrote the announcement {draft.title!r}."
    audit.record(user, "announcement.written", draft, summary, indices=draft.index_ids, text=draft.text)
    return draft


@transaction.atomic
def approve(user: User, draft: AnnouncementDraft) -> None:
    """Approval publishes it."""
    _require_second_person(user, draft)
    _end(user, draft, State.PUBLISHED)
    queue_emails(
        Announcement.objects.bulk_create(
            Announcement(index_id=each, title=draft.title, text=draft.text, draft=draft) for each in draft.index_ids
        )
    )


@transaction.atomic
def reject(user: User, draft: AnnouncementDraft, reason: str) -> None:
    _require_second_person(user, draft)
    if not reason.strip():
        raise InvalidInput("Say why it is rejected.")
    _end(user, draft, State.REJECTED, reason.strip())


@transaction.atomic
def withdraw(user: User, draft: AnnouncementDraft) -> None:
    if user != draft.written_by:
        raise NotAllowed("Only its writer can withdraw an announcement.")
    _end(user, draft, State.WITHDRAWN)


def _require_second_person(user: User, draft: AnnouncementDraft) -> None:
    require_role(user, Role.APPROVER, action="decide on an announcement")
    if user == draft.written_by:
        raise NotAllowed("You wrote this announcement, so someone else must decide on it.")


def _end(user: User, draft: AnnouncementDraft, state: State, reason: str = "") -> None:
    waiting = AnnouncementDraft.objects.filter(pk=draft.pk, state=State.WAITING)
    ended = waiting.update(state=state, decided_by=user, decided_at=timezone.now(), reason=reason)
    draft.refresh_from_db()
    if not ended:
        raise Refused(f"This announcement is already {draft.state}.")
    summary = f"The announcement {draft.title!r} is {state.value}. {reason}".strip()
    audit.record(user, f"announcement.{state.value}", draft, summary)
