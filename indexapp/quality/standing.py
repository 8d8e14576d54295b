"""How the data stands today, from the last run of the checks."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Case, F, IntegerField, Max, Min, Q, Sum, When
from django.utils import timezone

from indexapp.core.jobs import Job
from indexapp.marketdata.models import INTRADAY, Withdrawal
from indexapp.marketdata.snapshots import current_imports, standing_files
from indexapp.quality.models import Survey
from indexapp.quality.surveying import SURVEY_JOB
from methodologies.data import DATASETS
from methodologies.quality import late_after


@dataclass(frozen=True)
class DatasetStanding:
    name: str
    rows: int
    first: date | None
    last: date | None
    unit: str = ""
    covered: int = 0
    members: int = 0

    @property
    def title(self) -> str:
        return DATASETS[self.name].title

    @property
    def due(self) -> date | None:
        return late_after(self.name, self.last) if self.last else None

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


def dataset_standings() -> list[DatasetStanding]:
    found = {}
    for name, row in (Survey.objects.values_list("datasets", flat=True).first() or {}).items():
        first, last = (date.fromisoformat(row[end]) if row[end] else None for end in ("first", "last"))
        found[name] = DatasetStanding(name, row["rows"], first, last, row["unit"], row["covered"], row["members"])
    # Quotes arrive all day and start no run of the checks.
    quotes = standing_files().filter(dataset__in=INTRADAY).order_by().values_list("dataset")
    for name, *figures in quotes.annotate(added=Sum(_rows_added()), first=Min("first_date"), last=Max("last_date")):
        found[name] = DatasetStanding(name, *figures)
    return [found[name] for name in DATASETS if name in found]


def _rows_added() -> Case:
    """A file adds only its new rows, unless an import that it repeats is withdrawn."""
    withdrawn = Withdrawal.objects.values_list("data_import", flat=True)
    repeats_withdrawn = Q(*(Q(repeats__contains=[pk]) for pk in withdrawn), Q(pk=0), _connector=Q.OR)
    return Case(
        When(repeats_withdrawn, then=F("rows")),
        default=F("rows") - F("changed") - F("unchanged"),
        output_field=IntegerField(),
    )


def late_datasets() -> list[DatasetStanding]:
    """The loaded datasets whose next delivery is overdue, each with its `title`, `last` date and `days_late`."""
    return [dataset for dataset in dataset_standings() if dataset.days_late]
