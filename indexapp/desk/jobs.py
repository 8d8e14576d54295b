"""What the workers are doing and have done."""

from dataclasses import replace
from functools import partial
from typing import Any

from django.db.models import Case, F, QuerySet, TextField, Value, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indexapp.accounts.access import committee_only
from indexapp.core.jobs.locks import worker_is_alive
from indexapp.core.models import Job, Queue
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.desk.audit_checks import VERIFY_JOB
from indexapp.desk.batch_outcome import outcome_of
from indexapp.desk.batches import BATCH_JOB
from indexapp.desk.names import index_names, with_index_names

JOBS = Table(
    "jobs",
    ("job", "jobs"),
    (
        Column("id", "No."),
        Column(
            "title", "Job", search=True, below="error", wide=True, link=lambda row: reverse("job", args=[row["id"]])
        ),
        Column("state", "Status", cells.badge),
        Column("requested_by__username", "Asked for by", search=True),
        Column("created_at", "Queued (UTC)", cells.moment),
        Column("finished_at", "Finished (UTC)", cells.moment),
    ),
    sort="-id",
    filters=(Filter("status", "Status", cells.words),),
)


def _with_state() -> QuerySet[Any]:
    """A job that ran to its end is not shown as a success if it reports something else."""
    return Job.objects.annotate(
        state=Case(
            When(kind=BATCH_JOB, outcome__refusals__0__isnull=False, then=Value("incomplete")),
            When(kind=VERIFY_JOB, outcome__problem_count__gt=0, then=Value("chain broken")),
            default=F("status"),
            output_field=TextField(),
        )
    )


@committee_only
def jobs(request: HttpRequest) -> HttpResponse:
    named = partial(with_index_names, indices=index_names())
    columns = tuple(replace(each, show=named) if each.key == "title" else each for each in JOBS.columns)
    return render_table(request, "desk/jobs.html", {}, replace(JOBS, columns=columns), _with_state())


@committee_only
def job(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_with_state(), pk=pk)
    context = {
        "job": found,
        "title": with_index_names(found.title, index_names()),
        "outcome": outcome_of(found) if found.kind == BATCH_JOB and found.status == Job.Status.SUCCEEDED else None,
    }
    return render(request, "desk/job.html", context)


@committee_only
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    """A progress bar that asks again by itself, and reloads its page when the job ends."""
    found = get_object_or_404(Job, pk=pk)
    response = render(request, "parts/progress.html", {"job": found, "no_worker": not worker_is_alive(found.queue)})
    if found.is_finished:
        response["HX-Refresh"] = "true"
    return response


@committee_only
def activity(request: HttpRequest) -> HttpResponse:
    """The strip under the menu that shows long work in the background."""
    unfinished = Job.objects.filter(
        queue__in=[Queue.BACKGROUND, Queue.CLOSE], status__in=[Job.Status.RUNNING, Job.Status.QUEUED]
    )
    pending = list(unfinished.defer("log").order_by("-status", "pk"))
    return render(request, "parts/activity.html", {"job": pending[0] if pending else None, "waiting": len(pending) - 1})
