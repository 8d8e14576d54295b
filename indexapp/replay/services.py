"""Asking for a replay, an evidence pack or a comparison. None of them changes a result."""

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse

from indexapp.accounts.access import COMMITTEE, require_role
from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.downloads import download
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import Job, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.rebalances.models import Run
from indexapp.rebalances.models.rebalance import RUN_TABLES
from indexapp.replay.models import Comparison, EvidencePack, Replay

REPLAY_JOB, PACK_JOB, COMPARE_JOB = "replay.replay", "replay.pack", "replay.compare"
_UNFINISHED = (Job.Status.QUEUED, Job.Status.RUNNING)


def runs() -> QuerySet[Run]:
    """Without their large tables."""
    return Run.objects.select_related("rebalance", "by").defer(*RUN_TABLES, "summary", "rebalance__judgements")


@transaction.atomic
def request_replay(user: User | None, run: Run) -> Replay:
    """With no user it is the operator's. One that is under way is not started twice."""
    if user is not None:
        require_role(user, *COMMITTEE, action="replay a run")
    lock_until_commit(f"replay of run {run.pk}")
    if waiting := run.replays.filter(job__status__in=_UNFINISHED).first():
        return waiting
    job = enqueue(REPLAY_JOB, f"Replay run {run.pk}: {run.rebalance}", user=user)
    return Replay.objects.create(run=run, job=job)


@transaction.atomic
def request_pack(user: User, run: Run) -> EvidencePack:
    require_role(user, *COMMITTEE, action="build an evidence pack")
    lock_until_commit(f"evidence of run {run.pk}")
    if waiting := run.packs.filter(job__status__in=_UNFINISHED).first():
        return waiting
    job = enqueue(PACK_JOB, f"Evidence pack of run {run.pk}: {run.rebalance}", user=user)
    return EvidencePack.objects.create(run=run, job=job)


@transaction.atomic
def hand_over(user: User, pack: EvidencePack) -> HttpResponse:
    require_role(user, *COMMITTEE, action="download an evidence pack")
    if not pack.sha256:
        raise Refused(
            f"The pack could not be built. {pack.job.error}" if pack.job.error else "The pack is not built yet."
        )
    summary = f"Downloaded the evidence pack of run {pack.run_id}."
    audit.record(user, "evidence.downloaded", runs().get(pk=pack.run_id).rebalance, summary, sha256=pack.sha256)
    response = download(pack.filename, bytes(pack.content))
    response["Content-Type"] = "application/zip"
    return response


@transaction.atomic
def request_comparison(user: User, before: Run, after: Run) -> Comparison:
    """Two runs of one index go in the order of time. Runs never change, so a comparison is made once."""
    require_role(user, *COMMITTEE, action="compare runs")
    if before.pk == after.pk:
        raise InvalidInput("Choose two different runs.")
    if before.rebalance.index_id == after.rebalance.index_id:
        before, after = sorted((before, after), key=lambda run: (run.rebalance.scheduled_date, run.pk))
    lock_until_commit(f"comparison of runs {before.pk} and {after.pk}")
    if made := Comparison.objects.filter(before=before, after=after).exclude(job__status=Job.Status.FAILED).first():
        return made
    job = enqueue(COMPARE_JOB, f"Compare runs {before.pk} and {after.pk}", user=user)
    return Comparison.objects.create(before=before, after=after, job=job)
