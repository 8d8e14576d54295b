"""Importing files: all of them, or nothing."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd
from django.db import transaction

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.turns import take_turn
from indexapp.marketdata.models import Import, ImportFile, Upload
from indexapp.marketdata.models.securities import Security
from indexapp.marketdata.signals import imported
from indexapp.marketdata.storage import write_rows
from methodologies import DataError
from methodologies.data import Table, dataset_of, market_files, read_bytes, read_dataset, require_known
from methodologies.phrases import counted, listing

IMPORT_JOB = "marketdata.import"
_INTRADAY = {"option_quotes", "rates"}


def files_at(paths: Iterable[Path]) -> tuple[list[tuple[str, bytes]], list[str]]:
    """The name and content of each file and of each market folder's files, and warnings about what was passed over."""
    found: list[Path] = []
    warnings: list[str] = []
    for path in paths:
        files, remarks = market_files(path) if path.is_dir() else ({"": path}, [])
        found += files.values()
        warnings += remarks
    return [(path.name, read_bytes(path)) for path in found], warnings


@transaction.atomic
def queue_import(
    user: User | None, title: str, files: Sequence[tuple[str, bytes]], warnings: Sequence[str] = ()
) -> Job:
    """Where two of the files hold the same record, the later one stands."""
    if twice := [name for name, count in Counter(name for name, _ in files).items() if count > 1]:
        raise InvalidInput(f"Two files are named {twice[0]}. Rename one, or import them one after the other.")
    for name, _ in files:
        dataset_of(name)
    uploads = [
        Upload.objects.create(name=name, content=content, sha256=hashlib.sha256(content).hexdigest()).pk
        for name, content in files
    ]
    return enqueue(IMPORT_JOB, f"Import {title}", user=user, source=title, uploads=uploads, warnings=list(warnings))


def run_import(job: JobContext) -> Import:
    if done := Import.objects.filter(job_id=job.id).first():
        return done
    tables = _read_all(job)
    with transaction.atomic():
        # One at a time, so that imports commit in the order of their ids.
        take_turn("import")
        warnings = [*job.arguments["warnings"], *(warning for table in tables.values() for warning in table.warnings)]
        warnings += _check_securities(list(tables.values()))
        intraday = {table.dataset.name for table in tables.values()} <= _INTRADAY
        record = Import.objects.create(
            title=job.arguments["source"], by=job.user, job_id=job.id, warnings=warnings, intraday=intraday
        )
        for place, (upload_id, table) in enumerate(tables.items()):
            job.progress(0.5 + place / len(tables) / 2, f"Storing {table.source}")
            write_rows(_describe(record, upload_id, table), table)
        rows = {table.source: len(table.rows) for table in tables.values()}
        summary = f"Imported {counted(sum(rows.values()), 'row')} from {listing(rows, most=4)}."
        audit.record(job.user, "data.imported", record, summary, rows=rows)
        imported.send(Import, data_import=record)
    return record


def discard_uploads(job: Job, message: str) -> None:
    Upload.objects.filter(pk__in=job.arguments["uploads"]).delete()
    audit.record(job.requested_by, "data.refused", job, f"Refused an import. {message}")


def _read_all(job: JobContext) -> dict[int, Table]:
    """Every file is read before any error is raised, so that one attempt reports them all."""
    tables, errors = {}, []
    upload_ids = job.arguments["uploads"]
    for place, upload_id in enumerate(upload_ids):
        upload = Upload.objects.get(pk=upload_id)
        job.progress(place / len(upload_ids) / 2, f"Checking {upload.name}")
        try:
            tables[upload_id] = read_dataset(upload.name, bytes(upload.content))
        except DataError as error:
            errors.append(str(error))
    if errors:
        raise DataError("\n".join(errors))
    return tables


def _check_securities(tables: Sequence[Table]) -> list[str]:
    """A universe cannot list an unknown security. Other rows about one are kept, with a warning."""
    if not any("security_id" in table.rows for table in tables):
        return []
    ids = set(Security.objects.values_list("security_id", flat=True))
    ids.update(*(table.rows["security_id"] for table in tables if table.dataset.name == "securities"))
    known, warnings = pd.Index(sorted(ids), dtype="str"), []
    for table in tables:
        if "security_id" in table.rows:
            try:
                require_known(table.rows, known)
            except DataError as error:
                if table.dataset.name == "memberships":
                    raise
                warnings.append(f"{error} Such rows are kept, and count once the security is imported.")
    return warnings


def _describe(record: Import, upload_id: int, table: Table) -> ImportFile:
    dates = table.rows[table.dataset.dated_by].dropna()
    return ImportFile.objects.create(
        data_import=record,
        upload_id=upload_id,
        name=table.source,
        dataset=table.dataset.name,
        rows=len(table.rows),
        first_date=dates.min().date() if len(dates) else None,
        last_date=dates.max().date() if len(dates) else None,
    )
