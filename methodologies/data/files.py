"""Market folders and dataset files."""

from pathlib import Path, PurePath

import pandas as pd

from methodologies.data.columns import Column, Dataset, Kind
from methodologies.data.readers import SUFFIXES, column_name, read_bytes, read_table
from methodologies.data.schemas import DATASETS
from methodologies.data.validation import Table, validate
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing

_CONSTITUENTS = Dataset(
    "a list of constituents",
    "Constituents",
    (
        Column("security_id"),
        Column("status", optional=True, choices=("in", "out")),
        Column("index_shares", Kind.NUMBER, optional=True, at_least=0),
        Column("awf", Kind.NUMBER, optional=True, above=0),
    ),
    record=("security_id",),
)


def dataset_named(name: str) -> Dataset:
    if name not in DATASETS:
        raise DataError(f"There is no dataset {name!r}.{did_you_mean(name, DATASETS)}")
    return DATASETS[name]


def dataset_of(filename: str) -> Dataset:
    """A file is named after its dataset, with anything after a separator: `prices.csv`, `prices-2025.csv`."""
    stem = column_name(PurePath(filename).stem).replace(".", "_")
    for name, dataset in DATASETS.items():
        if stem == name or stem.startswith(f"{name}_"):
            return dataset
    hint = did_you_mean(stem, DATASETS) or f" The datasets are {listing(DATASETS)}."
    raise DataError(f"{filename}: the file's name does not start with a dataset's name.{hint}")


def read_dataset(filename: str, content: bytes) -> Table:
    dataset = dataset_of(filename)
    return validate(dataset, read_table(filename, content, dataset.names), filename)


def market_files(folder: Path) -> tuple[dict[str, Path], list[str]]:
    """The file of each dataset in a market folder, and a warning for each other file that looks like data."""
    if not folder.is_dir():
        raise DataError(f"{folder}: there is no such folder.")
    files: dict[str, Path] = {}
    warnings = []
    for path in sorted(folder.iterdir()):
        if path.is_dir() or path.name.startswith((".", "~$")) or path.stem.lower() in ("readme", "license", "licence"):
            continue
        try:
            dataset = dataset_of(path.name)
        except DataError:
            if path.suffix.lower() in SUFFIXES:
                warnings.append(f"{path.name} is not named after a dataset, and is not read.")
                warnings[-1] += did_you_mean(path.stem, DATASETS)
            continue
        if dataset.name in files:
            raise DataError(f"{folder}: {files[dataset.name].name} and {path.name} are both {dataset.name}. Keep one.")
        files[dataset.name] = path
    if not files:
        raise DataError(f"{folder}: no file is named after a dataset, such as securities.csv or prices.parquet.")
    return files, warnings


def read_constituents(path: Path) -> pd.DataFrame:
    """The `security_id` rows of a file. Where it has a `status`, as a rebalance's output does, only those `in`."""
    raw = read_table(path.name, read_bytes(path), _CONSTITUENTS.names)
    rows = validate(_CONSTITUENTS, raw, path.name).rows
    return rows[rows["status"] != "out"]
