"""The mail server's settings. The project's settings import this, so it must import no models."""

import os
from typing import Any
from urllib.parse import unquote, urlsplit

from indexapp.instance.errors import InstanceError

_PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
_TIMEOUT_SECONDS = 15


def from_environment() -> tuple[dict[str, Any], str]:
    """The arguments for Django's SMTP backend, empty where no server is set, and the sender's address."""
    text, sender = os.environ.get("INDEXDESK_SMTP_URL", ""), os.environ.get("INDEXDESK_MAIL_FROM", "")
    if not text:
        return {}, sender
    # The message does not quote the value, which may hold a password.
    wrong = InstanceError(f"INDEXDESK_SMTP_URL must be SCHEME://[USER:PASSWORD@]HOST[:PORT] with {', '.join(_PORTS)}.")
    try:
        url = urlsplit(text)
        port = url.port or _PORTS[url.scheme]
    except (ValueError, KeyError):
        raise wrong from None
    if url.scheme not in _PORTS or not url.hostname:
        raise wrong
    if "@" not in sender:
        raise InstanceError("With INDEXDESK_SMTP_URL, set INDEXDESK_MAIL_FROM to the address that mail comes from.")
    server = {
        "host": url.hostname,
        "port": port,
        "username": unquote(url.username or ""),
        "password": unquote(url.password or ""),
        "use_tls": url.scheme == "smtp+starttls",
        "use_ssl": url.scheme == "smtps",
        "timeout": _TIMEOUT_SECONDS,
    }
    return server, sender
