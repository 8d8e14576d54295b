from indexapp.core import audit
from indexapp.distribution.models import Announcement
from indexapp.rebalances.models import Rebalance


def announce(index_id: str, title: str, text: str, rebalance: Rebalance | None = None) -> Announcement:
    """Tell the index's clients, in the transaction that publishes what it is about."""
    announcement = Announcement.objects.create(index_id=index_id, title=title, text=text, rebalance=rebalance)
    audit.record(None, "announcement.published", announcement, f"Announced: {title}.")
    return announcement
