"""What the workers are doing and have done."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indexapp.accounts.access import committee_only
from indexapp.core.jobs.locks import worker_is_alive
from indexapp.core.models import Job, Queue
from indexapp.core.tables import Column, Filter, Table, cells, render_table

JOBS = Table(
    "jobs",
    ("job", "jobs"),
    (
        Column("id", "No."),
        Column(
            "title", "Job", search=True, below="error", wide=True, link=lambda row: reverse("job", args=[row["id"]])
        ),
        Column("status", "Status", cells.badge),
        Column("requested_by__username", "Asked for by", search=True),
        Column("created_at", "Queued (UTC)", cells.moment),
        Column("finished_at", "Finished (UTC)", cells.moment),
    ),
    sort="-id",
    filters=(Filter("status", "Status", cells.words),),
)


@committee_only
def jobs(request: HttpRequest) -> HttpResponse:
    return render_table(request, "desk/jobs.html", {}, JOBS, Job.objects.all())


@committee_only
def job(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "desk/job.html", {"job": get_object_or_404(Job, pk=pk)})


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
