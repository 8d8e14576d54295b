"""Building a run's evidence pack: the engine's files, and the committee's record beside them."""

import hashlib
from typing import Any

from django.db import transaction
from django.db.models import F

from indexapp.core import audit, audit_chain
from indexapp.core.jobs import JobContext
from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.snapshots import market_of
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import CommitteeException, Run
from indexapp.replay.models import EvidencePack
from methodologies.host import json_file, pack_files, zipped

_README = """Evidence for run {run.pk}: {run.rebalance}
Result hash: {run.result_hash}

To calculate the result again, with no database:  python -m methodologies replay {filename}
To check the files after unpacking them:           sha256sum --check SHA256SUMS

result.csv has each security's status and weight, and verdicts.csv what each rule found.
record/ has the committee's approvals, exceptions and audit events, and the imports behind the data.
The pack holds the committee's reasons and its providers' data. It is not meant for clients.
"""


def build(job: JobContext) -> EvidencePack:
    pack = EvidencePack.objects.get(job_id=job.id)
    if pack.sha256:
        return pack
    run = pack.run
    job.progress(0.1, "Extracting the data and checking that it gives the result")
    inputs = Inputs.of_run(run)
    market, record = market_of(inputs.import_ids), run.as_record()
    files = pack_files(inputs.case(market), market, record.lines, record.hash, record.engine, record.verdicts)
    job.progress(0.9, "Adding the committee's record")
    files |= {f"record/{name}.json": json_file(value) for name, value in _record(run).items()}
    files["README.txt"] = _README.format(run=run, filename=pack.filename).encode()
    pack.content = content = zipped(files)
    pack.sha256, pack.size = hashlib.sha256(content).hexdigest(), len(content)
    with transaction.atomic():
        pack.save()
        summary = f"Built an evidence pack of run {run.pk}."
        audit.record(job.user, "evidence.built", run.rebalance, summary, run=run.pk, sha256=pack.sha256)
    return pack


def _record(run: Run) -> dict[str, Any]:
    rebalance = run.rebalance
    approvals = rebalance.approvals.values(
        "at", "comment", "round", "terms", result_hash=F("digest"), by=F("approver__username")
    )
    exceptions = rebalance.exceptions.exclude(state=CommitteeException.State.PREVIEW).order_by("pk")
    events = audit.history(rebalance).values(
        *("id", "at", "actor_name", "action", "summary", "details"), position=F("link__position"), hash=F("link__hash")
    )
    imported = ImportFile.objects.filter(data_import__in=run.import_ids).order_by("pk")
    return {
        "run": {
            "run": run.pk,
            "at": run.at,
            "by": run.by.username if run.by else audit.SYSTEM,
            "rebalance": rebalance.pk,
            "status": rebalance.status,
            "is_current_run": rebalance.run_id == run.pk,
            "published_at": rebalance.published_at,
            "holdings_from_runs": run.earlier_run_ids,
            "rests_on": run.rests_on,
        },
        "approvals": [
            {
                **each,
                "covers_this_result": each["result_hash"] == run.result_hash,
                "void": each["round"] != rebalance.round,
            }
            for each in approvals
        ],
        "exceptions": list(exceptions.values("at", "kind", "wording", "reason", "state", made_by=F("by__username"))),
        "audit": {"events": list(events), "head": audit_chain.head()},
        "imports": list(
            imported.values("data_import", "name", "rows", at=F("data_import__at"), sha256=F("upload__sha256"))
        ),
    }
