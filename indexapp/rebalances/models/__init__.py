from indexapp.rebalances.models.decisions import Comment, CommitteeException, Removal
from indexapp.rebalances.models.rebalance import EVENT_KINDS, OPEN, STANDING, UNDER_REVIEW, Approval, Rebalance, Status
from indexapp.rebalances.models.run import Run

__all__ = [
    "EVENT_KINDS",
    "OPEN",
    "STANDING",
    "UNDER_REVIEW",
    "Approval",
    "Comment",
    "CommitteeException",
    "Rebalance",
    "Removal",
    "Run",
    "Status",
]
