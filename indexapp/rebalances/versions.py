"""A rebalance as its forms were opened on it. A client may read all of this once it is published."""

from indexapp.core.versions import Version
from indexapp.rebalances.models import Rebalance


def version_of(rebalance: Rebalance) -> Version:
    run = rebalance.run
    return Version(
        rebalance,
        {
            "The status": rebalance.status,
            "The effective date": str(rebalance.effective_date),
            "The result": run.result_hash[:12] if run else "",
            "Exceptions": [each["wording"] for each in run.summary["exceptions"]] if run else [],
        },
    )
