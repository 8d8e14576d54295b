"""Everything that a package needs in order to add indices, kinds of rule and datasets. See docs/extensions.md.

An extension imports this module and no other of the engine's. Its names stay compatible from release to release.
"""

from methodologies.data.citations import citing
from methodologies.data.columns import Column, Dataset, Kind, RowCheck
from methodologies.data.market import Market
from methodologies.errors import CalculationError, DataError, DefinitionError
from methodologies.installed import Extension
from methodologies.model import Currency, Model, Percentage, SeriesDefinition, Slug
from methodologies.phrases import counted, listing, number, percent
from methodologies.rules.base import Figure, Rule, Stage, Verdicts, verdicts
from methodologies.rules.worksheet import Worksheet

__all__ = [
    "CalculationError",
    "Column",
    "Currency",
    "DataError",
    "Dataset",
    "DefinitionError",
    "Extension",
    "Figure",
    "Kind",
    "Market",
    "Model",
    "Percentage",
    "RowCheck",
    "Rule",
    "SeriesDefinition",
    "Slug",
    "Stage",
    "Verdicts",
    "Worksheet",
    "citing",
    "counted",
    "listing",
    "number",
    "percent",
    "verdicts",
]
