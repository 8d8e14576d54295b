"""Refusing a change that was made on an old view of a thing, and saying what has changed since.

Describe the thing once, by the names that its page uses:

    def version_of(whatif: WhatIf) -> Version:
        return Version(whatif, {"Title": whatif.title, "Currencies": whatif.currencies}, actions=("whatif.edited",))

A page puts `versions.hidden_input(request, version_of(whatif))` in its context and prints it inside each form. The
view then makes its change under `unchanged`, which raises `StaleVersion`, a kind of `Refused`:

    with reporting(request, "Saved."), versions.unchanged(whatif, version_of, versions.sent(request)):
        editing.edit(...)

An API view lists `Versioned` first among its bases and sets `version_of = staticmethod(version_of)`. It then gives an
`ETag`, honours `If-Match` on every write to one thing, answers 412, and says so in the schema.

A request that names no version is never refused. Nothing is stored: the token carries the names and short values, so
describe only what every reader of the thing may see.
"""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from django.core import signing
from django.db import transaction
from django.db.models import Model
from django.http import HttpRequest, HttpResponseBase
from django.utils.html import format_html
from django.utils.safestring import SafeString
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from indexapp.core import audit
from indexapp.core.errors import StaleVersion
from methodologies.host import listing

FIELD = "opened_version"
_QUOTED_LENGTH = 80

Thing = TypeVar("Thing", bound=Model)
Value = str | Collection[str]


@dataclass(frozen=True)
class Version:
    """A thing as it stands. A field is text, or a set of names in any order. Long text is compared but not quoted.

    `actions` are the starts of the audit actions that change these fields; by default every event of the subject does.
    """

    subject: Model
    fields: Mapping[str, Value]
    actions: tuple[str, ...] = ("",)

    @property
    def token(self) -> str:
        return _signer().sign_object(self._carried(), compress=True)

    @property
    def etag(self) -> str:
        """Without the values, to keep the header short."""
        digests = {name: _digest(value) for name, value in self.fields.items()}
        return f'"{_signer().sign_object(digests, compress=True)}"'

    def require(self, token: str | None) -> None:
        """Raise StaleVersion unless the token is empty or is this version's. The caller holds the thing's lock."""
        if not token:
            return
        opened = read(token)
        if opened is None:
            raise StaleVersion("Nothing was done: the version that was sent is not one of this item's. Open it again.")
        changes = [_change(name, opened.get(name), self.fields.get(name)) for name in {**self.fields, **opened}]
        if said := " ".join(filter(None, changes)):
            raise StaleVersion(f"Nothing was done, because this has changed since you opened it. {said}{self._who()}")

    def _carried(self) -> dict[str, Any]:
        return {
            name: sorted(value) if not isinstance(value, str) else value if _is_short(value) else _digest(value)
            for name, value in self.fields.items()
        }

    def _who(self) -> str:
        events = audit.history(self.subject).reverse().only("actor_name", "action", "at")
        last = next((event for event in events.iterator() if event.action.startswith(self.actions)), None)
        return f" The last change was by {last.actor_name}, at {last.at:%Y-%m-%d %H:%M} UTC." if last else ""


def read(token: str) -> dict[str, Any] | None:
    """The fields as they were when the token was made, or None if this instance did not make it."""
    try:
        return dict(_signer().unsign_object(token))
    except signing.BadSignature:
        return None


def sent(request: HttpRequest) -> str:
    """The version that a form was opened on; empty if it names none."""
    return request.POST.get(FIELD, "")


def hidden_input(request: HttpRequest, current: Version, *, renew: bool = False) -> SafeString:
    """For a form. One that is shown again with its errors keeps the version that it was opened on.

    Pass `renew` only when the form now shows the current values.
    """
    token = current.token if renew else sent(request) or current.token
    return format_html('<input type="hidden" name="{}" value="{}">', FIELD, token)


@contextmanager
def unchanged(thing: Thing, version_of: Callable[[Thing], Version], token: str | None) -> Iterator[None]:
    """A transaction that holds the thing's row, entered only if the token is current. The thing is read afresh."""
    with transaction.atomic():
        thing.refresh_from_db(from_queryset=type(thing)._base_manager.select_for_update(no_key=True))
        if token:
            version_of(thing).require(token)
        yield


class Versioned(APIView):
    """`ETag` and `If-Match` for a view set's routes about one thing. Other views override `versioned_object`."""

    version_of: Callable[[Any], Version]

    def versioned_object(self) -> Model | None:
        """It must refuse a person who may not read the thing, as `get_object` does."""
        return self.get_object()  # type: ignore[attr-defined, no-any-return]

    def is_versioned(self, method: str) -> bool:
        if not hasattr(self, "action_map"):
            return True
        return bool(getattr(self, "detail", False)) and (
            method not in SAFE_METHODS or getattr(self, "action", "") == "retrieve"
        )

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self._held:
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self._etag, method = "", request.method or ""
        if not self.is_versioned(method):
            return
        if method in ("GET", "HEAD"):
            # Before the body is read: a change in between must leave the tag too old, never too new.
            self._etag = self._current_etag()
        elif (tags := request.headers.get("If-Match", "*").strip()) != "*" and (thing := self.versioned_object()):
            self._held.enter_context(unchanged(thing, self.version_of, None))
            _require_any(self.version_of(thing), tags)
            self._etag = "after"

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        etag = getattr(self, "_etag", "")
        if etag and response.status_code < 300 and request.method != "DELETE":
            response["ETag"] = self._current_etag() if etag == "after" else etag
        return super().finalize_response(request, response, *args, **kwargs)

    def _current_etag(self) -> str:
        thing = self.versioned_object()
        return self.version_of(thing).etag if thing else ""


def _require_any(current: Version, header: str) -> None:
    # A proxy that compresses an answer marks its tag as weak.
    *others, last = (tag.strip().removeprefix("W/").strip('"') or "?" for tag in header.split(","))
    if current.etag.strip('"') not in others:
        current.require(last)


def _signer() -> signing.Signer:
    return signing.Signer(salt="version")


def _is_short(text: str) -> bool:
    return len(text) <= _QUOTED_LENGTH and "\n" not in text


def _digest(value: Value) -> int:
    """A number, so that it cannot be mistaken for a value."""
    text = repr(value if isinstance(value, str) else sorted(value))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:6])


def _change(name: str, before: int | Value | None, now: Value | None) -> str:
    """A sentence, or nothing if the field is as it was."""
    if now is None:
        return f"{name} was removed."
    if before is None:
        return f"{name} was added."
    if _digest(now) == (before if isinstance(before, int) else _digest(before)):
        return ""
    if isinstance(before, list) and not isinstance(now, str):
        moved = (("added", set(now) - set(before)), ("removed", set(before) - set(now)))
        return f"{name}: {'; '.join(f'{listing(sorted(names))} {verb}' for verb, names in moved if names)}."
    text = now if isinstance(now, str) else ", ".join(sorted(now))
    if not _is_short(text):
        return f"{name} was changed."
    was = f"was {_quoted(before)} and " if isinstance(before, str) else ""
    return f"{name} {was}is now {_quoted(text)}."


def _quoted(text: str) -> str:
    return f"“{text}”" if text else "empty"
