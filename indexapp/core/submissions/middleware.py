"""Runs a submission's view once, and gives its repeats the same answer."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.messages.storage.base import Message
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.middleware.csrf import rotate_token
from django.template.loader import render_to_string
from django.utils import timezone

from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.models import Submission
from indexapp.core.refusals import refusal_page
from indexapp.core.submissions import records
from indexapp.core.submissions.outcomes import Outcome
from indexapp.core.submissions.sending import KEY_HEADER, Sending, sending_of

DOUBLE_CLICK = timedelta(seconds=5)
SECRET_LIFE = timedelta(minutes=5)
REPLAYED_HEADER = "Idempotent-Replayed"
# Where `base.html` shows messages.
_NOTICE_PLACE = b"<!-- messages -->"


@dataclass
class _Visit:
    """What one request holds until it is answered. It has a `sending` if its view is to run."""

    held: ExitStack = field(default_factory=ExitStack)
    sending: Sending | None = None
    access: str = ""
    earlier_messages: int = 0


class ActOnceMiddleware:
    """It comes after the CSRF check and messages, and before the check that the person is signed in."""

    def __init__(self, respond: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.respond = respond

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        visit = vars(request)["_visit"] = _Visit()
        with visit.held:
            response = self.respond(request)
            if visit.sending and (record := records.find(visit.sending)):
                _keep(request, response, visit, visit.sending, record)
        return response

    def process_view(self, request: HttpRequest, view: Any, *arguments: Any) -> HttpResponse | None:
        visit: _Visit = vars(request)["_visit"]
        try:
            sending = sending_of(request, view)
        except InvalidInput as error:
            return JsonResponse({"detail": str(error)}, status=400)
        if sending is None:
            return None
        try:
            visit.held.enter_context(records.alone(sending))
            if record := records.find(sending):
                return _repeat(request, sending, record)
        except Refused as error:
            if sending.is_form:
                return refusal_page(request, "Already sent", str(error), 409)
            return JsonResponse({"detail": str(error)}, status=409)
        visit.sending, visit.access, visit.earlier_messages = sending, _access(request), len(_waiting(request))
        visit.held.enter_context(records.recording(sending))
        return None


def _keep(
    request: HttpRequest, response: HttpResponseBase, visit: _Visit, sending: Sending, record: Submission
) -> None:
    if not isinstance(response, HttpResponse) or response.status_code >= 500:
        return
    is_redirect = 300 <= response.status_code < 400
    said = _waiting(request)[visit.earlier_messages :] if is_redirect else []
    before, after = _session_sent(request), request.session.session_key
    sessions = [before, after] if sending.is_form and after and after != before else []
    if sessions:
        request.session.save()  # A repeat may load it before this answer has left.
    outcome = Outcome(response.status_code, dict(response.headers), response.content, said, visit.access, sessions)
    refused = response.status_code >= 400 or any(message.level >= messages.ERROR for message in said)
    now = timezone.now()
    # A refusal, even one that wrote something, may be tried again; so may a sign-in, and what htmx sends from one page.
    if sending.is_form and (refused or not visit.access or "HX-Request" in request.headers):
        record.expires_at = now + DOUBLE_CLICK
    may_hold_secret = (
        sessions or "no-store" in response.get("Cache-Control", "") or (sending.is_form and not is_redirect)
    )
    record.outcome_expires_at = now + SECRET_LIFE if may_hold_secret else record.expires_at
    record.outcome = outcome.encrypted(sending)
    record.save()


def _repeat(request: HttpRequest, sending: Sending, record: Submission) -> HttpResponse:
    if record.content != sending.content_digest:
        detail = f"This {KEY_HEADER} was used for a different request. Nothing was done; use a new key."
        return JsonResponse({"detail": detail}, status=422)
    notice = f"This was already sent at {record.at:%Y-%m-%d %H:%M} UTC, so it was not done again."
    outcome = _stored(record, sending)
    if outcome is None or not (_takes_new_session(request, outcome, record) or outcome.access == _access(request)):
        raise Refused(f"{notice} Its answer is not kept; look at what it did before you try again.")
    response = outcome.response()
    response[REPLAYED_HEADER] = "true"
    if not sending.is_form:
        return response
    if 300 <= outcome.status < 400:
        # The browser may or may not have taken the first answer's messages before it gave that answer up.
        waiting = _waiting(request)
        for message in [*outcome.messages, Message(messages.INFO, notice)]:
            if message not in waiting:
                messages.add_message(request, message.level, message.message, message.extra_tags or "")
    else:
        shown = render_to_string("parts/message.html", {"message": Message(messages.INFO, notice)})
        response.content = response.content.replace(_NOTICE_PLACE, shown.encode(), 1)
        del response["Content-Length"]
    return response


def _stored(record: Submission, sending: Sending) -> Outcome | None:
    if record.outcome and record.outcome_expires_at and record.outcome_expires_at > timezone.now():
        return Outcome.decrypted(bytes(record.outcome), sending)
    return None


def _takes_new_session(request: HttpRequest, outcome: Outcome, record: Submission) -> bool:
    """Signing in or changing a password replaces the session, and a double click loses the answer that says so."""
    if outcome.sessions[:1] != [_session_sent(request)] or record.outcome_expires_at is None:
        return False
    answered_at = record.outcome_expires_at - SECRET_LIFE
    session = type(request.session)(outcome.sessions[1])
    if timezone.now() > answered_at + DOUBLE_CLICK or not session.keys():
        return False
    request.session, session.modified = session, True
    if not outcome.access:
        rotate_token(request)
    return True


def _session_sent(request: HttpRequest) -> str:
    return request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")


def _access(request: HttpRequest) -> str:
    return f"{request.user.pk} {request.user.roles}" if request.user.is_authenticated else ""


def _waiting(request: HttpRequest) -> list[Message]:
    """The messages for the next page, which stay waiting."""
    storage: Any = messages.get_messages(request)
    was_used, found = storage.used, list(storage)
    storage.used = was_used
    return found
