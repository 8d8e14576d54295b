"""Which files of a folder are read, and a folder of downloads as one file for each dataset."""

import atexit
import io
import re
import shutil
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import yaml

from methodologies.data.columns import Dataset
from methodologies.data.delivery.options import applies
from methodologies.data.delivery.outcome import Known
from methodologies.data.delivery.together import read_delivery
from methodologies.data.known_datasets import Datasets, datasets_of
from methodologies.data.layouts import b3, layout_of
from methodologies.data.layouts.mapped import dataset_in_name, is_standard
from methodologies.data.layouts.markets import states_currency
from methodologies.data.readers import read_bytes, read_sheet
from methodologies.data.reading import limits
from methodologies.data.reading.archives import SUFFIXES, is_clutter
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.data.records import superseding
from methodologies.data.validation import Table
from methodologies.errors import DataError
from methodologies.nesting import YAML_FILE_BYTES, BaseLoader, check_yaml
from methodologies.phrases import did_you_mean

if TYPE_CHECKING:
    from methodologies.definitions.catalogue import Catalogue

OPTIONS_FILE = "options.yaml"
CONVERTED = ".converted"
_GLANCE_BYTES = 1 << 14
_YEAR_OF_PRICES = re.compile(r"(second_)?prices-\d{4}")


@dataclass
class Folder:
    """`standard` has each dataset's file if every file can be read alone, and is otherwise empty."""

    options: dict[str, dict[str, str]]
    paths: list[Path] = field(default_factory=list)
    standard: dict[str, Path] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def survey(folder: Path, catalogue: "Catalogue | None" = None) -> Folder:
    """A file is read if it is named after a dataset, has a known layout, or is named in the folder's options."""
    if not folder.is_dir():
        raise DataError(f"{folder}: there is no such folder.")
    found, datasets = Folder(_options(folder / OPTIONS_FILE)), datasets_of(catalogue)
    for path in sorted(folder.iterdir()):
        if path.is_dir() or is_clutter(path.name) or path.name == OPTIONS_FILE:
            continue
        dataset, is_data = dataset_in_name(path.name, datasets), path.suffix.lower() in SUFFIXES
        sheet, fault = None, ""
        try:
            sheet = _glance(path, datasets) if is_data else None
        except (DataError, OSError, ValueError, pa.ArrowException) as error:
            # A file that is read reports this then.
            fault = f" Whether it has a known layout cannot be seen: {str(error).partition(chr(10))[0]}"
        is_layout = is_data and (_is_cotahist(path) or (sheet is not None and layout_of(sheet) is not None))
        has_options = any(pattern != "*" and applies(pattern, path.name) for pattern in found.options)
        if not (dataset or is_layout or has_options):
            if is_data:
                hint = did_you_mean(path.stem, datasets)
                found.warnings.append(f"{path.name} is not named after a dataset, and is not read.{hint}{fault}")
            continue
        found.paths.append(path)
        alone = is_standard(sheet, dataset) if sheet and dataset else path.suffix.lower() not in (".zip", ".gz")
        # A stated currency has to be checked against the security's.
        alone = alone and not (sheet and dataset and states_currency(sheet, dataset))
        if not dataset or not alone or is_layout or has_options:
            continue
        if (other := found.standard.setdefault(dataset.name, path)) != path and not _are_years(other, path, found):
            raise DataError(f"{folder}: {other.name} and {path.name} are both {dataset.name}. Keep one.")
    if not found.paths:
        cause = f"{folder}: no file is named after a dataset, such as securities.csv or prices.parquet."
        raise DataError("\n".join([cause, *found.warnings[:10]]))
    if found.options or len(found.standard) < len(found.paths):
        found.standard = {}
    return found


def _are_years(first: Path, path: Path, folder: Folder) -> bool:
    """A large market's prices pass the limit of one file, so each year may have its own."""
    stems = [each.stem for each in folder.paths]
    return all(_YEAR_OF_PRICES.fullmatch(each.stem) for each in (first, path)) and stems.count(path.stem) == 1


def _options(path: Path) -> dict[str, dict[str, str]]:
    if not path.exists():
        return {}
    try:
        check_yaml(content := read_bytes(path), YAML_FILE_BYTES)
        options = yaml.load(content, BaseLoader) or {}
    except yaml.YAMLError as error:
        raise DataError(f"{path}: not readable YAML ({error}).") from None
    entries = options.values() if isinstance(options, dict) else [None]
    if not all(isinstance(each, dict) and all(isinstance(value, str) for value in each.values()) for each in entries):
        raise DataError(f"{path}: expected each file's name, with its options under it as KEY: VALUE.")
    return dict(options)


def _is_cotahist(path: Path) -> bool:
    if path.suffix.lower() == ".txt":
        with path.open("rb") as file:
            return b3.is_cotahist(file.read(16))
    return path.name.upper().startswith("COTAHIST")


def _glance(path: Path, datasets: Datasets) -> Sheet | None:
    """The header and first rows. None for an archive."""
    suffix = path.suffix.lower()
    if suffix in (".zip", ".gz"):
        return None
    if suffix == ".parquet":
        return Sheet(pq.read_schema(path).names or [""], pd.DataFrame())
    if suffix in (".xlsx", ".xls"):
        return read_sheet(Reading(path.name, datasets=datasets), read_bytes(path))
    with path.open("rb") as file:
        head = file.read(_GLANCE_BYTES) + file.readline(limits.LINE_BYTES + 1)
    wide = b"\0" in head[:4]
    return read_sheet(Reading(path.name, datasets=datasets), read_bytes(path) if wide or b'\n"' in head else head)


def convert(folder: Folder, catalogue: "Catalogue | None" = None) -> tuple[dict[str, Path], list[str]]:
    """Each dataset's rows, with their files and row numbers, in a file that lasts as long as the process."""
    delivered = ((path.name, read_bytes(path)) for path in folder.paths)
    outcomes = read_delivery(delivered, folder.options, Known(), catalogue=catalogue)
    if refusals := [text for outcome in outcomes if (text := outcome.refusal())]:
        where = f"Options go in {folder.paths[0].with_name(OPTIONS_FILE)}, under the file's name, as KEY: VALUE."
        raise DataError("\n".join([*refusals, where] if "option" in "".join(refusals) else refusals))
    deliveries: dict[str, list[pd.DataFrame]] = {}
    for table in (table for outcome in outcomes for table in outcome.tables):
        deliveries.setdefault(table.dataset.name, []).append(table.rows)
    scratch = Path(tempfile.mkdtemp(prefix="market-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    files = {name: scratch / f"{name}{CONVERTED}" for name in deliveries}
    for name, path in files.items():
        superseding(datasets_of(catalogue)[name], deliveries[name]).to_feather(path)
    return files, [*folder.warnings, *(warning for outcome in outcomes for warning in outcome.reading.warnings)]


def load_converted(dataset: Dataset, content: bytes) -> Table:
    return Table(dataset, dataset.name, pd.read_feather(io.BytesIO(content)))
