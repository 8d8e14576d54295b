"""One day of one index: what holds it and the way out, its movers, and every check."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.accounts.models import User
from indexapp.closes import daily
from indexapp.closes.gate import Report
from indexapp.closes.models import Correction, DayReport, FileCorrection, Hold
from indexapp.closes.releases import ReleaseProposal
from indexapp.closes.ways_out import ways_out
from indexapp.core.fields import DateField
from indexapp.core.models import Job
from indexapp.core.pages import cleaned, reporting
from indexapp.indices.catalogue import visible_definition
from indexapp.indices.models import LiveIndex
from indexapp.indices.published import closes
from indexapp.marketdata.snapshots import current_imports
from indexapp.signing.services import refusal


class ReleaseForm(forms.Form):
    """Names one hold by its index, day and sentences."""

    index_id = forms.CharField()
    day = DateField()
    failed_check = forms.CharField()
    reason = forms.CharField()


class HoldsForm(forms.Form):
    holds = forms.ModelMultipleChoiceField(
        Hold.objects.all(), label="Indices", error_messages={"required": "Choose at least one."}
    )
    reason = forms.CharField(label="Reason")


@committee_only
def day_page(request: HttpRequest, index_id: str, day: date) -> HttpResponse:
    user = signed_in(request)
    definition = visible_definition(user, index_id)
    state = LiveIndex.objects.defer("parent", "composition", "events").filter(index_id=index_id).first()
    close = closes(index_id).filter(date=day).first()
    hold = Hold.objects.filter(index_id=index_id, date=day).order_by("pk").last()
    is_stopped = bool(state and state.stop_reason and state.stopped_on == day)
    if close is None and hold is None and not is_stopped:
        raise Http404(f"The {definition.name} has no close for {day}.")
    published = bool(close and close.levels)
    is_current = hold and hold.status != Hold.Status.ENDED and (close is None or hold.found_at > close.published_at)
    waiting = hold if is_current and not published else None
    stored = DayReport.objects.filter(index_id=index_id, date=day).first() if published else waiting
    report = Report.recorded(stored.report) if stored else None
    job = Job.objects.filter(kind=daily.CLOSE_JOB, finished_at=None).defer("log").order_by("pk").first()
    corrections = Correction.objects.filter(index_id=index_id, status=Correction.Status.OPEN, first_day__lte=day)
    correction = corrections.select_related("case").defer("changes", "definition").first()
    files = FileCorrection.objects.filter(index_id=index_id, status=Correction.Status.OPEN).select_related("case")
    on_files = files.filter(holds_from__lte=day) if is_stopped else files.filter(day=day, rebalance=None)
    bearing = correction if correction and (is_stopped or day <= correction.last_day) else on_files.first()
    context = {
        "index": definition,
        "day": day,
        "state": "published" if published else "held" if is_stopped else "retracted" if close else "waiting",
        "close": close,
        "levels": close.levels.get(definition.currency) if close else None,
        "report": report,
        "stop_reason": state.stop_reason if state and is_stopped else "",
        "hold": waiting,
        "job": job if is_stopped or not published else None,
        "correction": bearing,
        "ways": ways_out(definition, day, report) if is_stopped and (report or not on_files.exists()) else [],
    }
    if waiting and waiting.status == Hold.Status.OPEN:
        context |= _release_context(user, waiting)
    return render(request, "closes/day.html", context)


def _release_context(user: User, hold: Hold) -> dict[str, Any]:
    """Other indices that share a cause are offered too, and ticked unless something else holds them as well."""
    current = current_imports()
    related = Hold.objects.filter(status=Hold.Status.OPEN, causes__overlap=hold.causes).exclude(pk=hold.pk)
    own, *others = (ReleaseProposal(each, current) for each in (hold, *related.order_by("index_id")))
    why_not = refusal(user, own) if user.is_approver else own.why_stale()
    offered = [own, *(each for each in others if not refusal(user, each))] if user.is_approver and not why_not else []
    return {
        "proposal": own,
        "others": others,
        "why_not": why_not,
        "offered": [(each, set(each.hold.causes) <= set(hold.causes)) for each in offered],
    }


@require_POST
@committee_only
def release(request: HttpRequest) -> HttpResponse:
    user, back = signed_in(request), request.POST.get("hold", "")
    with reporting(request):
        if "failed_check" in request.POST:
            sent = cleaned(ReleaseForm(request.POST))
            daily.release(user, **sent)
            complete = not Hold.objects.filter(index_id=sent["index_id"], status=Hold.Status.OPEN).exists()
        else:
            sent = cleaned(HoldsForm(request.POST))
            chosen = [hold.pk for hold in sent["holds"]]
            complete = daily.release_holds(user, chosen, sent["reason"], request.POST.getlist("shown"))
        done = (
            "Released. The close is running again."
            if complete
            else "Your approval is recorded. It needs another approver."
        )
        messages.success(request, done)
    return redirect((back.isdecimal() and Hold.objects.filter(pk=back).first()) or "close")
