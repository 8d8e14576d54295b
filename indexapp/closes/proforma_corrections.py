"""Published pro-formas that withdrawn or corrected data no longer bears out. Only a new rebalance can replace one."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Max, Q, QuerySet

from indexapp.accounts.models import User
from indexapp.closes.bringers import DAILY_DATASETS
from indexapp.closes.models import ProformaCorrection
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.jobs import JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.core.models import Queue
from indexapp.corrections import causes
from indexapp.corrections.parts import Part
from indexapp.corrections.services import supersede
from indexapp.marketdata.changes import Change
from indexapp.marketdata.models import INTRADAY, Import, ImportFile
from indexapp.marketdata.snapshots import current_imports
from indexapp.rebalances.differences import worded_changes
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import STANDING, Rebalance, Run, Status
from indexapp.signing.proposal import Term, digest_of
from methodologies import EventKind, MethodologyError
from methodologies.host import reach

REVIEW_JOB = "closes.proformas"
_OPEN = ProformaCorrection.Status.OPEN
_LEAST_MOVE = 1e-6


class ProformaPart(Part):
    model = ProformaCorrection
    record: ProformaCorrection
    verb = ""

    @property
    def summary(self) -> str:
        return f"{self.record.difference} To replace it, prepare that rebalance again; to let it stand, decline."

    @property
    def address(self) -> str:
        return Rebalance(pk=self.record.rebalance_id).get_absolute_url()

    @property
    def digest(self) -> str:
        return digest_of(self.record.rebalance_id, self.record.difference)

    def changes(self) -> Iterator[Term]:
        yield Term("Pro-forma", self.record.difference)

    def carry_out(self, user: User) -> None:
        raise Refused(self.summary)


def queue_review(record: Import) -> None:
    """If the import or its withdrawal reaches back to a pro-forma's data, or could end an open correction."""
    change = Change(record, hasattr(record, "withdrawal"))
    if _touched(change) or _open().exists():
        arguments: dict[str, Any] = {"data_import": record.pk, "withdrawn": change.withdrawn}
        enqueue(REVIEW_JOB, "Check the published pro-formas against changed data", queue=Queue.BACKGROUND, **arguments)


def _open() -> QuerySet[ProformaCorrection]:
    return ProformaCorrection.objects.filter(status=_OPEN)


def end_replaced() -> None:
    for record in _open().exclude(rebalance__status__in=STANDING):
        supersede(record, "A new rebalance has replaced the pro-forma.")


def review(job: JobContext) -> None:
    change = Change(Import.objects.get(pk=job.arguments["data_import"]), job.arguments["withdrawn"])
    rebalances = _touched(change)
    waiting = [record.rebalance for record in _open().select_related("rebalance")]
    for place, rebalance in enumerate(unique := list(dict.fromkeys([*rebalances, *waiting]))):
        job.progress(place / len(unique), str(rebalance))
        _review(rebalance, change, is_touched=rebalance in rebalances)


def _touched(change: Change) -> list[Rebalance]:
    """Those still to take effect, and each index's latest in effect, whose weights it holds today."""
    full = Rebalance.objects.exclude(kind=EventKind.REMOVAL.value)
    latest = full.filter(status=Status.EFFECTIVE).values("index_id").annotate(day=Max("effective_date"))
    wanted = Q(
        Q(status=Status.PUBLISHED),
        *(Q(index_id=each["index_id"], effective_date=each["day"]) for each in latest),
        _connector=Q.OR,
    )
    saw = Q(run__import_ids__contains=[change.record.pk])
    files = change.record.files.exclude(dataset__in=["second_prices", *INTRADAY])
    first = min((_reaches_back_to(file, withdrawn=change.withdrawn) for file in files), default=date.max)
    standing = full.filter(wanted, saw if change.withdrawn else ~saw, status__in=STANDING, price_date__gte=first)
    return list(standing.order_by("pk"))


def _reaches_back_to(file: ImportFile, *, withdrawn: bool) -> date:
    """A daily delivery that repeats earlier days unchanged brings only its last."""
    if withdrawn or file.changed or (file.new and not (file.unchanged and file.dataset in DAILY_DATASETS)):
        return file.first_date or date.min
    return (file.last_date or date.min) if file.new else date.max


@transaction.atomic
def _review(rebalance: Rebalance, change: Change, *, is_touched: bool) -> None:
    lock_until_commit(f"correction of rebalance {rebalance.pk}")
    difference = _difference(rebalance, Run.objects.get(pk=rebalance.run_id or 0))
    own = ProformaCorrection.objects.filter(rebalance=rebalance)
    earlier = own.filter(status=_OPEN).select_for_update().first()
    if earlier and earlier.difference == difference:
        return
    if earlier:
        supersede(earlier)
    declined = own.filter(status=ProformaCorrection.Status.DECLINED, difference=difference).exists()
    if difference and not declined and Rebalance.objects.filter(pk=rebalance.pk, status__in=STANDING).exists():
        why = [*(earlier.case.causes if earlier else ()), *([causes.of_change(change)] if is_touched else ())]
        case = causes.case_for(causes.without_undone(why))
        record = own.create(case=case, index_id=rebalance.index_id, rebalance=rebalance, difference=difference)
        audit.record(None, "correction.found", record, f"{difference} {case.cause}")


def _difference(rebalance: Rebalance, run: Run) -> str:
    """With everything but the data as it was. What corrected rules alone would change leaves it standing."""
    inputs = Inputs.of_run(run)
    found = _outcome(rebalance, run, replace(inputs, import_ids=current_imports()))
    if not found or not reach.of_results(inputs.definition, run.engine_corrections):
        return found
    if (by_rules := _outcome(rebalance, run, inputs)) == found:
        return ""
    return f"{found} Part of that comes from corrections of the rules, which its replay names." if by_rules else found


def _outcome(rebalance: Rebalance, run: Run, inputs: Inputs) -> str:
    which = f"The published {rebalance.get_kind_display()} of {rebalance.effective_date}"
    try:
        after = inputs.calculate().result.constituents
    except (MethodologyError, Refused) as error:
        return f"{which} can no longer be calculated. {error}"
    changes = worded_changes(run.constituents(), after, _LEAST_MOVE)
    return f"{which} would come out differently: {changes}." if changes else ""
