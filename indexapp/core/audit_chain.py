"""Checking the audit log's hash chain. It trusts no function in the database, which an intruder could replace."""

import hashlib
import re
from dataclasses import dataclass
from datetime import UTC

from django.db import connection

from indexapp.core.errors import InvalidInput
from indexapp.core.models import AuditLink

# One statement sees one moment, so an event that commits meanwhile is never seen without its link.
_ROWS = """
SELECT l.position, l.event_id, l.hash, e.id, e.at,
    coalesce(e.actor_id::text, ''), e.actor_name, e.action, e.subject_type, e.subject_id, e.summary, e.details::text
FROM core_auditlink l FULL JOIN core_auditevent e ON e.id = l.event_id
ORDER BY l.position, e.id
"""


@dataclass(frozen=True)
class Verification:
    """`head` is `POSITION:HASH` of the last link, and blank for an empty log.

    `first_broken` is the first event that is still in the log and at which a problem shows.
    """

    events: int
    head: str
    problems: list[str]
    first_broken: int | None = None


def head() -> str:
    return str(AuditLink.objects.order_by("position").last() or "")


def require_head(text: str) -> None:
    """Blank is no head, and passes."""
    if text and not re.fullmatch(r"[1-9][0-9]{0,17}:[0-9a-f]{64}", text):
        raise InvalidInput(f"{text!r} is not a head. A head is a position, a colon and 64 hexadecimal digits.")


def verify(kept_head: str = "", *, earlier_head: str = "") -> Verification:
    """A head from an earlier day also shows a tail that was cut off, or a chain that was written again.

    `kept_head` is one that a person kept, and `earlier_head` that of an earlier verification.
    """
    require_head(kept_head)
    unseen = {earlier_head: "the head of the last verification", kept_head: "the kept head"}
    unseen.pop("", None)
    problems: list[str] = []
    events, last, previous, first_broken = 0, 0, "", None
    with connection.chunked_cursor() as cursor:
        cursor.execute(_ROWS)
        for position, linked, stored, event, at, *texts in cursor:
            events += event is not None
            if position is None:
                problems.append(f"Event {event} was inserted: it has no link in the chain.")
                first_broken = first_broken or event
                continue
            if position != last + 1:
                gap = f"Link {last + 1} was" if position == last + 2 else f"Links {last + 1} to {position - 1} were"
                problems.append(f"{gap} removed, before event {linked}.")
            if event is None:
                problems.append(f"Event {linked} was removed: link {position} has no event.")
            elif position == last + 1:
                moment = f"{at.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f}"
                if _digest([previous, str(event), moment, *texts]) != stored:
                    problems.append(f"Event {event} does not match link {position}: it or the link before was changed.")
            if problems:
                first_broken = first_broken or event
            last, previous = position, stored
            unseen.pop(f"{position}:{stored}", None)
    for missed, name in unseen.items():
        kept = int(missed.partition(":")[0])
        problems.append(
            f"The chain ends at link {last}, before {name} at {kept}: its tail was cut off."
            if last < kept
            else f"Link {kept} is not {name}: the chain was written again at or before it."
        )
    return Verification(events, f"{last}:{previous}" if last else "", problems, first_broken)


def _digest(parts: list[str]) -> str:
    """Each part follows its length, so that text cannot move from one to the next."""
    return hashlib.sha256(b"".join(b"%d:%b" % (len(part), part) for part in map(str.encode, parts))).hexdigest()
