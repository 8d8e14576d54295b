from typing import Any

from django import template

from indexapp.rebalances.models import Rebalance
from indexapp.replay.models import EvidencePack, Replay
from indexapp.replay.services import runs

register = template.Library()


@register.inclusion_tag("replay/runs.html")
def runs_of(rebalance: Rebalance) -> dict[str, Any]:
    """A rebalance's runs, newest first, each with its last replay and evidence pack."""
    replays = Replay.objects.filter(run__rebalance=rebalance).select_related("job").order_by("pk")
    packs = EvidencePack.objects.filter(run__rebalance=rebalance).select_related("job").defer("content").order_by("pk")
    last_replay, last_pack = {each.run_id: each for each in replays}, {each.run_id: each for each in packs}
    own = runs().filter(rebalance=rebalance).order_by("-pk")
    return {"rebalance": rebalance, "rows": [(run, last_replay.get(run.pk), last_pack.get(run.pk)) for run in own]}
