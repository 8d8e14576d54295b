"""Datasets and their files. The names here are what a host application needs in order to store them."""

from methodologies.data.columns import Column, Dataset, Kind
from methodologies.data.delivery.folders import survey
from methodologies.data.delivery.grid import rows_between
from methodologies.data.delivery.options import Options, normal_key, parse_options
from methodologies.data.delivery.outcome import FileOutcome, Known
from methodologies.data.delivery.saved import AUTO, SAVED_IS_USED, mapping_in_words
from methodologies.data.delivery.together import read_delivery
from methodologies.data.files import dataset_of, market_files, read_dataset
from methodologies.data.gics import INDUSTRY_GROUP_DIGITS, SECTOR_DIGITS, gics_name
from methodologies.data.known_datasets import dataset_named, datasets_of
from methodologies.data.layouts.choosing import LAYOUT_CHOICES
from methodologies.data.prices import Prices
from methodologies.data.readers import read_bytes, read_table
from methodologies.data.reading import limits
from methodologies.data.reading.state import Unanswered
from methodologies.data.records import require_known, superseding
from methodologies.data.schemas import DATASETS, SECOND_PRICES
from methodologies.data.validation import Table, validate

__all__ = [
    "AUTO",
    "DATASETS",
    "INDUSTRY_GROUP_DIGITS",
    "LAYOUT_CHOICES",
    "SAVED_IS_USED",
    "SECOND_PRICES",
    "SECTOR_DIGITS",
    "Column",
    "Dataset",
    "FileOutcome",
    "Kind",
    "Known",
    "Options",
    "Prices",
    "Table",
    "Unanswered",
    "dataset_named",
    "dataset_of",
    "datasets_of",
    "gics_name",
    "limits",
    "mapping_in_words",
    "market_files",
    "normal_key",
    "parse_options",
    "read_bytes",
    "read_dataset",
    "read_delivery",
    "read_table",
    "require_known",
    "rows_between",
    "superseding",
    "survey",
    "validate",
]
