"""The stored closures. They are an import like any other, so each run keeps those that it saw, but must be signed."""

from collections.abc import Iterable

from indexapp.marketdata.models import CLOSURES, ImportFile
from indexapp.marketdata.storage import read_rows
from methodologies import Closures, DataError
from methodologies.host import NO_CLOSURES, FileOutcome

NEEDS_SIGNATURE = "Closures need a signature. Propose them on the Closures page of the Calendar."


def stored_closures(last_file_id: int | None = None) -> Closures:
    """As they stand, or as they stood when that was the last file."""
    files = ImportFile.objects.filter(dataset=CLOSURES, data_import__idle=False).order_by("pk")
    found = list(files if last_file_id is None else files.filter(pk__lte=last_file_id))
    return Closures.of_rows(read_rows(CLOSURES, found)) if found else NO_CLOSURES


def refuse_unsigned(outcomes: Iterable[FileOutcome]) -> None:
    for outcome in outcomes:
        if any(table.dataset.name == CLOSURES for table in outcome.tables):
            outcome.error = DataError(f"{outcome.reading.name}: {NEEDS_SIGNATURE}")
