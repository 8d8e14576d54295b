"""The answer that a submission was given, kept for its repeats."""

import base64
import json
import secrets
import zlib
from dataclasses import dataclass, replace

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.contrib.messages.storage.base import Message
from django.contrib.messages.storage.cookie import MessageDecoder, MessageEncoder
from django.http import HttpResponse, HttpResponseRedirect

from indexapp.core.submissions.sending import Sending

_NONCE = 12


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
        return nonce + _cipher(sending).encrypt(nonce, zlib.compress(text.encode()), None)

    @classmethod
    def decrypted(cls, stored: bytes, sending: Sending) -> "Outcome | None":
        """None if it was not stored for this request."""
        try:
            text = zlib.decompress(_cipher(sending).decrypt(stored[:_NONCE], stored[_NONCE:], None))
        except InvalidTag:
            return None
        outcome = cls(**json.loads(text, cls=MessageDecoder))
        return replace(outcome, body=base64.b64decode(outcome.body))


def _cipher(sending: Sending) -> AESGCM:
    return AESGCM(sending.digest("outcome key"))
