"""Which datasets there are: a catalogue's, or else those of the release and the installed extensions."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from methodologies.data.columns import Column, Dataset, Kind
from methodologies.data.schemas import DATASETS
from methodologies.errors import DataError
from methodologies.installed import installed_extensions
from methodologies.phrases import did_you_mean

if TYPE_CHECKING:
    from methodologies.definitions.catalogue import Catalogue

Datasets = Mapping[str, Dataset]
_RESERVED = ("source", "row", "file_id", "label")
_DATES = ("date", "announced")


def datasets_of(catalogue: "Catalogue | None" = None) -> Datasets:
    """The catalogue's datasets by name, the release's first. With no catalogue, those of the installed one."""
    if catalogue is not None:
        return catalogue.datasets
    # A name that is taken, like any other fault of an extension, is for the catalogue to report.
    added = (each for extension in installed_extensions() for each in extension.datasets if isinstance(each, Dataset))
    return DATASETS | {each.name: each for each in added if each.name not in DATASETS}


def dataset_named(name: str, datasets: Datasets | None = None) -> Dataset:
    """One of `datasets`, or of the installed ones. An unknown name is a `DataError`."""
    if datasets is None:
        datasets = DATASETS if name in DATASETS else datasets_of()
    if name not in datasets:
        raise DataError(f"There is no dataset {name!r}.{did_you_mean(name, datasets)}")
    return datasets[name]


def fault_of(dataset: Dataset) -> str:
    """What stops an extension's dataset from being read and stored, to follow its name. Blank if nothing does."""
    parts = (dataset.columns, dataset.record, dataset.within, dataset.checks)
    if not all(isinstance(each, tuple) for each in parts) or not all(isinstance(c, Column) for c in dataset.columns):
        return "needs a tuple of Column for its columns, and tuples for record, within and checks"
    names, kinds = dataset.names, {column.name: column.kind for column in dataset.columns}
    ids = [name for name in ("security_id", "company_id") if name in names]
    misspelt = [name for name in (dataset.name, *names) if not re.fullmatch("[a-z][a-z0-9]*(_[a-z0-9]+)*", name)]
    faults = (
        (misspelt, "has the name {!r}; use small letters and digits, with one underscore between words"),
        ([name for name in names if names.count(name) > 1], "has the column {} twice"),
        ([name for name in names if name in _RESERVED], "has the column {}, a name that Index Desk uses itself"),
        ([name for name in dataset.key if name not in names], "has {} in its record or within, but no such column"),
        ([name for name in _DATES if kinds.get(name, Kind.DATE) is not Kind.DATE], "needs Kind.DATE for its column {}"),
        ([name for name in ids if kinds[name] is not Kind.TEXT], "needs Kind.TEXT for its column {}"),
        (ids[1:], "has both security_id and {}; keep the one that its rows are about"),
        ([name for name in ids if name not in dataset.record], "needs {} in its record"),
    )
    if found := next((text.format(culprits[0]) for culprits, text in faults if culprits), ""):
        return found
    if len(dataset.record) < 2 or dataset.dated_by != "date":
        return 'needs a record of "date" and then what a row is about, such as ("date", "company_id")'
    if dataset.repeats:
        return "has repeats, which only corporate actions can have; name the columns that tell rows apart in within"
    return "has covers_all, but no security_id or company_id" if dataset.covers_all and not ids else ""
