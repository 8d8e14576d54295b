"""What open rebalances leave to the committee's judgement, company by company."""

from dataclasses import dataclass, field
from datetime import date
from operator import itemgetter

from indexapp.classification.models import Judgement
from indexapp.core.models import Job
from indexapp.marketdata.models.companies import RbicsRevenue
from indexapp.marketdata.models.imports import Withdrawal
from indexapp.marketdata.repeats import repeated_rows
from indexapp.marketdata.snapshots import standing_files
from indexapp.rebalances.models import OPEN, Rebalance, Status
from methodologies import rbics_name

_SEGMENT = ("company_id", "date", "file_id", "code", "revenue_pct")


@dataclass
class Question:
    """One judgement on one company. It must hold from `as_of` to count for all the rebalances that ask it."""

    company_id: str
    company_name: str
    gics: str
    fmc: float
    currency: str
    name: str
    title: str
    choices: dict[str, str]
    required: bool
    value: str
    undecided: bool
    as_of: date
    rebalances: list[Rebalance] = field(default_factory=list)

    @property
    def state(self) -> str:
        return "decided" if not self.undecided else "undecided" if self.required else "optional"


def questions() -> list[Question]:
    """With the decisions made since each rebalance was calculated."""
    found: dict[tuple[str, str], Question] = {}
    for rebalance in (
        Rebalance.objects.filter(status__in=[*OPEN, Status.FAILED])
        .exclude(judgements=[])
        .order_by("reference_date", "pk")
    ):
        for asked in rebalance.judgements:
            about = {name: asked[name] for name in ("currency", "name", "title", "choices", "required")}
            for each in asked["candidates"]:
                company = {
                    "company_name": each["name"],
                    **{name: each[name] for name in ("company_id", "gics", "fmc", "value", "undecided")},
                }
                question = Question(**company, **about, as_of=date.fromisoformat(asked["as_of"]))
                found.setdefault((each["company_id"], asked["name"]), question).rebalances.append(rebalance)
    withdrawn = Withdrawal.objects.values("data_import__job")
    for made in (
        Judgement.objects.exclude(job__status=Job.Status.FAILED).exclude(job__in=withdrawn).order_by("holds_from", "pk")
    ):
        known = found.get((made.company_id, made.name))
        if known and made.holds_from == known.as_of:
            known.value, known.undecided = made.value, False
    return list(found.values())


def revenue_splits(company_ids: set[str], day: date) -> dict[str, list[tuple[str, float]]]:
    """Each company's RBICS segments on that day, largest first, as names and percentages of revenue."""
    files = list(standing_files().filter(dataset="rbics"))
    rows = list(
        RbicsRevenue.objects.filter(company_id__in=company_ids, date__lte=day, file__in=files).values_list(*_SEGMENT)
    )
    rows += [
        itemgetter(*_SEGMENT)(row)
        for row in repeated_rows("rbics", files)
        if row["company_id"] in company_ids and row["date"] <= day
    ]
    records: dict[str, tuple[tuple[date, int], list[tuple[str, float]]]] = {}
    for company_id, dated, file, code, share in sorted(rows, key=itemgetter(1, 2, 4), reverse=True):
        version, segments = records.setdefault(company_id, ((dated, file), []))
        if version == (dated, file):
            segments.append((rbics_name(code) or code, share))
    return {company_id: segments for company_id, (_, segments) in records.items()}
