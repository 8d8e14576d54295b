"""What a batch would approve or publish, for the person to confirm."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from indexapp.accounts.models import User
from indexapp.indices.catalogue import index_name
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.permissions import refusal
from indexapp.rebalances.proposal import RebalanceProposal
from indexapp.rebalances.services.freshness import freshness


@dataclass
class Confirmation:
    """`items` and `proposals` are what confirming acts on. The rest pair an index's name with a sentence."""

    items: list[dict[str, Any]] = field(default_factory=list)
    proposals: list[RebalanceProposal] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)


def confirmation(user: User, step: str, items: Sequence[dict[str, Any]]) -> Confirmation:
    """Of the ticked items, those for which the step is open to this person on the result that their row showed."""
    known = Rebalance.objects.with_run().in_bulk([item["rebalance"] for item in items if item["rebalance"]])
    found = Confirmation()
    for item in items:
        rebalance = known.get(item["rebalance"])
        if rebalance is None or rebalance.index_id != item["index"]:
            found.left_out.append((index_name(item["index"]), "It has not been prepared."))
        elif why := refusal(user, step, rebalance) or _change(rebalance, item["result_hash"]):
            found.left_out.append((rebalance.index_name, why))
        else:
            found.items.append(item)
            found.proposals.append(RebalanceProposal(rebalance))
            found.warnings += [(rebalance.index_name, text) for text in run_warnings(rebalance)]
    return found


def run_warnings(rebalance: Rebalance) -> list[str]:
    notices = rebalance.run.summary["notices"] if rebalance.run else ()
    return [notice["text"] for notice in notices if notice["level"] == "warning"]


def _change(rebalance: Rebalance, result_hash: str) -> str:
    if rebalance.run is None or rebalance.run.result_hash != result_hash:
        return "Its result has changed since you opened the page. Load the page again, and review it."
    finding = freshness(rebalance).finding
    return finding and f"{finding} Decide on its own page."
