"""A what-if's way through the committee, on the small market."""

from indexapp.indices.catalogue import definition_of
from indexapp.whatifs import drafts
from indexapp.whatifs.services import comparing, deciding, editing
from methodologies.definitions.exchange import to_yaml

# A and B are 62% of software, and C would take it to 71%, which is farther from 60%.
NARROW = [{"set": {"selection.core_pct": 50, "selection.target_pct": 60, "selection.buffer_pct": 60}}]
NARROW_WEIGHTS = {"A": 40 / 85, "B": 22 / 85, "G": 23 / 85}


def edited(desk, whatif, changes):
    return editing.edit(desk.analyst, whatif, lambda draft: drafts.with_changes(draft, changes))


def compared(desk, whatif):
    comparison = desk.settled(comparing.request_comparison(desk.analyst, whatif))
    assert desk.settled(comparison.job).error == ""
    return comparison


def ready(desk, base="sp500-esg", changes=NARROW):
    whatif = edited(desk, editing.clone(desk.analyst, base), changes)
    compared(desk, whatif)
    return whatif


def stale(desk, base="sp500-esg"):
    """From an export that lacks the base's last version."""
    definition = definition_of(base)
    old = to_yaml(definition.model_copy(update={"versions": definition.versions[:-1]}))
    return editing.import_yaml(desk.analyst, old.encode(), "old.yaml")


def approved(desk, whatif):
    return deciding.approve(desk.approver, whatif, whatif.proposal_hash)
