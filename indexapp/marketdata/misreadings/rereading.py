"""Each older import is read again once, and what differs from its stored rows is kept. No data changes."""

import traceback
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from django.db import transaction
from django.db.models import QuerySet

from indexapp.core.frames import pack
from indexapp.core.jobs import JobContext
from indexapp.core.jobs.context import storable
from indexapp.core.locks import lock_until_commit
from indexapp.core.memory import release_memory
from indexapp.marketdata.comparing import digests
from indexapp.marketdata.misreadings.descriptions import Fix, wrong_kin
from indexapp.marketdata.misreadings.differences import among, example
from indexapp.marketdata.misreadings.originals import Originals, older_imports
from indexapp.marketdata.models import READER, Import, ImportFile, Misreading, Rereading
from methodologies import DataError
from methodologies.host import FileOutcome, counted, dataset_named, listing, superseding

_SAMPLE = 500
_MOST_QUOTED = 600


def unread() -> QuerySet[Import]:
    return older_imports().exclude(rereadings__reader=READER)


def reread_all(job: JobContext) -> int:
    """Oldest first, since each builds on the fixes of those before. It gives the number of misreadings."""
    waiting, count, failed = list(unread()), 0, []
    for place, record in enumerate(waiting):
        job.progress(0.9 * place / len(waiting), f"Reading import {record.pk} again")
        try:
            count += _reread(record)
        except Exception:  # One import must not hide the faults of the others.
            job.log(traceback.format_exc())
            failed.append(str(record.pk))
        release_memory()
    if failed:
        raise DataError(f"An unexpected error stopped the check of import {listing(failed, most=8)}. See the log.")
    return count


@transaction.atomic
def _reread(record: Import) -> int:
    lock_until_commit("rereading")
    if not unread().filter(pk=record.pk).exists():
        return 0
    found = list(_misreadings(Originals(record)))
    rereading = Rereading.objects.create(data_import=record, reader=READER)
    for each in found:
        each.rereading, each.text = rereading, storable(each.text)
    return len(Misreading.objects.bulk_create(found))


def _misreadings(originals: Originals) -> Iterator[Misreading]:
    if not originals.files:
        return
    try:
        fixes, outcomes = originals.fixes, originals.outcomes()
    except DataError as error:
        yield _in_doubt(originals, originals.files, error)
        return
    for file, found in fixes.items():
        yield from _of_fixes(file, found)
    yield from _of_names(originals)
    yield from _of_kin(originals)
    settled = list(originals.files)
    for outcome in (each for each in outcomes if each.error):
        name = outcome.reading.name
        if own := [file for file in settled if file.name == name or file.name.startswith(f"{name}/")]:
            settled = [file for file in settled if file not in own]
            yield _in_doubt(originals, own, outcome.error)
    merged = {each.reading.name for each in outcomes if each.placed}
    settled = [file for file in settled if file.dataset != "securities" or file.name not in merged]
    for name in dict.fromkeys(file.dataset for file in settled):
        yield from _of_records(originals, name, [file for file in settled if file.dataset == name], outcomes)


def _advice(file: ImportFile) -> str:
    return f"To mend it, open import {file.data_import_id}, choose Read again, and confirm the preview."


def _of_fixes(file: ImportFile, found: list[tuple[int, Fix]]) -> Iterator[Misreading]:
    for columns in (("cusip", "company_id"), ("currency",), ("type",)):
        if own := [(row, fix) for row, fix in found if fix.column in columns]:
            fixes = [fix for _, fix in own]
            sentences = [_fix_sentence([fix for fix in fixes if fix.column == name]) for name in columns]
            text = (
                f"Import {file.data_import_id} misread {file.name}. {' '.join(filter(None, sentences))} {_advice(file)}"
            )
            ids = sorted({fix.security_id for fix in fixes})
            yield Misreading(file=file, row=own[0][0], text=text, security_ids=ids, fixes=fixes)


def _fix_sentence(fixes: list[Fix]) -> str:
    if not fixes:
        return ""
    if fixes[0].column == "company_id":
        pairs = listing((f"{each.security_id} with {each.stored}" for each in fixes), most=6)
        return f"Wrong CUSIPs made one company of different issuers: {pairs}."
    values = listing(
        (f"{each.security_id} has {each.stored} instead of {each.right or 'none'}" for each in fixes), most=4
    )
    if fixes[0].column == "currency":
        return f"The currency that was stored is not the stock's own: {values}."
    if fixes[0].column == "type":
        return f"The type of share was not recognised: {values}."
    padded = all(each.stored.startswith("0") for each in fixes)
    return f"{'A zero was put before short CUSIPs' if padded else 'CUSIPs differ'}: {values}."


