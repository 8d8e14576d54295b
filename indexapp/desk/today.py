"""What Home leads with: how the close stands, and the corporate actions that are coming."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.http import urlencode

from indexapp.closes import board
from indexapp.closes.daily import CLOSE_JOB
from indexapp.closes.models import Hold
from indexapp.core.models import Job
from indexapp.desk.agenda import Entry
from indexapp.indices.catalogue import index_name
from indexapp.indices.models import LiveIndex
from methodologies.host import listing


@dataclass(frozen=True)
class Close:
    """`published` indices have reached `day`, the latest of any. Those `behind` have not, though nothing holds them."""

    day: date | None
    published: int
    held: int
    behind: int
    troubles: list[board.Trouble]
    job: Job | None


def live_states() -> list[LiveIndex]:
    return list(LiveIndex.objects.only("last_day", "stopped_on", "stop_reason", "coming").order_by("index_id"))


def close(states: Sequence[LiveIndex], holds: dict[str, Hold]) -> Close | None:
    if not states:
        return None
    day = max((state.last_day for state in states if state.last_day), default=None)
    counts = Counter(
        "held" if state.stop_reason else "published" if day and state.last_day == day else "behind" for state in states
    )
    job = Job.objects.filter(kind=CLOSE_JOB).defer("log").order_by("pk").last()
    return Close(day, counts["published"], counts["held"], counts["behind"], board.troubles(states, holds), job)


def coming_actions(states: Sequence[LiveIndex]) -> list[Entry]:
    """Each once, with the indices that hold its security. Those that change shares or the divisor come first."""
    found: dict[tuple[Any, ...], tuple[dict[str, Any], list[str]]] = {}
    for state in states:
        for action in state.coming:
            key = (action["type"] == "dividend", action["date"], action["name"], action["terms"])
            found.setdefault(key, (action, []))[1].append(state.index_id)
    return [
        Entry(
            action["name"],
            f"{action['date']}: {action['terms']}. In {listing(map(index_name, index_ids), most=2)}.",
            f"{reverse('security')}?{urlencode({'id': action['security_id']})}",
        )
        for action, index_ids in (found[key] for key in sorted(found))
    ]
