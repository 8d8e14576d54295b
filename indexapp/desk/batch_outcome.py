"""What became of a batch's step, in a sentence."""

from dataclasses import dataclass

from indexapp.core.models import Job
from indexapp.desk.batches import STEPS
from indexapp.desk.names import index_names, with_index_names
from indexapp.rebalances.models import Rebalance, Status
from methodologies.host import counted, listing


@dataclass(frozen=True)
class Outcome:
    """`level` is `success` only if the step did all that was asked. `causes` pairs each with the indices it stopped."""

    level: str
    text: str
    causes: list[tuple[str, str]]


def outcome_of(job: Job) -> Outcome:
    """The job only starts calculations, so their outcome is read from the rebalances as they now stand."""
    step, asked = job.arguments["step"], len(job.arguments["items"])
    if job.status == Job.Status.FAILED:
        return Outcome("error", f"The step stopped before its end. {job.error}", [])
    if step == "run" and "started" not in job.outcome:
        # An earlier release did not record which.
        return Outcome("note", f"{counted(job.outcome['done'], 'calculation was', 'calculations were')} started.", [])
    refusals, short = job.outcome["refusals"], job.outcome.get("short_of_quorum", 0)
    started = Rebalance.objects.filter(pk__in=job.outcome.get("started", ())).order_by("index_name")
    # One that failed has no run, even if it has been withdrawn since.
    ended = started.exclude(status=Status.CALCULATING)
    stopped = [
        (name, first_line(ending)) for name, ending in ended.filter(run=None).values_list("index_name", "ending")
    ]
    failed, running = len(stopped), started.filter(status=Status.CALCULATING).count()
    done = job.outcome["done"] - failed - running - short
    parts = [f"{done:,} of {asked:,} {STEPS[step].done}"]
    warned = ended.filter(run__summary__notices__contains=[{"level": "warning"}]).count()
    parts += [f"{warned:,} with warnings"] if warned else []
    parts += [f"{short:,} signed and waiting for another approver"] if short else []
    parts += [f"{running:,} still calculating"] if running else []
    parts += [f"{failed:,} failed"] if failed else []
    parts += [f"{len(refusals):,} refused"] if refusals else []
    stopped += [(name, cause) for name, _, cause in (each.partition(": ") for each in refusals)]
    if stopped or warned:
        level = "error" if len(stopped) == asked else "warning"
    else:
        level = "success" if done == asked else "note"
    return Outcome(level, f"{'; '.join(parts)}.", _by_cause(stopped))


def first_line(ending: str) -> str:
    """The rebalance's own page has the rest."""
    return ending.partition("\n")[0]


def _by_cause(stopped: list[tuple[str, str]]) -> list[tuple[str, str]]:
    names: dict[str, list[str]] = {}
    for name, cause in stopped:
        names.setdefault(cause, []).append(name)
    indices = index_names()
    return [(listing(each, most=4), with_index_names(cause, indices)) for cause, each in names.items()]
