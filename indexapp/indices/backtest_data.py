"""Whether the data and rules of a back-test still stand, and which back-test an index's page shows.

A back-test never changes, so one whose data was withdrawn or corrected, or whose rules were, is replaced by a rerun.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

from django.db.models import BooleanField, F, JSONField, QuerySet
from django.db.models.expressions import RawSQL

from indexapp.indices.catalogue import definition_of, index_ids
from indexapp.indices.models import Backtest, BacktestResult, LiveIndex
from methodologies import Definition
from methodologies.host import RuleCorrection, corrections_since, ever_rests_on, listing, reach

HEAVY = ("baskets", "levels", "divisor_log", "parent", "composition", "definition", "events")
_UNREAD = (*HEAVY, "import_ids")

# Only a rule that names one of these reads it. Any other dataset may reach any index.
_RESEARCH = {"esg_scores", "involvement", "gss", "rbics", "carbon", "fundamentals"}
# A list or an action of the next open can change the last day, and a back-test may read research from after its end.
_COULD_BE_READ = """(
    file.dataset NOT IN ('option_quotes', 'rates', 'second_prices') AND (
        file.dataset = 'securities' OR file.first_date IS NULL
        OR indices_backtestresult.notes -> 'assumed_data' ? file.dataset
        OR file.first_date <= indices_backtestresult.last_day + CASE file.dataset WHEN 'prices' THEN 0 ELSE 7 END
    )
)"""
# A file that repeats earlier days and adds later ones, as a daily delivery may, revises nothing.
_REVISES = """(
    file.changed > 0 OR file.rows > file.unchanged AND (
        file.last_date <= indices_backtestresult.last_day
        OR file.unchanged = 0 AND file.first_date <= indices_backtestresult.last_day
    )
)"""
# Part of the query that finds the back-test, so that it costs a page no second one.
_DOUBTFUL_FILES = f"""
SELECT jsonb_agg(jsonb_build_object(
    'import', record.id, 'name', file.name, 'dataset', file.dataset, 'withdrawn', withdrawal.id IS NOT NULL,
    'by', person.username, 'day', coalesce(withdrawal.at, record.at)::date, 'reason', withdrawal.reason
) ORDER BY record.id, file.id)
FROM marketdata_import record
JOIN marketdata_importfile file ON file.data_import_id = record.id
LEFT JOIN marketdata_withdrawal withdrawal ON withdrawal.data_import_id = record.id
LEFT JOIN accounts_user person ON person.id = withdrawal.by_id
WHERE NOT record.intraday AND NOT record.idle AND {_COULD_BE_READ} AND CASE
    WHEN withdrawal.id IS NOT NULL THEN indices_backtestresult.import_ids @> to_jsonb(record.id)
    ELSE record.id > (indices_backtestresult.import_ids ->> -1)::bigint AND {_REVISES}
