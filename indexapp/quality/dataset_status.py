"""How the data stands today, from the last run of the checks."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import Case, F, IntegerField, Max, Min, Q, Sum, When
from django.utils import timezone

from indexapp.core.jobs import Job
from indexapp.core.names import dataset_name, universe_name
from indexapp.marketdata.dating import latest_believable
from indexapp.marketdata.models import INTRADAY, Withdrawal
from indexapp.marketdata.models.markets import BenchmarkLevel
from indexapp.marketdata.repeats import repeated_rows
from indexapp.marketdata.snapshots import current_files, current_imports, last_date_by
from indexapp.quality.models import Survey
from indexapp.quality.survey_job import SURVEY_JOB
from indexapp.quality.usage import Usage, live_usage
from methodologies.host import datasets_of, late_after


@dataclass(frozen=True)
class DatasetStatus:
    """Lateness counts from `last`: the last believable date, and for official levels that of the stalest live parent.

    `beyond` is a later date that cannot be believed. Only a dataset that a live index uses, and so is `used`, is due.
    """

    name: str
    rows: int
    first: date | None
    last: date | None
    unit: str = ""
    covered: int = 0
    members: int = 0
    used: bool = False
    beyond: date | None = None
    parent: str = ""

    @property
    def title(self) -> str:
        return dataset_name(self.name) + (f" ({self.parent})" if self.parent else "")

    @property
    def due(self) -> date | None:
        return late_after(self.name, self.last) if self.last and self.used else None

    @property
    def days_late(self) -> int:
        return max((timezone.localdate() - self.due).days, 0) if self.due else 0

    @property
    def share(self) -> float | None:
        return self.covered / self.members if self.members else None


@dataclass(frozen=True)
class Behind:
    """The checks have not seen the current data. `job` is the run under way or the one that failed, if any."""

    job: Job | None

    @property
    def running(self) -> bool:
        return self.job is not None and not self.job.is_finished


def behind() -> Behind | None:
    if (Survey.objects.values_list("import_ids", flat=True).first() or []) == current_imports():
        return None
    return Behind(Job.objects.filter(kind=SURVEY_JOB).order_by("pk").last())


def dataset_statuses() -> list[DatasetStatus]:
    found = {}
    for name, row in (Survey.objects.values_list("datasets", flat=True).first() or {}).items():
        first, last = (date.fromisoformat(row[end]) if row[end] else None for end in ("first", "last"))
        found[name] = DatasetStatus(name, row["rows"], first, last, row["unit"], row["covered"], row["members"])
    # Quotes arrive all day and start no run of the checks.
    quotes = current_files().filter(dataset__in=INTRADAY).order_by().values_list("dataset")
    for name, *figures in quotes.annotate(added=Sum(_rows_added()), first=Min("first_date"), last=Max("last_date")):
        found[name] = DatasetStatus(name, *figures)
    usage = live_usage(found)
    return [_judged(found[name], usage) for name in datasets_of() if name in found]


def _judged(dataset: DatasetStatus, usage: Usage) -> DatasetStatus:
    limit = latest_believable(dataset.name, timezone.localdate())
    if dataset.last and dataset.last > limit:
        dataset = replace(dataset, last=last_date_by(dataset.name, limit), beyond=dataset.last)
    if dataset.name == "benchmark_levels" and (lasts := _last_levels(usage.parents, limit)):
        last, parent = min((day, name) for name, day in lasts.items())
        is_behind = dataset.last is not None and last < dataset.last
        return replace(dataset, used=True, last=last, parent=universe_name(parent) if is_behind else "")
    return replace(dataset, used=dataset.name in usage.datasets)


def _last_levels(parents: Collection[str], limit: date) -> dict[str, date]:
    """Of those parents that have official levels."""
    rows = BenchmarkLevel.objects.filter(universe__in=parents, date__lte=limit)
    found = list(rows.values_list("universe").annotate(last=Max("date")))
    repeats = (
        repeated_rows("benchmark_levels", list(current_files().filter(dataset="benchmark_levels"))) if parents else ()
    )
    found += [(row["universe"], row["date"]) for row in repeats if row["universe"] in parents and row["date"] <= limit]
    return dict(sorted(found))


def _rows_added() -> Case:
    """A file adds only its new rows, unless an import that it repeats is withdrawn."""
    withdrawn = Withdrawal.objects.values_list("data_import", flat=True)
    repeats_withdrawn = Q(*(Q(repeats__contains=[pk]) for pk in withdrawn), Q(pk=0), _connector=Q.OR)
    return Case(
        When(repeats_withdrawn, then=F("rows")),
        default=F("rows") - F("changed") - F("unchanged"),
        output_field=IntegerField(),
    )


def late_datasets() -> list[DatasetStatus]:
    """The overdue datasets that a live index uses, each with its `title`, `last` date and `days_late`."""
    return [dataset for dataset in dataset_statuses() if dataset.days_late]
