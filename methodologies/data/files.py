"""Market folders and dataset files."""

from pathlib import Path, PurePath
from typing import TYPE_CHECKING

import pandas as pd

from methodologies.data.columns import Column, Dataset, Kind
from methodologies.data.delivery.folders import CONVERTED, convert, load_converted, survey
from methodologies.data.delivery.matching import matched
from methodologies.data.doubtful_actions import warn_of_doubts
from methodologies.data.known_datasets import dataset_named as dataset_named  # Also importable from here.
from methodologies.data.known_datasets import datasets_of
from methodologies.data.layouts.mapped import dataset_in_name, mapped
from methodologies.data.layouts.markets import with_markets
from methodologies.data.layouts.unused import with_unused
from methodologies.data.readers import note_margins, only_file, read_bytes, read_sheet
from methodologies.data.reading.advice import Advice
from methodologies.data.reading.state import Reading
from methodologies.data.schemas import DATASETS, MERGED_SECURITIES
from methodologies.data.validation import Table, checked
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing

if TYPE_CHECKING:
    from methodologies.definitions.catalogue import Catalogue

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


def dataset_of(filename: str, catalogue: "Catalogue | None" = None) -> Dataset:
    """A file is named after its dataset: `prices.csv`, `prices-2025.csv`, `b3-fundamentals.csv`."""
    datasets = datasets_of(catalogue)
    if dataset := dataset_in_name(filename, datasets):
        return dataset
    hint = did_you_mean(PurePath(filename).stem, datasets) or f" The datasets are {listing(datasets)}."
    raise DataError(f"{filename}: the file's name does not start with a dataset's name.{hint}")


def read_dataset(filename: str, content: bytes, catalogue: "Catalogue | None" = None) -> Table:
    """One file on its own. With no securities to match against, a ticker or an ISIN is taken as the id."""
    dataset = dataset_of(filename, catalogue)
    if filename.endswith(CONVERTED):
        return load_converted(dataset, content)
    return _read(dataset, filename, content)


def read_market_file(path: Path, catalogue: "Catalogue | None" = None) -> Table:
    """One of `market_files`. The size limit is for what users deliver, so it spares a file that joins several."""
    return read_dataset(path.name, path.read_bytes() if path.suffix == CONVERTED else read_bytes(path), catalogue)


def read_stored(filename: str, content: bytes, catalogue: "Catalogue | None" = None) -> Table:
    """As `read_dataset`, for rows that a market has already held."""
    dataset = dataset_of(filename, catalogue)
    return _read(MERGED_SECURITIES if dataset.name == "securities" else dataset, filename, content, is_ours=True)


def _read(dataset: Dataset, filename: str, content: bytes, *, is_ours: bool = False) -> Table:
    """A file that we wrote has a decimal point, and means every row that it repeats."""
    name, content = only_file(filename, content)
    reading = Reading(name, datasets={dataset.name: dataset} | DATASETS)
    sheet = read_sheet(reading, content, dataset.names)
    if is_ours and not reading.decimal_marks:
        reading.decimal_marks = {"."}
    note_margins(reading, sheet)
    reading.adviser = Advice(sheet, reading)
    (part,) = with_unused(with_markets([mapped(sheet, reading, dataset)], sheet, reading), sheet, reading)
    table = checked(dataset, matched(part, reading, None), reading, as_given=is_ours)
    if dataset.name == "corporate_actions" and not is_ours:
        warn_of_doubts(table.rows, reading)
    return table


def market_files(folder: Path, catalogue: "Catalogue | None" = None) -> tuple[dict[str, Path], list[str]]:
    """A file for `read_dataset` for each dataset in a market folder, and warnings.

    Files that each hold one dataset are given as they are, to be read when they are needed. A folder with downloads or
    options is read together at once, and given as temporary files.
    """
    found = survey(folder, catalogue)
    return (found.standard, found.warnings) if found.standard else convert(found, catalogue)


def read_constituents(path: Path) -> pd.DataFrame:
    """The `security_id` rows of a file. Where it has a `status`, as a rebalance's output does, only those `in`."""
    rows = _read(_CONSTITUENTS, path.name, read_bytes(path), is_ours=True).rows
    return rows[rows["status"] != "out"]