END
"""
_RERUNS = """
FROM indices_backtest rerun JOIN core_job job ON job.id = rerun.job_id
WHERE job.arguments -> 'replaces' = to_jsonb(indices_backtestresult.backtest_id)
"""
_LAST_RERUN = f"""
SELECT jsonb_build_object(
    'pk', rerun.id, 'status', job.status, 'error', job.error, 'data', job.arguments ->> 'data'
) {_RERUNS} ORDER BY rerun.id DESC LIMIT 1
"""
_REACH = """
SELECT jsonb_build_object('assessed', assessed, 'reached', reached) FROM indices_backtestreach
WHERE result_id = indices_backtestresult.backtest_id
"""
_IS_CURRENT = f"NOT EXISTS (SELECT {_RERUNS} AND rerun.id IN (SELECT backtest_id FROM indices_backtestresult done))"


@dataclass(frozen=True)
class ChangedImport:
    """An import that was withdrawn on `day`, with `by` whom and the `reason`, or one that brought a correction then."""

    pk: int
    files: list[str]
    day: str
    by: str | None
    reason: str | None

    def __str__(self) -> str:
        subject = f"Import {self.pk} ({listing(self.files, most=3)})"
        if self.by is None:
            return f"{subject} of {self.day} corrects or adds to the data of its period."
        reason = self.reason or ""
        return f"{subject} was withdrawn by {self.by} on {self.day}: {reason}{'' if reason[-1:] in '.!?' else '.'}"


class Rerun(NamedTuple):
    """`data` names the state of the imports when it was asked for."""

    pk: int
    status: str
    error: str
    data: str


@dataclass(frozen=True)
class DataChanges:
    """What has happened to the data and rules of a back-test since it ran. It is false if nothing has."""

    backtest: Backtest
    withdrawn: list[ChangedImport]
    corrected: list[ChangedImport]
    rerun: Rerun | None
    rules: list[RuleCorrection] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.withdrawn or self.corrected or self.rules)

    @property
    def state(self) -> str:
        return "withdrawn" if self.withdrawn else "corrected" if self.corrected or self.rules else "current"

    @property
    def causes(self) -> list[str]:
        return [str(each) for each in (*self.withdrawn, *self.corrected, *self.rules)]


def _annotations() -> dict[str, RawSQL]:
    return {
        "doubtful_files": RawSQL(_DOUBTFUL_FILES, [], JSONField()),
        "last_rerun": RawSQL(_LAST_RERUN, [], JSONField()),
        "reach": RawSQL(_REACH, [], JSONField()),
    }


def results() -> QuerySet[BacktestResult]:
    """Each of their tables is read when it is first used."""
    return BacktestResult.objects.select_related("backtest").defer(*_UNREAD).annotate(**_annotations())


def requests() -> QuerySet[Backtest]:
    """Finished or not, each with its job and any result."""
    # The annotations read the result's table, so even a count must join it.
    found = Backtest.objects.select_related("job", "result").alias(joined=F("result__last_day"))
    return found.defer(*(f"result__{name}" for name in _UNREAD)).annotate(**_annotations())


def data_changes(record: BacktestResult | Backtest) -> DataChanges:
    """For a record from `results` or `requests`."""
    backtest = record if isinstance(record, Backtest) else record.backtest
    files, rerun = (vars(record)[name] for name in ("doubtful_files", "last_rerun"))
    if files and backtest.index_id in index_ids():
        unread = _RESEARCH - _datasets(definition_of(backtest.index_id))
        files = [file for file in files if file["dataset"] not in unread]
    withdrawn, corrected = (
        _by_import(file for file in files or () if file["withdrawn"] is wanted) for wanted in (True, False)
    )
    result = record if isinstance(record, BacktestResult) else getattr(record, "result", None)
    rules = corrected_rules(backtest.index_id, result.engine_corrections) if result else []
    if found := vars(record)["reach"]:
        rules = [each for each in rules if each.id in found["reached"] or each.id not in found["assessed"]]
    return DataChanges(backtest, withdrawn, corrected, Rerun(**rerun) if rerun else None, rules)


def unassessed_rules(result: BacktestResult) -> list[RuleCorrection]:
    """For a record from `results`: the corrections of which no worker has yet found whether they can reach it."""
    assessed = (vars(result)["reach"] or {}).get("assessed", [])
    return corrected_rules(result.backtest.index_id, [*result.engine_corrections, *assessed])


def corrected_rules(index_id: str, had: list[str]) -> list[RuleCorrection]:
    """Those that an earlier engine lacked, of the index and of those that it rests on."""
    if not corrections_since(had) or index_id not in index_ids():
        return []
    definition = definition_of(index_id)
    beneath = (each for other in ever_rests_on(definition) for each in corrected_rules(other, had))
    return list(dict.fromkeys([*reach.of_results(definition, had), *beneath]))


def _datasets(definition: Definition) -> set[str]:
    own = {name for version in definition.versions for name in version.datasets()}
    return own.union(*(_datasets(definition_of(other)) for other in ever_rests_on(definition)))


def _by_import(files: Iterable[dict[str, Any]]) -> list[ChangedImport]:
    groups = (list(own) for _, own in groupby(files, lambda file: file["import"]))
    return [
        ChangedImport(
            own[0]["import"],
            list(dict.fromkeys(file["name"] for file in own)),
            *(own[0][name] for name in ("day", "by", "reason")),
        )
        for own in groups
    ]


def _ranked() -> QuerySet[BacktestResult]:
    """Those that no rerun has replaced: the longest first, and the newest of equals."""
    return results().filter(RawSQL(_IS_CURRENT, [], BooleanField())).order_by("first_day", "-last_day", "-pk")


def _leads_up_to(result: BacktestResult, live_from: date | None) -> bool:
    return live_from is None or result.first_day < live_from <= result.last_day


def candidates(index_id: str, live_from: date | None) -> list[BacktestResult]:
    """The back-tests that the index's page could show, best first."""
    return [each for each in _ranked().filter(backtest__index_id=index_id) if _leads_up_to(each, live_from)]


def first_choices() -> list[BacktestResult]:
    """For each index, the back-test that its page shows, or would show but for a withdrawal."""
    live = LiveIndex.objects.exclude(last_day=None).values_list("index_id", "events__0__effective_date")
    live_from = {index_id: date.fromisoformat(day) for index_id, day in live}
    chosen: dict[str, BacktestResult] = {}
    for result in _ranked().filter(backtest__index_id__in=index_ids()):
        if _leads_up_to(result, live_from.get(result.backtest.index_id)):
            chosen.setdefault(result.backtest.index_id, result)
    return list(chosen.values())
