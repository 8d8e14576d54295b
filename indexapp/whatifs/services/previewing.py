"""What a definition would hold on the latest data: its funnel and its largest weights."""

from collections import Counter
from typing import Any

from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.indices.catalogue import definition_of
from indexapp.marketdata.snapshots import current_imports, last_priced_day, market_of
from indexapp.whatifs.models import parsed
from methodologies import DataError, Definition, MethodologyError, Result, in_order, rebalance, special_event
from methodologies.host import catalogue_of, definition_hash, definition_json, ever_rests_on

PREVIEW_JOB = "whatifs.preview"
_LARGEST, _RECENT_JOBS = 10, 50


def request_preview(user: User, definition: Definition) -> Job:
    """A recent job for the same rules, data and day serves again."""
    require_role(user, Role.ANALYST, action="preview an index")
    upstream = in_order(ever_rests_on(definition), with_upstream=True, catalogue=catalogue_of(definition))
    asked: dict[str, Any] = {
        "definition": definition_json(definition),
        "upstream": [definition_hash(definition_of(each)) for each in upstream],
        "imports": current_imports(),
        "day": str(timezone.localdate()),
    }
    recent = Job.objects.filter(kind=PREVIEW_JOB).exclude(status=Job.Status.FAILED).order_by("-pk")[:_RECENT_JOBS]
    same = Job.objects.filter(pk__in=recent.values("pk"), arguments=asked).first()
    return same or enqueue(PREVIEW_JOB, f"Preview {definition.name}", user=user, **asked)


def run_preview(job: JobContext) -> dict[str, Any]:
    """Rules that cannot run are an answer, not a failure of the job: half-built indices often cannot."""
    definition, market = parsed(job.arguments["definition"]), market_of(job.arguments["imports"])
    try:
        if (day := last_priced_day(market, timezone.localdate())) is None:
            raise DataError("No prices are imported.")
        day = market.calendar(definition.calendar).on_or_before(day)
        return _figures(rebalance(definition, market, special_event(definition, day, day, market.closures)))
    except MethodologyError as error:
        return {"error": str(error)}


def _figures(result: Result) -> dict[str, Any]:
    lines, held = result.lines[result.lines["listed"]], result.constituents
    excluded, left, funnel = Counter(lines.loc[lines["status"] == "out", "rule"]), len(lines), []
    for at, rule in enumerate(step.rule for step in result.steps):
        left -= excluded[rule.id]
        if not at or excluded[rule.id] or rule.stage.value in ("screen", "selection"):
            funnel.append({"title": rule.title, "excluded": excluded[rule.id], "remaining": left})
    largest = held.sort_values("weight", ascending=False, kind="stable").head(_LARGEST)
    return {
        "day": result.event.reference_date,
        "universe": len(lines),
        "constituents": len(held),
        "funnel": funnel,
        "largest": largest[["name", "weight"]].to_dict("records"),
        "warnings": [notice.text for notice in result.notices if notice.level == "warning"],
    }
