"""An upload is read and previewed, perhaps answered and read again, and then imported or discarded."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import transaction

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.locks import lock_until_commit
from indexapp.marketdata import mappings, services, uploads
from indexapp.marketdata.identity import changing
from indexapp.marketdata.misreadings.mending import Files, Mending
from indexapp.marketdata.misreadings.originals import mendable
from indexapp.marketdata.models import Delivery, Import, Upload
from indexapp.marketdata.reading import preview, read_uploads
from indexapp.marketdata.trial import is_outdated, try_change, try_close
from methodologies.host import Options, listing, normal_key

PREVIEW_JOB = "marketdata.preview"
FILES_SHOWN = 40
Status = Delivery.Status
_MOVED = (
    "The stored data has changed since the preview, so nothing was imported. Check the new counts and confirm again."
)


@transaction.atomic
def upload(user: User, files: Sequence[uploads.File], options: Options | None = None) -> Delivery:
    require_role(user, Role.ANALYST, action="upload data")
    return _start(user, uploads.keep(files), options or {})


@transaction.atomic
def read_again(user: User, record: Import) -> Delivery:
    """The import's original files as a new upload, so that rows which were left out can be matched now.

    If an earlier reader read them, what it misread is taken back too.
    """
    require_role(user, Role.ANALYST, action="upload data")
    if record.change:
        raise Refused("A change of identity has no file to read again. Make it anew on the security's page.")
    originals = Upload.objects.filter(pk__in=record.job.arguments["uploads"]).defer("content").order_by("pk")
    mends = mendable().filter(pk=record.pk).first()
    return _start(user, list(originals), record.job.arguments.get("options", {}), mends)


@transaction.atomic
def change_identity(user: User, kind: str, title: str, reason: str, **terms: str | bool) -> Delivery:
    """Previews one of `changing.KINDS`. It is confirmed or discarded as an upload is."""
    require_role(user, Role.ANALYST, action="change an identity")
    if not reason.strip():
        raise InvalidInput("A change of identity needs a reason.")
    change = {"kind": kind, "terms": terms, "reason": reason.strip()}
    delivery = Delivery.objects.create(title=title, by=user, change=change)
    delivery.uploads.set(uploads.keep([(changing.FILE_NAME, json.dumps(change, indent=2).encode())]))
    audit.record(user, "data.identity_previewed", delivery, f"Previewed a change of identity. {title}.")
    return _queue(user, delivery, Status.CHECKING)


def _start(user: User, files: list[Upload], options: Options, mends: Import | None = None) -> Delivery:
    delivery = Delivery.objects.create(title=listing((file.name for file in files), most=3), by=user, mends=mends)
    delivery.uploads.set(files)
    audit.record(user, "data.uploaded", delivery, f"Uploaded {delivery.title}.")
    return _queue(user, _with_options(delivery, options), Status.CHECKING)


@transaction.atomic
def answer(user: User, delivery: Delivery, options: Options) -> Delivery:
    """Adds to the earlier answers. A blank answer takes one back."""
    require_role(user, Role.ANALYST, action="answer for an upload")
    delivery = _with_options(_open(delivery), options)
    audit.record(user, "data.answered", delivery, f"Gave answers for {delivery.title}.", options=options)
    return _queue(user, delivery, Status.CHECKING)


@transaction.atomic
def forget_mapping(user: User, delivery: Delivery, file: dict[str, Any], options: Options) -> Delivery:
    """Forgets the saved mapping with which one of its files was read, and reads them again with `options`."""
    delivery = answer(user, delivery, options)
    if not (saved := file.get("saved")):
        raise Refused(f"No saved mapping is used for {file['name']}.")
    if saved["signature"] in mappings.saved():
        mappings.forget(user, saved["signature"])
    return delivery


def _with_options(delivery: Delivery, options: Options) -> Delivery:
    for name, given in options.items():
        answers: dict[str, str] = delivery.options.get(name, {})
        given = {normal_key(key): value.strip() for key, value in given.items()}
        if any(given.get(key, answers.get(key)) != answers.get(key) for key in ("dataset", "layout")):
            # Columns were mapped to those of another dataset or layout.
            answers = {key: value for key, value in answers.items() if not key.startswith("column.")}
        delivery.options[name] = {key: value for key, value in (answers | given).items() if value}
    delivery.options = {name: answers for name, answers in delivery.options.items() if answers}
    return delivery


@transaction.atomic
def confirm(user: User, delivery: Delivery) -> Delivery:
    """Imports exactly what the preview counts. Rows that it lists as unmatched and left out stay out."""
    require_role(user, Role.ANALYST, action="import data")
    delivery = _open(delivery)
    if delivery.status != Status.READY:
        raise Refused(f"{delivery} cannot be imported as it is. Answer its questions, or upload corrected files.")
    return _queue(user, delivery, Status.IMPORTING)


@transaction.atomic
def discard(user: User, delivery: Delivery) -> Delivery:
    require_role(user, Role.ANALYST, action="discard an upload")
    delivery = _open(delivery)
    upload_ids = list(delivery.uploads.values_list("pk", flat=True))
    delivery.uploads.clear()
    uploads.discard(upload_ids)
    delivery.status, delivery.files, delivery.error, delivery.trial = Status.DISCARDED, [], "", None
    delivery.save()
    audit.record(user, "data.discarded", delivery, f"Discarded the upload of {delivery.title}.")
    return delivery


def _open(delivery: Delivery) -> Delivery:
    delivery = Delivery.objects.select_for_update().get(pk=delivery.pk)
    if not delivery.is_open:
        raise Refused(f"{delivery} is {delivery.status}, so it cannot be changed now.")
    return delivery


def _queue(user: User, delivery: Delivery, status: Delivery.Status) -> Delivery:
    delivery.status, delivery.error = status, ""
    if status == Status.CHECKING:
        delivery.trial = None
    delivery.job = enqueue(
        PREVIEW_JOB,
        f"{'Import' if status == Status.IMPORTING else 'Check'}{':' if delivery.change else ''} {delivery.title}",
        user=user,
        delivery=delivery.pk,
        source=delivery.title,
        uploads=list(delivery.uploads.order_by("pk").values_list("pk", flat=True)),
        options=delivery.options,
        warnings=[],
    )
    delivery.save()
    return delivery


@transaction.atomic
def run(job: JobContext) -> dict[str, Any]:
    """Reads the files and makes the preview. A confirmed upload whose counts are still the same is then imported."""
    delivery = Delivery.objects.get(pk=job.arguments["delivery"])
    is_due = delivery.job_id == job.id and delivery.status in (Status.CHECKING, Status.IMPORTING)
    if is_due and delivery.change:
        _run_change(job, delivery, delivery.change)
    elif is_due:
        confirmed, seen = delivery.status == Status.IMPORTING, _counts(delivery)
        if confirmed:
            lock_until_commit("import")
        # Since the last preview, the import may have been withdrawn or mended.
        delivery.mends = mendable().filter(pk=delivery.mends_id or 0).first()
        files = _compared(job, delivery.mends)
        delivery.files = [preview(outcome, found) for outcome, found in files]
        for place in set(range(len(files))) - set(shown(delivery.files)):
            delivery.files[place]["grid"] = None
        delivery.status = _status(delivery.files)
        if confirmed and delivery.status == Status.READY and _counts(delivery) == seen:
            delivery.data_import, delivery.status = services.store(job, files, mends=delivery.mends), Status.IMPORTED
        else:
            delivery.error = _MOVED if confirmed else ""
            tables = [each for _, found in files for each in found]
            delivery.trial = try_close(job, tables) if delivery.status == Status.READY else None
        delivery.save()
    return {"import": delivery.data_import_id} if delivery.data_import_id else {}


def _compared(job: JobContext, mends: Import | None) -> Files:
    upload_ids, options = job.arguments["uploads"], job.arguments["options"]
    if mends is None:
        return services.compared(job, read_uploads(job, upload_ids, options))
    mending = Mending(mends, options)
    outcomes = read_uploads(job, upload_ids, options, known=mending.known())
    return mending.completed(services.compared(job, outcomes))


def _run_change(job: JobContext, delivery: Delivery, change: dict[str, Any]) -> None:
    """It is stored only on the very data on which its effect was shown."""
    if confirmed := delivery.status == Status.IMPORTING:
        lock_until_commit("import")
    job.progress(0.1, "Working out the change")
    delivery.change, files = changing.worked_out(change)
    delivery.files = [preview(outcome, found) for outcome, found in files]
    if confirmed and delivery.change == change and delivery.trial and not is_outdated(delivery.trial):
        delivery.data_import, delivery.status = services.store(job, files, change=change), Status.IMPORTED
    else:
        delivery.status, delivery.error = Status.READY, _MOVED if confirmed else ""
        delivery.trial = try_change(job, files[0][1], delivery.change["security_ids"], delivery.change["ended"])
    delivery.save()


def shown(files: list[dict[str, Any]]) -> list[int]:
    """The places of the files that need attention most. Only these are drawn, and keep their grids."""
    return sorted(range(len(files)), key=lambda at: not files[at]["error"])[:FILES_SHOWN]


def _counts(delivery: Delivery) -> list[Any]:
    return [file["counts"] for file in delivery.files]


def _status(files: list[dict[str, Any]]) -> Delivery.Status:
    if any(file["error"] and not file["needs_answers"] for file in files):
        return Status.REFUSED
    return Status.QUESTIONS if any(file["error"] for file in files) else Status.READY


def failed(job: Job, message: str) -> None:
    Delivery.objects.filter(job=job, data_import=None).update(status=Status.REFUSED, error=message)
