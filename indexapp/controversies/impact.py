"""Where a company is held, and what its removal would do there."""

import math
from dataclasses import dataclass
from datetime import date

import pandas as pd
import pyarrow.compute as pc
from django.db.models import OuterRef, Subquery
from django.urls import reverse

from indexapp.core.frames import unpack, unpack_arrow
from indexapp.indices.catalogue import index_name
from indexapp.indices.models import Holdings, LiveIndex
from indexapp.rebalances.models import STANDING, UNDER_REVIEW, Rebalance, Status
from methodologies import EventKind
from methodologies.host import SECTOR_DIGITS, weighted_average

_COLUMNS = ["security_id", "company_id", "gics", "weight"]
BeforeAndAfter = tuple[float, float]


@dataclass(frozen=True)
class Impact:
    """In an index as it is now or, with `pending_on`, in the pro-forma that takes effect on that day."""

    index_id: str
    pending_on: date | None
    place: str
    address: str
    security_ids: list[str]
    weight: float
    count: BeforeAndAfter
    largest: BeforeAndAfter
    sector: BeforeAndAfter
    score: BeforeAndAfter

    @property
    def index_name(self) -> str:
        return index_name(self.index_id)


def impacts(company_id: str) -> list[Impact]:
    found = []
    newest_first = Holdings.objects.filter(
        index_id=OuterRef("index_id"), at="open", date__lte=OuterRef("last_day")
    ).order_by("-date", "-revision")
    latest = LiveIndex.objects.values(holdings=Subquery(newest_first.values("pk")[:1]))
    for holdings in Holdings.objects.filter(pk__in=latest):
        if _names(holdings.content, company_id):
            lines = unpack(holdings.content, _COLUMNS)
            lines["esg_score"] = lines["security_id"].map(_last_scores(holdings.index_id))
            address = f"{reverse('constituents', args=[holdings.index_id])}?at=open"
            found.append(
                _impact(lines, company_id, holdings.index_id, None, f"The index, after {holdings.date}", address)
            )
    pending = Rebalance.objects.filter(status__in=[*UNDER_REVIEW, Status.PUBLISHED]).exclude(
        kind=EventKind.REMOVAL.value
    )
    for rebalance in pending.select_related("run").defer("run__verdicts", "run__measures", "run__definition"):
        assert rebalance.run is not None
        if _names(rebalance.run.lines, company_id):
            lines = unpack(rebalance.run.lines, [*_COLUMNS, "esg_score"]).query("weight > 0")
            if (lines["company_id"] == company_id).any():
                day, address = rebalance.effective_date, rebalance.get_absolute_url()
                place = f"The pro-forma for {day} ({rebalance.status})"
                found.append(_impact(lines, company_id, rebalance.index_id, day, place, address))
    return sorted(found, key=lambda impact: (impact.index_name, impact.pending_on or date.min))


def _names(content: bytes | memoryview, company_id: str) -> bool:
    return bool(pc.any(pc.equal(unpack_arrow(content, ["company_id"])["company_id"], company_id)).as_py())


def _last_scores(index_id: str) -> "pd.Series[float]":
    standing = Rebalance.objects.filter(index_id=index_id, status__in=STANDING).order_by("effective_date")
    content = standing.values_list("run__lines", flat=True).last()
    assert content is not None
    return unpack(content, ["security_id", "esg_score"]).set_index("security_id")["esg_score"]


def _impact(lines: pd.DataFrame, company_id: str, index_id: str, day: date | None, place: str, address: str) -> Impact:
    own = lines["company_id"] == company_id
    before = lines["weight"]
    after = before[~own] / (math.fsum(before[~own]) or math.nan)
    in_sector = lines["gics"].str[:SECTOR_DIGITS] == lines["gics"][own].iloc[0][:SECTOR_DIGITS]
    scores = lines["esg_score"].astype("float64")
    return Impact(
        index_id,
        day,
        place,
        address,
        security_ids=list(lines["security_id"][own]),
        weight=math.fsum(before[own]),
        count=(len(before), len(after)),
        largest=(before.max(), after.max()),
        sector=(before[in_sector].sum(), after[in_sector[~own]].sum()),
        score=(weighted_average(before, scores)[0], weighted_average(after, scores)[0]),
    )
