"""A family's events of one month, to run, review and approve together."""

import re
from collections import Counter
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from indexapp.accounts.access import committee_only, require_role, signed_in
from indexapp.core.errors import InvalidInput
from indexapp.core.models import Job
from indexapp.core.pages import reporting
from indexapp.desk import batches
from indexapp.desk.batch_confirmation import confirmation, run_warnings
from indexapp.desk.batch_outcome import first_line, outcome_of
from indexapp.desk.months import chosen_month, month_end
from indexapp.desk.names import with_index_names
from indexapp.desk.timetable import Occasion, occasions
from indexapp.indices.catalogue import FLAGSHIP, definition_of, visible_definitions
from indexapp.rebalances.models import STANDING, Status
from indexapp.rebalances.published import last_published
from methodologies import EventKind
from methodologies.host import counted

_ITEM = re.compile(
    r"(?P<index>[a-z0-9-]+):(?P<date>\d{4}-\d\d-\d\d):(?P<rebalance>\d{0,15}):(?P<result_hash>[0-9a-f]*)"
)
_MEANINGS = {
    "approve": "Each approval is for exactly the result listed. If a recalculation changes one, its approval is void.",
    "publish": "Entitled clients can download the files at once. A published file cannot be changed or taken back.",
}


def _item(text: str) -> dict[str, Any]:
    if not (found := _ITEM.fullmatch(text)):
        raise InvalidInput("The form is not as the page made it. Load the page again.")
    return {**found.groupdict(), "rebalance": int(found["rebalance"]) if found["rebalance"] else None}


def _row(occasion: Occasion, published: set[str], indices: dict[str, str]) -> dict[str, Any]:
    rebalance = occasion.rebalance
    run = rebalance.run if rebalance and rebalance.status != Status.CALCULATING else None
    warnings = []
    if rebalance and run:
        warnings += run_warnings(rebalance)
        warnings += [f"Exception: {each['wording']}" for each in run.summary["exceptions"]]
        warnings += [rebalance.check_finding] if rebalance.check_finding and rebalance.status not in STANDING else []
    seen = f"{rebalance.pk if rebalance else ''}:{run.result_hash if run else ''}"
    idle = rebalance is None and not occasion.event.kind.adds and occasion.definition.id not in published
    return {
        "occasion": occasion,
        "run": run,
        "warnings": [with_index_names(first_line(rebalance.ending), indices)]
        if rebalance and rebalance.ending
        else warnings,
        "idle": idle,
        "open": not idle and occasion.status not in STANDING,
        "value": f"{occasion.definition.id}:{occasion.scheduled_date}:{seen}",
    }


def _confirm(request: HttpRequest, step: str) -> HttpResponse:
    """The dialog for the ticked rows. It changes nothing; its own form takes the step."""
    user = signed_in(request)
    require_role(user, batches.ROLES[step], action=f"{step} a batch")
    ticked = [text for text in dict.fromkeys(request.POST.getlist("items")) if _ITEM.fullmatch(text)]
    found = confirmation(user, step, list(map(_item, ticked)))
    verb = f"{step.capitalize()} {counted(len(found.items), 'rebalance')}"
    context = {
        **vars(found),
        "items": [text for text in ticked if _item(text) in found.items],
        "step": step,
        "id": "confirm-batch",
        "action": request.get_full_path(),
        "title": f"{verb}?",
        "verb": verb,
        "meaning": _MEANINGS[step],
        "asks": "Comment (optional)" if step == "approve" else "",
    }
    return render(request, "desk/batch_confirmation.html" if found.items else "desk/batch_nothing.html", context)


def _request_step(request: HttpRequest, name: str) -> None:
    sent = request.POST
    if (step := sent.get("step", "")) not in batches.ROLES:
        raise InvalidInput("Choose a step.")
    items = [_item(text) for text in dict.fromkeys(sent.getlist("items"))]
    comment = sent.get("comment", "").strip()
    batches.request_step(signed_in(request), step, name, items, shown=sent.getlist("shown"), comment=comment)


@committee_only
def batch(request: HttpRequest) -> HttpResponse:
    """`index` keeps one index's events."""
    user, first, everything = signed_in(request), chosen_month(request), visible_definitions(signed_in(request))
    families = {each.family: each.family_title or each.family for each in everything}
    family, index_id = request.GET.get("family") or definition_of(FLAGSHIP).family, request.GET.get("index", "")
    chosen = [each for each in everything if each.family == family and index_id in ("", each.id)]
    if not chosen:
        raise Http404
    name = f"{chosen[0].name if index_id else families[family]}, {first:%B %Y}"
    if request.method == "POST":
        if (step := request.POST.get("confirm", "")) in _MEANINGS:
            return _confirm(request, step)
        with reporting(request):
            _request_step(request, name)
        return redirect(request.get_full_path())
    found = occasions(user, first, month_end(first), chosen)
    published, indices = set(last_published()), {each.id: each.name for each in everything}
    rows = [_row(each, published, indices) for each in found if each.event.kind is not EventKind.REMOVAL]
    steps = Job.objects.filter(kind=batches.BATCH_JOB, arguments__batch=name).select_related("requested_by")
    last_step = steps.order_by("pk").last()
    calculating = [each.rebalance for each in found if each.rebalance and each.status == Status.CALCULATING]
    context = {
        "name": name,
        "families": sorted(families.items(), key=lambda pair: pair[1]),
        "family": family,
        "one_index": bool(index_id),
        "month": first,
        "rows": rows,
        "statuses": {row["occasion"].status for row in rows if row["open"]},
        "status_counts": Counter(row["occasion"].status for row in rows).most_common(),
        "warned": sum(bool(row["run"] and row["warnings"]) for row in rows),
        "last_step": last_step,
        "outcome": outcome_of(last_step) if last_step and last_step.is_finished else None,
        "calculating": sorted(calculating, key=lambda each: each.job_id or 0),
    }
    return render(request, "desk/batch.html", context)
