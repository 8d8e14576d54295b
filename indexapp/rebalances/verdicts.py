import json
from typing import Any

import pyarrow.compute as pc

from indexapp.core.frames import unpack_arrow
from indexapp.rebalances.models import Run


def verdicts_of(run: Run, security_id: str) -> list[dict[str, Any]]:
    """Each rule in order, with its verdict on the security; `verdict` is None where the rule did not see it."""
    rows = unpack_arrow(run.verdicts).filter(pc.field("security_id") == security_id).to_pylist()
    found = {row["rule"]: {"needs": "", **row, "figures": json.loads(row["figures"])} for row in rows}
    return [{**rule, "verdict": found.get(rule["id"])} for rule in run.summary["funnel"]]
