"""The findings that bear on one rebalance."""

import pandas as pd
from django.db.models import Q

from indexapp.core.frames import unpack
from indexapp.indices.catalogue import stored_definition
from indexapp.quality.checking import imports_digest
from indexapp.quality.models import Finding
from indexapp.rebalances.models import Rebalance, Run
from methodologies.host import ALWAYS_READ, READ_BACK, needs_of

CONSTITUENT, UNIVERSE = "constituent", "universe"
_COLUMNS = ["id", "kind", "severity", "state", "dataset", "subject", "name", "date", "text", "cited", "reason"]


def findings_of(rebalance: Rebalance) -> pd.DataFrame:
    """Those about its securities and lists, in data that its rules read. `rank` puts open ones on constituents first.

    A finding that was cured after the calculation stays, because the result still has the old rows in it.
    """
    run = Run.objects.only("at", "import_ids", "definition", "lines").get(pk=rebalance.run_id or 0)
    needs = needs_of(stored_definition(run.definition), rebalance.event)
    lines = unpack(run.lines, ["security_id", "status", "weight"])
    held_lines = lines[lines["status"] == "in"]
    weights = dict(zip(held_lines["security_id"].tolist(), held_lines["weight"].tolist(), strict=True))
    lists = Q(dataset="memberships", subject__in=[*needs.lists, *needs.other_lists])
    cured_since = Q(cured_at__gt=run.at, raised_by__in=run.import_ids) & ~Q(cured_in=imports_digest(run.import_ids))
    found = Finding.objects.filter(
        Q(cured_at=None) | cured_since,
        lists | ~Q(dataset="memberships"),
        Q(date=None) | Q(date__lte=rebalance.effective_date),
        Q(until=None) | Q(until__gte=rebalance.reference_date) | Q(dataset__in=READ_BACK, until__gte=needs.since),
        dataset__in=[*needs.datasets, *ALWAYS_READ],
    )
    # PostgreSQL would compare each finding's ids with every line, one pair at a time.
    universe = set(lines["security_id"].tolist())
    rows = [
        row
        for row in found.with_state().values(*_COLUMNS, "security_ids")
        if row["dataset"] == "memberships" or not universe.isdisjoint(row["security_ids"])
    ]
    for row in rows:
        held = [weights[each] for each in row.pop("security_ids") if each in weights]
        row |= {"touches": CONSTITUENT if held else UNIVERSE, "weight": sum(held)}
    rows.sort(key=lambda r: (r["state"] == "checked", r["touches"], r["severity"] == "note", -r["weight"], r["id"]))
    return pd.DataFrame(rows, columns=[*_COLUMNS, "touches", "weight"]).assign(rank=range(len(rows)))
