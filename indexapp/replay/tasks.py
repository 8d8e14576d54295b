from typing import Any

from indexapp.core.jobs import JobContext, handler
from indexapp.replay import causes, evidence, replaying, services


@handler(services.REPLAY_JOB)
def replay(job: JobContext) -> dict[str, Any]:
    return {"finding": replaying.replay(job).finding}


@handler(services.PACK_JOB)
def build_pack(job: JobContext) -> dict[str, Any]:
    return {"sha256": evidence.build(job).sha256}


@handler(services.COMPARE_JOB)
def compare(job: JobContext) -> None:
    causes.compare(job)
