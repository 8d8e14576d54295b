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
from indexapp.distribution.proposal import AnnouncementProposal
from indexapp.rebalances.models import Rebalance
from indexapp.signing.models import reference
from indexapp.signing.services import require_second_person, sign, signed_rounds

State = AnnouncementDraft.State


def announce(index_id: str, title: str, text: str, rebalance: Rebalance | None = None) -> Announcement:
    """Tell the index's clients, in the transaction that publishes what it is about."""
    announcement = Announcement.objects.create(index_id=index_id, title=title, text=text, rebalance=rebalance)
    audit.record(None, "announcement.published", announcement, f"Announced: {title}.")
    queue_emails([announcement])
    return announcement


@transaction.atomic
def write(
    user: User, indices: Collection[str], title: str, text: str, *, earlier: AnnouncementDraft | None = None
) -> AnnouncementDraft:
    """`earlier` is the draft that it was started from. If that was rejected, this one takes its place."""
    require_role(user, Role.ANALYST, action="write an announcement")
    if not (indices and title.strip() and text.strip()):
        raise InvalidInput("An announcement needs a subject, a text and at least one index.")
    if unknown := sorted(set(indices) - set(entitleable_ids())):
        raise InvalidInput(f"Unknown index: {', '.join(unknown)}.")
    draft = AnnouncementDraft.objects.create(
        index_ids=sorted(set(indices)), title=" ".join(title.split()), text=text.strip(), written_by=user
    )
    if earlier:
        AnnouncementDraft.objects.filter(pk=earlier.pk, state=State.REJECTED).update(rewritten_as=draft)
    summary = f"Wrote the announcement {draft.title!r}."
    audit.record(user, "announcement.written", draft, summary, indices=draft.index_ids, text=draft.text)
    return draft


@transaction.atomic
def approve(user: User, draft: AnnouncementDraft, comment: str = "", *, shown: Collection[str] = ()) -> None:
    """The approval that completes the quorum publishes it."""
    _lock(draft)
    proposal = AnnouncementProposal(draft)
    complete = sign(user, proposal, shown=shown, comment=comment)
    summary = f"Approved the announcement {draft.title!r}. {comment}".strip()
    audit.record(user, "announcement.approved", draft, summary, digest=proposal.digest)
    if not complete:
        return
    _end(user, draft, State.PUBLISHED)
    queue_emails(
        Announcement.objects.bulk_create(
            Announcement(index_id=each, title=draft.title, text=draft.text, draft=draft) for each in draft.index_ids
        )
    )


@transaction.atomic
def reject(user: User, draft: AnnouncementDraft, reason: str) -> None:
    _lock(draft)
    require_second_person(user, AnnouncementProposal(draft), "reject")
    if not reason.strip():
        raise InvalidInput("Say why it is rejected.")
    _end(user, draft, State.REJECTED, reason.strip())


@transaction.atomic
def withdraw(user: User, draft: AnnouncementDraft) -> None:
    if user != draft.written_by:
        raise NotAllowed("Only its writer can withdraw an announcement.")
    _lock(draft)
    if closed := AnnouncementProposal(draft).why_closed():
        raise Refused(closed)
    _end(user, draft, State.WITHDRAWN)


@transaction.atomic
def dismiss(user: User, draft: AnnouncementDraft) -> None:
    """The writer of a rejected announcement will not write it again, and needs no more reminding."""
    if user != draft.written_by:
        raise NotAllowed("Only its writer can dismiss the rejection of an announcement.")
    _lock(draft)
    if not draft.rejection_is_open:
        raise Refused("This announcement has no rejection to dismiss.")
    draft.dismissed = True
    draft.save()
    audit.record(user, "announcement.dismissed", draft, f"Left the announcement {draft.title!r} as rejected.")


def awaiting(user: User) -> list[AnnouncementDraft]:
    """Those that wait for this person's decision."""
    if not user.is_approver:
        return []
    waiting = AnnouncementDraft.objects.filter(state=State.WAITING).exclude(written_by=user)
    drafts = {reference(each): each for each in waiting.select_related("written_by").order_by("pk")}
    signed = {subject for subject, _ in signed_rounds(user, drafts)}
    return [draft for subject, draft in drafts.items() if subject not in signed]


def rejected_for(user: User) -> list[AnnouncementDraft]:
    """This person's rejected announcements that have been neither written again nor dismissed."""
    rejected = AnnouncementDraft.objects.filter(state=State.REJECTED, rewritten_as=None, dismissed=False)
    return list(rejected.filter(written_by=user).select_related("decided_by").order_by("pk"))


def _lock(draft: AnnouncementDraft) -> None:
    draft.refresh_from_db(from_queryset=AnnouncementDraft.objects.select_for_update(no_key=True))


def _end(user: User, draft: AnnouncementDraft, state: State, reason: str = "") -> None:
    draft.state, draft.decided_by, draft.decided_at, draft.reason = state, user, timezone.now(), reason
    draft.save()
    summary = f"The announcement {draft.title!r} is {state.value}. {reason}".strip()
    audit.record(user, f"announcement.{state.value}", draft, summary)
