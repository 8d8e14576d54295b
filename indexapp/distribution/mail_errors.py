"""What went wrong with an e-mail, in words. Python's mail errors print as tuples, bytes and error numbers."""

import ast
import re

_NUMBERS = re.compile(r"\[(?:Errno -?\d+|SSL[^\]]*)\] ?| ?\(_ssl\.c:\d+\)|_ssl\.c:\d+: ")
_REPLY = re.compile(r"(?<=: )[({].*[)}]$", re.DOTALL)


def in_words(detail: str) -> str:
    """For a sentence that ends in an error's text. It works on text, so that it also serves rows stored long ago."""
    return _NUMBERS.sub("", _REPLY.sub(_reply, detail))


def _reply(found: re.Match[str]) -> str:
    try:
        reply = ast.literal_eval(found[0])
    except (ValueError, SyntaxError, TypeError):
        return found[0]
    # Refused recipients come by address, and a message has only one.
    match next(iter(reply.values()), None) if isinstance(reply, dict) else reply:
        case (int(code), bytes() | str() as said, *sender):
            words = " ".join((said.decode(errors="replace") if isinstance(said, bytes) else said).split())
            about = f" to the sender {sender[0]}" if sender else ""
            return f"the mail server answered “{words}”{about} (code {code})"
    return found[0]
