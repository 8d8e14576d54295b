"""Uploads read against what is stored, and the preview of that."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from functools import cache
from typing import Any

import pandas as pd
from django.db.models import Max
from django.utils import timezone

from indexapp.core.jobs import JobContext
from indexapp.core.jobs.context import storable
from indexapp.marketdata.closures import refuse_unsigned
from indexapp.marketdata.comparing import CHANGED, NEW, UNCHANGED, Comparison
from indexapp.marketdata.dating import dates_of
from indexapp.marketdata.identity.following import current_moves, follow
from indexapp.marketdata.identity.matches import remembered
from indexapp.marketdata.mappings import saved
from indexapp.marketdata.models import Import, ImportFile, Upload
from indexapp.marketdata.snapshots import current_files
from indexapp.marketdata.storage import read_rows
from indexapp.marketdata.uploads import content_of
from methodologies.host import FileOutcome, Known, Options, Unanswered, mapping_in_words, read_delivery

READING_SHARE = 0.6
_UNMATCHED_KEPT = 10_000


def read_uploads(
    job: JobContext, upload_ids: Sequence[int], options: Options, *, signed: bool = False, known: Known | None = None
) -> list[FileOutcome]:
    steps = 0

    def report(step: str) -> None:
        # An archive's files are not counted in advance, so the bar nears its share without reaching it.
        nonlocal steps
        steps += 1
        job.progress(READING_SHARE * steps / (steps + len(upload_ids)), step)

    uploads = (Upload.objects.get(pk=pk) for pk in upload_ids)
    known = known or known_from()
    outcomes = read_delivery(((upload.name, content_of(upload)) for upload in uploads), options, known, report)
    follow(outcomes, current_moves(), known.rows)
    if not signed:
        refuse_unsigned(outcomes)
    return outcomes


def known_from(import_ids: list[int] | None = None, securities: pd.DataFrame | None = None) -> Known:
    """What the standing imports have left, or those given. `securities` stand in for theirs."""
    stored, mappings = current_files(), {signature: each.options for signature, each in saved().items()}
    if import_ids is not None:
        stored = ImportFile.objects.filter(data_import__in=import_ids, data_import__idle=False).order_by("pk")
        taught = Import.objects.filter(pk__in=import_ids).exclude(mappings={}).order_by("pk")
        mappings = {key: each for own in taught.values_list("mappings", flat=True) for key, each in own.items()}

    @cache
    def rows(name: str) -> pd.DataFrame | None:
        if name == "securities" and securities is not None and len(securities):
            return securities
        files = list(stored.filter(dataset=name))
        return read_rows(name, files) if files else None

    def closes(month: date) -> pd.DataFrame | None:
        files = list(stored.filter(dataset="prices", last_date__gte=month))
        return read_rows("prices", files, month) if files else None

    aliases = {key: match.security_id for key, match in remembered(import_ids).items()}
    latest = stored.filter(dataset="memberships").aggregate(day=Max("last_date"))["day"]
    return Known(rows, pd.Timestamp(latest) if latest else None, aliases, mappings, closes=closes)


def by_file(outcomes: Sequence[FileOutcome], found: Sequence[Comparison]) -> list[tuple[FileOutcome, list[Comparison]]]:
    """`found` has one comparison for each table, in order."""
    remaining = iter(found)
    return [(outcome, [next(remaining) for _ in outcome.tables]) for outcome in outcomes]


def preview(outcome: FileOutcome, found: Sequence[Comparison]) -> dict[str, Any]:
    reading = outcome.reading
    compared = {each.table.dataset.name: each for each in found}
    counts = [
        {
            "dataset": name,
            **{
                label: compared[name].count(status) if name in compared else 0
                for label, status in (("new", NEW), ("changed", CHANGED), ("unchanged", UNCHANGED))
            },
            "rejected": rejected,
            **({"cancelled": gone} if name in compared and (gone := len(compared[name].cancelled)) else {}),
        }
        for name, rejected in outcome.rejected.items()
    ]
    questions = [
        {**asdict(question), "choices": list(question.choices.items()), "answer": answer}
        for question, answer in reading.asked.values()
    ]
    in_use = {"signature": reading.recalled, "options": reading.saved, "sentences": mapping_in_words(reading.saved)}
    shown: dict[str, Any] = _storable(
        {
            "name": reading.name,
            "upload": outcome.origin,
            "layout": outcome.layout,
            "error": str(outcome.error or ""),
            "needs_answers": isinstance(outcome.error, Unanswered),
            "counts": counts,
            "dates": [dates_of(table, timezone.localdate()) for table in outcome.tables],
            "questions": questions,
            "columns": list(outcome.headers.items()),
            "sample": outcome.sample,
            "grid": outcome.grid,
            "saved": in_use if reading.saved else None,
            "to_save": mapping_in_words(outcome.mapping),
            "warnings": reading.warnings,
            "problems": [each._asdict() for each in reading.problems],
            "problem_count": reading.problem_count,
            "unmatched": [each._asdict() for each in reading.unmatched.values()][:_UNMATCHED_KEPT],
        }
    )
    return shown


def _storable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _storable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_storable(each) for each in value]
    return storable(value) if isinstance(value, str) else value
