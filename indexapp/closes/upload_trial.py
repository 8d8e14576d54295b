"""The trial of the close, in the form in which an upload's preview keeps it."""

from typing import Any

from indexapp.closes.daily import live_index_ids
from indexapp.closes.trial import would_hold
from indexapp.indices.models import LiveIndex
from methodologies import Market


def has_live_index() -> bool:
    return bool(live_index_ids())


def outcomes(market: Market) -> list[dict[str, Any]]:
    held = set(LiveIndex.objects.exclude(stop_reason="").values_list("index_id", "stopped_on"))
    return [
        {
            "index_id": each.index_id,
            "index_name": each.index_name,
            "day": each.day and str(each.day),
            "sentences": each.sentences,
            "held_already": bool(each.sentences) and (each.index_id, each.day) in held,
            "changed_days": list(map(str, each.changed_days)),
            "by_how_much": each.by_how_much,
        }
        for each in would_hold(market)
    ]
