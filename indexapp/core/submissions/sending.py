"""Which submission a request belongs to."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.utils.crypto import salted_hmac
from rest_framework.exceptions import APIException
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from indexapp.core.errors import InvalidInput

KEY_HEADER = "Idempotency-Key"
LONGEST_KEY = 255
KEY_LIFE = timedelta(hours=24)


@dataclass(frozen=True)
class Sending:
    """`name` and `content` may hold passwords, so only keyed digests of them are stored."""

    name: str
    content: str
    is_form: bool

    @property
    def id(self) -> str:
        return salted_hmac("submission", self.name, algorithm="sha256").hexdigest()

    @property
    def content_digest(self) -> str:
        return self.digest("submission content").hex()

    @property
    def life(self) -> timedelta:
        """A page can be sent again for as long as its session lasts."""
        return timedelta(seconds=settings.SESSION_COOKIE_AGE) if self.is_form else KEY_LIFE

    def digest(self, purpose: str) -> bytes:
        return salted_hmac(purpose, f"{self.name} {self.content}", algorithm="sha256").digest()


def sending_of(request: HttpRequest, view: Any) -> Sending | None:
    """None for a request that reads, or that carries nothing to tell it from a deliberate repetition."""
    if request.method in SAFE_METHODS:
        return None
    if issubclass(getattr(view, "cls", object), APIView):
        return _call(request, view.cls)
    # The shorter, unmasked token is the same on every page.
    if len(request.POST.get("csrfmiddlewaretoken", "")) != CSRF_TOKEN_LENGTH:
        return None
    content = _content(request)
    return Sending(f"form {content}", content, is_form=True)


def _call(request: HttpRequest, view: type[APIView]) -> Sending | None:
    if (key := request.headers.get(KEY_HEADER)) is None:
        return None
    content, api = _content(request), view()
    try:
        person = Request(request, parsers=api.get_parsers(), authenticators=api.get_authenticators()).user
    except APIException:
        return None  # The view refuses it in the same way.
    if not person.is_authenticated:
        return None
    if not 0 < len(key) <= LONGEST_KEY:
        raise InvalidInput(f"An {KEY_HEADER} has 1 to {LONGEST_KEY} characters.")
    return Sending(f"call {person.pk} {key}", content, is_form=False)


def _content(request: HttpRequest) -> str:
    body: object
    if request.method == "POST" and request.content_type == "multipart/form-data":
        # Its raw bytes differ at each sending, by their boundary.
        files = [(name, file.name, _checksum(file)) for name in request.FILES for file in request.FILES.getlist(name)]
        body = list(request.POST.lists()), files
    else:
        body = request.body
    return hashlib.sha256(repr((request.method, request.get_full_path(), body)).encode()).hexdigest()


def _checksum(file: Any) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()
