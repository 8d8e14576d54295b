"""What open rebalances leave to the committee's judgement, company by company."""

from dataclasses import dataclass, field
from datetime import date
from operator import itemgetter

from django.db.models import F

from indexapp.classification.models import Judgement
from indexapp.core.models import Job
from indexapp.marketdata.models.companies import Designation, RbicsRevenue
from indexapp.marketdata.repeats import is_cancelled, repeated_rows
from indexapp.marketdata.snapshots import current_files
from indexapp.rebalances.models import OPEN, Rebalance, Status
from methodologies import rbics_name

UNDECIDED = "Undecided"
_DESIGNATION = ("date", "file_id", "company_id", "name", "value")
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
    days: set[date] = field(default_factory=set)
    """The days on which those rebalances read it. A row of a later one would hide a decision dated `as_of`."""
    lapsed_by: date = date.min
    """A decision dated up to this day no longer counts, and must be made anew."""

    def label(self, value: str) -> str:
        """An imported value may be spelt otherwise than its choice."""
        return self.choices.get(value, value) or UNDECIDED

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
                question = found.setdefault((each["company_id"], asked["name"]), question)
                question.lapsed_by = max(question.lapsed_by, date.fromisoformat(asked.get("lapsed_by", str(date.min))))
                question.rebalances.append(rebalance)
                question.days.add(date.fromisoformat(asked["as_of"]))
    _bring_up_to_date(found)
    return list(found.values())


def _bring_up_to_date(found: dict[tuple[str, str], Question]) -> None:
    """What the committee has judged is read from the data, where it may have been replaced or withdrawn since."""
    made = Judgement.objects.annotate(status=F("job__status")).order_by("pk")
    judged = [each for each in made if (each.company_id, each.name) in found]
    if not judged:
        return
    company_ids, files = {each.company_id for each in judged}, list(current_files().filter(dataset="designations"))
    rows = list(Designation.objects.filter(company_id__in=company_ids, file__in=files).values_list(*_DESIGNATION))
    rows += map(itemgetter(*_DESIGNATION), repeated_rows("designations", files))
    cancelled = is_cancelled("designations", files)
    rows = [row for row in rows if not cancelled(dict(zip(_DESIGNATION, row, strict=True)))]
    records = {(company_id, name, day): value for day, _, company_id, name, value in sorted(rows, key=itemgetter(1))}
    importing = (each for each in judged if each.status in (Job.Status.QUEUED, Job.Status.RUNNING))
    records |= {(each.company_id, each.name, each.holds_from): each.value for each in importing}
    values = {(each.company_id, each.name): "" for each in judged}
    for (company_id, name, day), value in sorted(records.items()):
        if (company_id, name) in values and found[company_id, name].lapsed_by < day <= max(
            found[company_id, name].days
        ):
            values[company_id, name] = value or ""
    for key, value in values.items():
        found[key].value, found[key].undecided = value, not value


def revenue_splits(company_ids: set[str], day: date) -> dict[str, list[tuple[str, float]]]:
    """Each company's RBICS segments on that day, largest first, as names and percentages of revenue."""
    files = list(current_files().filter(dataset="rbics"))
    rows = list(
        RbicsRevenue.objects.filter(company_id__in=company_ids, date__lte=day, file__in=files).values_list(*_SEGMENT)
    )
    rows += [
        itemgetter(*_SEGMENT)(row)
        for row in repeated_rows("rbics", files)
        if row["company_id"] in company_ids and row["date"] <= day
    ]
    cancelled = is_cancelled("rbics", files)
    rows = [row for row in rows if not cancelled(dict(zip(_SEGMENT, row, strict=True)))]
    records: dict[str, tuple[tuple[date, int], list[tuple[str, float]]]] = {}
    for company_id, dated, file, code, share in sorted(rows, key=itemgetter(1, 2, 4), reverse=True):
        version, segments = records.setdefault(company_id, ((dated, file), []))
        if version == (dated, file):
            segments.append((rbics_name(code) or code, share))
    return {company_id: segments for company_id, (_, segments) in records.items()}
