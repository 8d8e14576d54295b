"""The indices and rebalances that a change of identity reaches, in the form in which its preview keeps them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from django.db.models import Max, Q

from indexapp.core.errors import Refused
from indexapp.core.frames import unpack
from indexapp.core.jobs import JobContext
from indexapp.core.names import universe_name
from indexapp.indices.catalogue import all_definitions, index_name
from indexapp.quality.facts import holders
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import OPEN, STANDING, UNDER_REVIEW, CommitteeException, Rebalance, Removal, Run, Status
from methodologies import EventKind, Market, MethodologyError, parent_universes

_LEAST_MOVE = 1e-6
_MOST_SHOWN = 8


def effects(job: JobContext, before: Market, after: Market, lines: list[str], ended: list[str]) -> dict[str, Any]:
    names = after.latest_securities()["name"].to_dict() | before.latest_securities()["name"].to_dict()
    rebalances, tried = _current_rebalances(), []
    for place, rebalance in enumerate(rebalances):
        job.progress(0.3 + 0.6 * place / len(rebalances), f"Trying the {rebalance}")
        tried.append(_tried(rebalance, before, after, lines))
    return {
        "holders": [
            {**vars(holder), "date": str(holder.date), "name": names[each]}
            for each in lines
            for holder in holders(each)
        ],
        "considered": list(_considering(before, lines)),
        "rebalances": [each for each in tried if each["error"] or each["moved"]],
        "unchanged": sum(not each["error"] and not each["moved"] for each in tried),
        "earlier": _earlier_holding(lines, rebalances),
        "decisions": list(_decisions(before, lines, ended)),
    }


def _considering(market: Market, lines: list[str]) -> Iterator[dict[str, Any]]:
    """Each universe that has listed one of the lines, with the indices that choose from it."""
    rows = market.table("memberships", required=False)
    parents = [(each.name, parent_universes(each)) for each in all_definitions()]
    for universe, last in rows[rows["security_id"].isin(lines)].groupby("universe")["date"].max().items():
        if indices := [name for name, own in parents if universe in own]:
            yield {"universe": universe_name(str(universe)), "last": f"{last:%Y-%m-%d}", "indices": indices}


def _current_rebalances() -> list[Rebalance]:
    """Those still to take effect, and each index's latest in effect. Any may rank its lines against those changed."""
    full = Rebalance.objects.exclude(kind=EventKind.REMOVAL.value).exclude(run=None)
    latest = full.filter(status=Status.EFFECTIVE).values("index_id").annotate(day=Max("effective_date"))
    wanted = Q(
        Q(status__in=[*UNDER_REVIEW, Status.PUBLISHED]),
        *(Q(status=Status.EFFECTIVE, index_id=each["index_id"], effective_date=each["day"]) for each in latest),
        _connector=Q.OR,
    )
    return list(full.filter(wanted).order_by("-effective_date", "index_name"))


def _tried(rebalance: Rebalance, before: Market, after: Market, lines: list[str]) -> dict[str, Any]:
    """On today's data with and without the change, so that only the change's own effect shows."""
    found: dict[str, Any] = {"title": str(rebalance), "address": rebalance.get_absolute_url(), "error": "", "moved": 0}
    found["status"] = rebalance.status
    results = []
    for market, trouble in (
        (before, "It cannot be calculated on today's data."),
        (after, "It could not be calculated."),
    ):
        try:
            run = Run.objects.get(pk=rebalance.run_id or 0)
            inputs = Inputs.of_run(run) if rebalance.status in STANDING else Inputs.now(rebalance)
            results.append(inputs.case(market).calculate(market).constituents)
        except (MethodologyError, Refused) as error:
            return found | {"error": f"{trouble} {error}"}
    old, new = results
    rows = pd.concat({"before": old["weight"], "after": new["weight"]}, axis=1).fillna(0.0)
    rows = rows.assign(name=new["name"].combine_first(old["name"]), move=(rows["after"] - rows["before"]).abs())
    rows = rows[rows["move"] > _LEAST_MOVE]
    shown = rows.assign(own=rows.index.isin(lines)).sort_values(["own", "move"], ascending=False, kind="stable")
    return found | {
        "moved": len(rows),
        "turnover": float(rows["move"].sum() / 2),
        "lines": shown[["name", "before", "after"]].head(_MOST_SHOWN).to_dict("records"),
    }


def _earlier_holding(lines: list[str], tried: list[Rebalance]) -> int:
    """How many earlier published rebalances hold one of the lines. They stand as they were published."""
    earlier = Rebalance.objects.filter(status=Status.EFFECTIVE).exclude(pk__in=[each.pk for each in tried])
    contents = earlier.exclude(kind=EventKind.REMOVAL.value).values_list("run__lines", flat=True).iterator(20)
    tables = (unpack(content, ["security_id", "status"]) for content in contents)
    return sum(bool(rows.loc[rows["status"] == "in", "security_id"].isin(lines).any()) for rows in tables)


def _decisions(market: Market, lines: list[str], ended: list[str]) -> Iterator[str]:
    """What the committee has decided goes by id, and so does not follow a change."""
    rows = market.latest_securities()
    companies = dict(zip(rows["company_id"][rows.index.isin(lines)], rows["name"][rows.index.isin(lines)], strict=True))
    for each in Removal.objects.in_force().filter(company_id__in=companies).order_by("pk"):
        fate = "The bar ends with that company's id" if each.company_id in ended else "It stays with that company"
        yield (
            f"The committee removed {companies[each.company_id]} from the {index_name(each.index_id)} on "
            f"{each.effective_date}. {fate}, so check which lines are barred."
        )
    saved = CommitteeException.objects.filter(state=CommitteeException.State.SAVED, rebalance__status__in=OPEN)
    for exception in saved.filter(subject__in=ended).select_related("rebalance").order_by("pk"):
        yield f"An exception on the {exception.rebalance} names an id that ends: {exception.wording}"
