"""Importing files: all of them, or nothing."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from django.db import transaction
from django.utils import timezone

from indexapp.accounts.models import User
from indexapp.core import audit
from indexapp.core.jobs import Job, JobContext, enqueue
from indexapp.core.jobs.context import storable
from indexapp.core.locks import lock_until_commit
from indexapp.marketdata import uploads
from indexapp.marketdata.comparing import CHANGED, NEW, UNCHANGED, Comparison, compare
from indexapp.marketdata.dating import date_warnings
from indexapp.marketdata.identity.following import created_by, current_moves
from indexapp.marketdata.models import INTRADAY, Import, ImportFile, Upload
from indexapp.marketdata.reading import READING_SHARE, by_file, read_uploads
from indexapp.marketdata.schemas import schema_of
from indexapp.marketdata.signals import imported
from indexapp.marketdata.snapshots import current_files
from indexapp.marketdata.storage import write_cancellations, write_repeats, write_rows
from indexapp.marketdata.withdrawing import withdraw as withdraw
from methodologies import DataError
from methodologies.host import FileOutcome, Options, counted, listing, read_bytes, survey

IMPORT_JOB = "marketdata.import"


def files_at(paths: Iterable[Path]) -> tuple[list[tuple[str, bytes]], list[str], dict[str, dict[str, str]]]:
    """The name and content of each file and of each market folder's files, warnings, and the folders' options."""
    found: list[Path] = []
    warnings: list[str] = []
    options: dict[str, dict[str, str]] = {}
    for path in paths:
        folder = survey(path) if path.is_dir() else None
        found += folder.paths if folder else [path]
        warnings += folder.warnings if folder else []
        options |= folder.options if folder else {}
    return [(path.name, read_bytes(path)) for path in found], warnings, options


@transaction.atomic
def queue_import(
    user: User | None,
    title: str,
    files: Sequence[uploads.File],
    warnings: Sequence[str] = (),
    options: Options | None = None,
) -> Job:
    """Import with no preview, so any open question is a refusal. Of two files with one record, the later stands."""
    kept = [upload.pk for upload in uploads.keep(files)]
    return enqueue(
        IMPORT_JOB,
        f"Import {title}",
        user=user,
        source=title,
        uploads=kept,
        warnings=list(warnings),
        options=options or {},
    )


@transaction.atomic
def run_import(job: JobContext, *, signed: bool = False) -> Import:
    # One at a time, so that each is matched against all before it, and imports commit in the order of their ids.
    lock_until_commit("import")
    if done := Import.objects.filter(job_id=job.id).first():
        return done
    outcomes = read_uploads(job, job.arguments["uploads"], job.arguments.get("options", {}), signed=signed)
    if refusals := [text for outcome in outcomes if (text := outcome.refusal())]:
        raise DataError("\n".join(refusals))
    return store(job, compared(job, outcomes))


def compared(job: JobContext, outcomes: Sequence[FileOutcome]) -> list[tuple[FileOutcome, list[Comparison]]]:
    job.progress(READING_SHARE, "Comparing with the stored data")
    return by_file(outcomes, compare([table for outcome in outcomes for table in outcome.tables]))


def store(job: JobContext, files: Sequence[tuple[FileOutcome, list[Comparison]]], **fields: Any) -> Import:
    """Call it in the transaction that made the comparisons, with the lock held. `fields` are the import's."""
    tables = [(outcome, each) for outcome, found in files for each in found]
    warnings = [*job.arguments["warnings"], *(text for outcome, _ in files for text in outcome.reading.warnings)]
    warnings += [
        f"{each.table.source}: a later file replaces {counted(count, 'row')} of {each.table.dataset.name}."
        for outcome, each in tables
        if (count := int((~each.stands).sum())) and each.table.dataset.name != "securities"
    ]
    warnings += [text for _, each in tables for text in date_warnings(each.table, timezone.localdate())]
    moves = current_moves()
    for _, each in tables:
        each.builds_on |= created_by(each.table, moves)
    record = Import.objects.create(
        title=job.arguments["source"],
        by=job.user,
        job_id=job.id,
        warnings=list(map(storable, warnings)),
        intraday=bool(tables) and {each.table.dataset.name for _, each in tables} <= set(INTRADAY),
        # Even with nothing new, mending an import changes the findings.
        idle=not fields.get("mends") and not any(each.has_news or _is_first(each) for _, each in tables),
        aliases={key: chosen for outcome, _ in files for key, chosen in outcome.resolutions.items()},
        mappings={outcome.signature: outcome.mapping for outcome, _ in files if outcome.saves},
        **fields,
    )
    upload_ids = dict(Upload.objects.filter(pk__in=job.arguments["uploads"]).values_list("name", "pk"))
    rows: dict[str, int] = {}
    for place, (outcome, each) in enumerate(tables):
        job.progress(0.7 + 0.3 * place / len(tables), f"Storing {each.table.source}")
        file = _describe(record, upload_ids[outcome.origin], outcome, each)
        rows[file.name] = rows.get(file.name, 0) + file.rows - file.unchanged
        if not record.idle:
            write_rows(file, each.rows(NEW, CHANGED))
            write_repeats(file, each.rows(UNCHANGED))
            write_cancellations(file, each.cancelled)
    names = listing((outcome.reading.name for outcome, _ in files), most=4)
    summary = f"Imported {counted(sum(rows.values()), 'row')} from {names}."
    if record.change:
        summary = f"{record.title}. Reason: {record.change['reason']}"
    elif record.idle:
        summary = f"Nothing was new in {names}."
    audit.record(job.user, "data.identity_changed" if record.change else "data.imported", record, summary, rows=rows)
    if not record.idle:
        imported.send(Import, data_import=record)
    return record


def _is_first(found: Comparison) -> bool:
    """Even with no rows, a dataset's first file is news: the dataset is no longer missing."""
    return not current_files().filter(dataset=found.table.dataset.name).exists()


def _describe(record: Import, upload_id: int, outcome: FileOutcome, found: Comparison) -> ImportFile:
    dataset, rows = found.table.dataset, found.table.rows
    dates, gone = rows[dataset.dated_by], len(found.cancelled)
    dates = pd.concat([dates, found.cancelled[dataset.dated_by]]) if gone else dates
    # Such a row holds from the beginning, so the change reaches back to every rebalance.
    always = bool(record.change or record.mends_id) and dates.hasnans
    dates = dates.dropna()
    took_from = outcome.took_from if dataset.name == "securities" else set()
    bases = current_files().filter(dataset="securities") if took_from else []
    return ImportFile.objects.create(
        data_import=record,
        upload_id=upload_id,
        name=found.table.source,
        dataset=dataset.name,
        schema=schema_of(dataset),
        layout=outcome.layout,
        rows=len(rows) + gone,
        changed=found.count(CHANGED) + gone,
        cancelled=gone,
        unchanged=found.count(UNCHANGED),
        rejected=outcome.rejected[dataset.name],
        repeats=sorted(found.earlier),
        builds_on=sorted({file.data_import_id for file in bases if str(file) in took_from} | found.builds_on),
        first_date=dates.min().date() if len(dates) and not always else None,
        last_date=dates.max().date() if len(dates) else None,
    )


def discard_uploads(job: Job, message: str) -> None:
    uploads.discard(job.arguments["uploads"])
    audit.record(job.requested_by, "data.refused", job, f"Refused an import. {message}")
