"""Whether stored rows still fit their dataset. An extension can change its dataset, or be removed."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from indexapp.marketdata.models import BLOCKS, FACTS, ImportFile
from methodologies import DataError
from methodologies.host import Dataset, dataset_named, datasets_of, listing


def has_model(name: str) -> bool:
    return name in FACTS or name in BLOCKS


def schema_of(dataset: Dataset) -> dict[str, Any] | None:
    """What a file keeps of its dataset. None for a dataset with a model, which only a migration changes."""
    if has_model(dataset.name):
        return None
    return {
        "title": dataset.title,
        "columns": {column.name: str(column.kind) for column in dataset.columns},
        "record": list(dataset.record),
        "within": list(dataset.within),
    }


def dataset_for(name: str, files: Iterable[ImportFile]) -> Dataset:
    """The dataset by which these files' rows are read. It raises `DataError` if they no longer fit it."""
    if not has_model(name) and (cause := misfit(name, files)):
        raise DataError(cause)
    return dataset_named(name)


def misfit(name: str, files: Iterable[ImportFile]) -> str:
    """Why the rows of these files cannot be read, and what cures that. Blank if they can."""
    dataset = datasets_of().get(name)
    now = schema_of(dataset) if dataset else None
    unfit = [(file, file.schema) for file in files if file.schema and (not now or _changes(file.schema, now))]
    if not unfit:
        return ""
    stored, ids = unfit[-1][1], sorted({file.data_import_id for file, _ in unfit})
    imports = f"import{'s' * (len(ids) > 1)} {listing(map(str, ids), most=8)}"
    start = f"The rows of {stored['title']} ({name}) from {imports} are kept, but cannot be read"
    if not now:
        return f"{start}: no installed extension has this dataset. Install its package again, or withdraw {imports}."
    return (
        f"{start}: the dataset has changed since. {' '.join(_changes(stored, now))} Install the earlier version of its "
        f"package, or withdraw {imports} and upload the data again."
    )


def misfits(files: Iterable[ImportFile]) -> dict[str, str]:
    """`misfit` for each dataset among these files that has one."""
    ordered = sorted((file for file in files if file.schema), key=lambda file: (file.dataset, file.pk))
    return {name: cause for name, own in groupby(ordered, lambda file: file.dataset) if (cause := misfit(name, own))}


def _changes(stored: dict[str, Any], now: dict[str, Any]) -> list[str]:
    """A new title, or a new order of the columns, changes nothing that is stored."""
    before, after = stored["columns"], now["columns"]
    found = [f"The column {name} is gone." for name in before if name not in after]
    found += [f"The column {name} is new." for name in after if name not in before]
    found += [
        f"The column {name} was of the kind {kind}, and is now of the kind {after[name]}."
        for name, kind in before.items()
        if after.get(name, kind) != kind
    ]
    if any(stored[part] != now[part] for part in ("record", "within")):
        found.append("Other columns now tell its records apart.")
    return found
