"""The answer that a submission was given, kept for its repeats."""

import base64
import hashlib
import hmac
import json
import secrets
import zlib
from dataclasses import dataclass, replace

from django.contrib.messages.storage.base import Message
from django.contrib.messages.storage.cookie import MessageDecoder, MessageEncoder
from django.http import HttpResponse, HttpResponseRedirect

from indexapp.core.submissions.sending import Sending

_NONCE, _TAG = 16, 32


@dataclass(frozen=True)
class Outcome:
    """`access` is who sent it, with their roles. `sessions` are the keys before and after, if it replaced one."""

    status: int
    headers: dict[str, str]
    body: bytes
    messages: list[Message]
    access: str
    sessions: list[str]

    def response(self) -> HttpResponse:
        if location := self.headers.get("Location"):
            return HttpResponseRedirect(location, content=self.body, status=self.status, headers=self.headers)
        return HttpResponse(self.body, status=self.status, headers=self.headers)

    def encrypted(self, sending: Sending) -> bytes:
        """A page may show a password. The key needs the request, so the database and secret key do not give it."""
        text = MessageEncoder().encode(vars(self) | {"body": base64.b64encode(self.body).decode()})
        nonce = secrets.token_bytes(_NONCE)
        stored = nonce + _masked(zlib.compress(text.encode()), sending, nonce)
        return _tag(stored, sending) + stored

    @classmethod
    def decrypted(cls, stored: bytes, sending: Sending) -> "Outcome | None":
        """None if it was not stored for this request."""
        tag, stored = stored[:_TAG], stored[_TAG:]
        if not hmac.compare_digest(tag, _tag(stored, sending)):
            return None
        text = zlib.decompress(_masked(stored[_NONCE:], sending, stored[:_NONCE]))
        outcome = cls(**json.loads(text, cls=MessageDecoder))
        return replace(outcome, body=base64.b64decode(outcome.body))


def _masked(data: bytes, sending: Sending, nonce: bytes) -> bytes:
    """SHAKE-256 as a stream cipher; applying it twice gives the data back."""
    stream = hashlib.shake_256(sending.digest("outcome key") + nonce).digest(len(data))
    return (int.from_bytes(data) ^ int.from_bytes(stream)).to_bytes(len(data))


def _tag(stored: bytes, sending: Sending) -> bytes:
    return hmac.digest(sending.digest("outcome tag"), stored, "sha256")
