"""Lists kept by the committee: state ownership, Chilean business groups, exceptional status and MSA removals."""

import numpy as np
import pandas as pd

from methodologies.demo.companies import Roster
from methodologies.demo.timeline import FIRST_DAY, LAST_DAY

# By size rank. The first group holds about a third of the market, well above the 25% cap.
_CHILEAN_GROUPS = {"Grupo Alvorante": (0, 2, 3, 6, 9), "Grupo Quilenza": (1, 8, 14), "Grupo Mirunde": (5, 11, 17, 22)}
# The name, the share of companies that ever get it, and for how many days.
_EXCEPTIONAL_STATUS = ("exceptional_status", 0.15, 420)
_MSA_REMOVED = ("msa_removed", 0.02, 730)


def designations(roster: Roster) -> pd.DataFrame:
    region, ids = roster.region, roster.company_ids
    rows: list[tuple[np.datetime64, str, str, str]] = []

    strategic = roster.in_industry("10", "55", "4010", "5010", "2030")
    odds = 0.0 if region.domicile == "US" else 0.08 if region.developed else 0.4
    state_owned = strategic & (roster.streams("state_owned").random(roster.companies) < odds)
    rows += [(roster.listed[n], ids[n], "state_owned", "true") for n in np.flatnonzero(state_owned)]

    if region.name == "chile":
        for group, ranks in _CHILEAN_GROUPS.items():
            members = np.flatnonzero(np.isin(roster.rank[: roster.companies], ranks))
            rows += [(roster.listed[n], ids[n], "business_group", group) for n in members]

    for name, share, length in [_MSA_REMOVED, *([_EXCEPTIONAL_STATUS] if region.name == "brazil" else [])]:
        rng = roster.streams(name)
        offsets = rng.integers(0, (LAST_DAY - FIRST_DAY).astype(np.int64), roster.companies)
        starts = np.busday_offset(FIRST_DAY + offsets, 0, roll="forward")
        for n in np.flatnonzero(rng.random(roster.companies) < share):
            if not roster.leader[n] and roster.listed[n] < starts[n] < roster.delisted[n] - length:
                rows += [(starts[n], ids[n], name, "true"), (starts[n] + length, ids[n], name, "false")]
    frame = pd.DataFrame(rows, columns=["date", "company_id", "name", "value"])
    return frame.astype({"date": "datetime64[s]", "company_id": "str", "name": "str", "value": "str"})
