"""E-mailing announcements: a message of their own to each entitled person, never twice."""

import smtplib
from collections.abc import Sequence
from contextlib import suppress

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.jobs import enqueue
from indexapp.core.jobs.context import storable
from indexapp.distribution.mail_errors import in_words
from indexapp.distribution.models import Announcement, Email
from indexapp.indices.catalogue import index_name
from methodologies.host import counted

MAIL_JOB = "send_announcements"
_REFUSALS = (smtplib.SMTPResponseException, smtplib.SMTPRecipientsRefused, ValueError)


def queue_emails(announcements: Sequence[Announcement]) -> None:
    """These are one text for several indices, so a person entitled to many of them gets one message."""
    if not settings.SMTP_SERVER:
        return
    by_index = {each.index_id: each for each in announcements}
    clients = User.objects.filter(is_active=True, roles__contains=[Role.CLIENT]).exclude(email="")
    entitled = clients.filter(organisation__entitlements__index_id__in=by_index).order_by("pk").distinct("pk")
    emails = Email.objects.bulk_create(
        Email(announcement=by_index[index_id], person_id=person, address=address)
        for person, address, index_id in entitled.values_list("pk", "email", "organisation__entitlements__index_id")
    )
    if emails:
        enqueue(MAIL_JOB, f"E-mail: {announcements[0].title}")


@transaction.atomic
def send_failed_again(user: User) -> None:
    require_role(user, Role.ADMIN, action="send e-mail again")
    count = Email.objects.filter(state=Email.State.FAILED).update(state=Email.State.WAITING, at=timezone.now())
    if not count:
        raise Refused("No e-mail has failed.")
    audit.record(user, "email.queued_again", None, f"Queued {counted(count, 'failed e-mail')} again.")
    enqueue(MAIL_JOB, "E-mail: failed announcements", user=user)


def send_waiting() -> dict[str, int]:
    """Raises Refused, after trying them all, if any was not sent."""
    waiting = Email.objects.filter(state=Email.State.WAITING).select_related("announcement", "person").order_by("pk")
    outcomes: list[str] = []
    server = get_connection(**settings.SMTP_SERVER)
    try:
        for email in waiting:
            try:
                if not settings.SMTP_SERVER:
                    raise OSError("no server is set")
                server.open()
            except OSError as error:
                detail = storable(in_words(f"The mail server cannot be used: {error}"))
                waiting.update(state=Email.State.FAILED, detail=detail, at=timezone.now())
                raise Refused(f"{detail.rstrip('.')}. An admin can send the failed e-mail again.") from error
            # Marked first: if the worker dies while sending, the next run must not send it a second time.
            if _mark(email, Email.State.WAITING, Email.State.UNCONFIRMED, "It may or may not have been delivered."):
                state, detail = _send(server, email)
                _mark(email, Email.State.UNCONFIRMED, state, detail)
                outcomes.append(state)
    finally:
        _hang_up(server)
    if unsent := outcomes.count(Email.State.FAILED) + outcomes.count(Email.State.UNCONFIRMED):
        raise Refused(f"{unsent} of {counted(len(outcomes), 'e-mail')} did not go through. An admin can see which.")
    return {"sent": outcomes.count(Email.State.SENT)}


def _mark(email: Email, before: str, after: str, detail: str) -> bool:
    changes = {"state": after, "detail": storable(in_words(detail)), "address": email.person.email or email.address}
    return bool(Email.objects.filter(pk=email.pk, state=before).update(**changes, at=timezone.now()))


def _hang_up(server: BaseEmailBackend) -> None:
    with suppress(OSError):
        server.close()


def _send(server: BaseEmailBackend, email: Email) -> tuple[str, str]:
    announcement, person = email.announcement, email.person
    about = announcement.draft.index_ids if announcement.draft else [announcement.index_id]
    theirs = sorted(map(index_name, person.entitled_indices() & set(about)))
    if not (theirs and person.is_active and person.email):
        return Email.State.DROPPED, "By then the person had no address, or no access."
    footer = "You get this because your organisation is entitled to:\n" + "\n".join(f"- {name}" for name in theirs)
    message = EmailMessage(
        " ".join(announcement.title.split()),
        f"{announcement.text}\n\n-- \nPublished {announcement.published_at:%Y-%m-%d %H:%M} UTC. {footer}\n",
        settings.DEFAULT_FROM_EMAIL,
        [person.email],
        headers={"Auto-Submitted": "auto-generated"},
    )
    try:
        server.send_messages([message])
    except _REFUSALS as error:
        _hang_up(server)
        return Email.State.FAILED, f"Refused: {error}"
    except OSError as error:
        _hang_up(server)
        return Email.State.UNCONFIRMED, f"The connection broke, so it may or may not have been delivered: {error}"
    return Email.State.SENT, ""