def _of_names(originals: Originals) -> Iterator[Misreading]:
    for (name, _), each in originals.renamed.items():
        own = [file for file in originals.files if file.name == name]
        file = next(file for file in own if file.dataset == "securities")
        day = next((f" of {file.first_date}" for file in own if file.dataset == "memberships"), "")
        known = originals.lines.loc[originals.lines["security_id"] == each.suggestion, "name"].iloc[-1]
        text = (
            f"Import {file.data_import_id} took {each.name}, in the list{day} in {name}, for {known}, since both have "
            f"the ticker {each.identifier}. If they are two companies, open the Identity page of {known}, choose Split "
            f"at a date, and name the new security {each.name}. If one company changed its name, mark this as checked."
        )
        ids = [each.suggestion]
        yield Misreading(file=file, row=each.row, text=text, security_ids=ids, reused=ids[0], name=each.name)


def _of_kin(originals: Originals) -> Iterator[Misreading]:
    for file, found in wrong_kin(originals.pairs, originals.fixed_lines()).items():
        for together, verdict, action in (
            (True, "stored lines of one company as separate companies", "Join another company"),
            (False, "stored separate companies as lines of one", "Split from its company"),
        ):
            if own := [(row, kin) for row, kin in found if kin.together == together]:
                pairs = "; ".join(f"{kin.security_id} and {kin.other_id}" for _, kin in own)
                text = (
                    f"By their names and codes in {file.name}, import {file.data_import_id} {verdict}: {pairs}. "
                    f"To mend it, open the Identity page of the first of each pair and choose {action}. If they are "
                    "right as they are, mark this as checked."
                )
                ids = sorted({each for _, kin in own for each in (kin.security_id, kin.other_id)})
                yield Misreading(file=file, row=own[0][0], text=text, security_ids=ids, kin=[kin for _, kin in own])


def _in_doubt(originals: Originals, files: Sequence[ImportFile], error: Exception | None) -> Misreading:
    """Today's reader asks or refuses where the earlier one did not, so any of the file's rows may be wrong."""
    file = next((each for each in files if each.dataset != "securities" and each.rows), files[0])
    rows = originals.stored(file.dataset)
    said = str(error).partition("\n")[0][:_MOST_QUOTED]
    start = f"Import {file.data_import_id} may have misread {file.name}, for "
    end = (
        f". Today's reader does not take it as it is: “{said}” To mend it, open import {file.data_import_id}, choose "
        "Read again and answer the preview. If the file is at fault, import a corrected one and withdraw this import."
    )
    return _of_rows(originals, file, rows[rows["source"] == str(file)], 0, [start, end])


def _of_records(
    originals: Originals, name: str, files: Sequence[ImportFile], outcomes: Sequence[FileOutcome]
) -> Iterator[Misreading]:
    dataset, stored = dataset_named(name), originals.stored(name)
    tables = [table.rows for outcome in outcomes for table in outcome.tables if table.dataset.name == name]
    today = superseding(dataset, tables) if tables else stored.iloc[:0]
    wrong = stored[~among(dataset, stored, today)]
    for file in files:
        if len(own := wrong[wrong["source"] == str(file)]):
            outcome = [each for each in outcomes if each.reading.name == file.name]
            row, matter = example(dataset, own, today[today["source"] == file.name], outcome)
            count = counted(len(own.drop_duplicates(list(dataset.record))), "record")
            start = f"Import {file.data_import_id} misread {count} of {file.name}, for "
            yield _of_rows(originals, file, own, row, [start, f". In row {row}, {matter}. {_advice(file)}"])


def _of_rows(originals: Originals, file: ImportFile, rows: pd.DataFrame, row: int, text: list[str]) -> Misreading:
    """The rows' subjects go between the two parts of `text`."""
    dataset, lines = dataset_named(file.dataset), originals.lines
    if "security_id" in rows:
        ids = subjects = sorted(rows["security_id"].unique())
    elif "company_id" in rows:
        subjects = sorted(rows["company_id"].unique())
        ids = sorted(lines.loc[lines["company_id"].isin(subjects), "security_id"].unique())
    else:
        subjects = sorted(rows[dataset.subject[0]].unique())
        ids = sorted(lines.loc[lines["currency"].isin(subjects), "security_id"].unique())
    records, days = digests(rows, list(dataset.record)), rows[dataset.dated_by]
    sample = rows.loc[np.isin(records, np.unique(records)[:_SAMPLE]), dataset.names]
    dated = len(days) and not days.hasnans
    return Misreading(
        file=file,
        row=row or int(rows["row"].min() if len(rows) else 1),
        text=f"{text[0]}{listing(subjects, most=5) or 'no subject'}{text[1]}",
        security_ids=ids,
        date=days.min().date() if dated else None,
        until=days.max().date() if dated and file.dataset in ("prices", "second_prices", "fx") else None,
        records=pack(sample),
    )
