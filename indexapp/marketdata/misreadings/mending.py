"""Reading an older import again also takes back what it misread."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from indexapp.marketdata.comparing import UNCHANGED, Comparison, digests
from indexapp.marketdata.identity.edits import Edits
from indexapp.marketdata.identity.following import after_changes
from indexapp.marketdata.misreadings.descriptions import fixed
from indexapp.marketdata.misreadings.differences import among
from indexapp.marketdata.misreadings.originals import Originals, older_imports
from indexapp.marketdata.models import Import
from indexapp.marketdata.reading import known_from
from methodologies.host import FileOutcome, Known, Options, Reading, Table, counted, dataset_named, listing

Files = list[tuple[FileOutcome, list[Comparison]]]


class Mending:
    """Read the files against what is `known`, and give them to `completed`."""

    def __init__(self, record: Import, options: Options) -> None:
        self._originals = originals = Originals(record, options)
        self._fixes = [*originals.earlier_fixes(older_imports()), *originals.own_fixes()]
        self._edits = Edits()
        self._edits["securities"] = fixed(self._edits["securities"], self._fixes)

    def known(self) -> Known:
        return self._originals.with_sound_closes(known_from(securities=self._edits["securities"]))

    def completed(self, files: Files) -> Files:
        """Less what later imports have corrected, and after one more file with what is taken back."""
        if any(each.error for each in self._originals.with_first_questions([outcome for outcome, _ in files])):
            return files
        record = self._originals.record
        name = f"What import {record.pk} misread"
        taken_back = self._edits.comparisons(name)
        for dataset in dict.fromkeys(file.dataset for file in self._originals.files):
            stored = after_changes(dataset_named(dataset), self._originals.stored(dataset))
            tables = [each.table for _, found in files for each in found if each.table.dataset.name == dataset]
            if dataset != "securities" or not any(outcome.placed for outcome, _ in files):
                taken_back += self._without(dataset, stored, tables).comparisons(name)
            files = [(outcome, [_news(outcome, each, dataset, stored) for each in found]) for outcome, found in files]
        if not taken_back:
            return files
        outcome = FileOutcome(
            files[0][0].origin, Reading(name), "Taken back", tables=[each.table for each in taken_back]
        )
        outcome.rejected = {each.table.dataset.name: 0 for each in taken_back}
        if self._fixes:
            values = (f"{each.security_id} takes the {each.column} {each.right or 'blank'}" for each in self._fixes)
            outcome.reading.warn(f"{listing(values, most=8)}.")
        for each in (each for each in taken_back if len(each.cancelled)):
            rows = counted(len(each.cancelled), "stored row", "stored rows")
            outcome.reading.warn(f"today's reading cancels {rows} ({each.table.dataset.title}).")
        return [(outcome, taken_back), *files]

    def _without(self, name: str, stored: pd.DataFrame, tables: Sequence[Table]) -> Edits:
        """A record that the files no longer give goes back to what it was without the import, or is cancelled."""
        dataset, key = dataset_named(name), list(dataset_named(name).record)
        given = np.concatenate([np.zeros(0, np.uint64), *(digests(table.rows, key) for table in tables)])
        lost = stored[~np.isin(digests(stored, key), given)]
        ids = lost["security_id"].unique().tolist() if "security_id" in lost else []
        edits = Edits(ids)
        if len(lost):
            rows = edits[name]
            wrong = among(dataset, rows, lost)
            mended = Import.objects.filter(withdrawal=None, mends__isnull=False).values_list("mends", flat=True)
            others = Edits(ids, without=[self._originals.record.pk, *mended])[name]
            beneath = others[np.isin(digests(others, key), digests(rows[wrong], key))]
            edits[name] = pd.concat([rows[~wrong], beneath])
        return edits


def _news(outcome: FileOutcome, found: Comparison, name: str, stored: pd.DataFrame) -> Comparison:
    """A record that reads as it did the first time must not undo a correction that has been made since."""
    table = found.table
    if (
        table.dataset.name != name
        or not (old := (found.status != UNCHANGED) & among(table.dataset, table.rows, stored)).any()
    ):
        return found
    outcome.reading.warn(f"later imports have replaced {counted(int(old.sum()), 'row')} of {name}, and those stand.")
    rest = Table(table.dataset, table.source, table.rows[~old].reset_index(drop=True))
    return Comparison(rest, found.status[~old], found.stands[~old], found.earlier)
