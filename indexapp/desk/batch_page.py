"""A family's events of one month, to run, review and approve together."""

import re
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core.errors import InvalidInput
from indexapp.core.models import Job
from indexapp.core.pages import reporting
from indexapp.desk import batches
from indexapp.desk.months import chosen_month, month_end
from indexapp.desk.timetable import Occasion, occasions
from indexapp.indices.catalogue import FLAGSHIP, definition_of, visible_definitions
from indexapp.rebalances.models import STANDING, Status
from indexapp.rebalances.published import last_published
from methodologies import EventKind

_ITEM = re.compile(
    r"(?P<index>[a-z0-9-]+):(?P<date>\d{4}-\d\d-\d\d):(?P<rebalance>\d{0,15}):(?P<result_hash>[0-9a-f]*)"
)


def _item(text: str) -> dict[str, Any]:
    if not (found := _ITEM.fullmatch(text)):
        raise InvalidInput("The form is not as the page made it. Load the page again.")
    return {**found.groupdict(), "rebalance": int(found["rebalance"]) if found["rebalance"] else None}


def _row(occasion: Occasion, published: set[str]) -> dict[str, Any]:
    rebalance = occasion.rebalance
    run = rebalance.run if rebalance and rebalance.status != Status.CALCULATING else None
    warnings = [notice["text"] for notice in run.summary["notices"] if notice["level"] == "warning"] if run else []
    if rebalance and run:
        warnings += [f"Exception: {each['wording']}" for each in run.summary["exceptions"]]
        warnings += [rebalance.check_finding] if rebalance.check_finding and rebalance.status not in STANDING else []
    seen = f"{rebalance.pk if rebalance else ''}:{run.result_hash if run else ''}"
    idle = rebalance is None and not occasion.event.kind.adds and occasion.definition.id not in published
    return {
        "occasion": occasion,
        "run": run,
        "warnings": [rebalance.ending] if rebalance and rebalance.ending else warnings,
        "idle": idle,
        "open": not idle and occasion.status not in STANDING,
        "value": f"{occasion.definition.id}:{occasion.scheduled_date}:{seen}",
    }


@committee_only
def batch(request: HttpRequest) -> HttpResponse:
    user, first, everything = signed_in(request), chosen_month(request), visible_definitions(signed_in(request))
    families = {each.family: each.family_title or each.family for each in everything}
    family = request.GET.get("family") or definition_of(FLAGSHIP).family
    if family not in families:
        raise Http404
    name = f"{families[family]}, {first:%B %Y}"
    if request.method == "POST":
        with reporting(request):
            if (step := request.POST.get("step", "")) not in batches.ROLES:
                raise InvalidInput("Choose a step.")
            batches.request_step(user, step, name, [_item(text) for text in request.POST.getlist("items")])
        return redirect(request.get_full_path())
    found = occasions(user, first, month_end(first), [each for each in everything if each.family == family])
    published = set(last_published())
    rows = [_row(each, published) for each in found if each.event.kind is not EventKind.REMOVAL]
    last_step = Job.objects.filter(kind=batches.BATCH_JOB, arguments__batch=name).order_by("pk").last()
    calculating = [each.rebalance for each in found if each.rebalance and each.status == Status.CALCULATING]
    context = {
        "name": name,
        "families": sorted(families.items(), key=lambda pair: pair[1]),
        "family": family,
        "month": first,
        "rows": rows,
        "statuses": {row["occasion"].status for row in rows if row["open"]},
        "last_step": last_step,
        "calculating": sorted(calculating, key=lambda each: each.job_id or 0),
    }
    return render(request, "desk/batch.html", context)
