"""Which layout reads a sheet, and the steps that every layout's reading takes."""

import re

from methodologies.data.layouts import LAYOUTS, Layout, layout_of
from methodologies.data.layouts.mapped import choose_dataset, dataset_in_name, mapped
from methodologies.data.layouts.part import Part
from methodologies.data.layouts.second_source import as_chosen
from methodologies.data.layouts.unused import with_unused
from methodologies.data.readers import note_margins
from methodologies.data.reading.headers import IGNORE
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.data.schemas import SECOND_PRICES
from methodologies.errors import DataError
from methodologies.phrases import listing

NO_LAYOUT = "none"


def chosen_layout(sheet: Sheet, reading: Reading, remembered: str | None = None) -> Layout | None:
    """The one that the option `layout` names, or else the one that fits. `remembered` is a saved dataset."""
    if given := reading.heed("layout"):
        return None if given == NO_LAYOUT else _named(given, reading)
    dataset = reading.answers.get("dataset")
    layout = layout_of(sheet)
    # Columns that are mapped to a dataset's make a plain table of it, whatever else they then resemble.
    if not layout and not (dataset or remembered or dataset_in_name(reading.name)):
        layout = layout_of(sheet, reading.answers)
    if layout and layout.gives and "dataset" in reading.named and dataset not in (*layout.gives, SECOND_PRICES):
        reading.warn(f"this looks like the layout {layout.title}, but is read as {dataset}, as the option says.")
        return None
    return layout


def _named(given: str, reading: Reading) -> Layout:
    """The start of a layout's key is enough, if only one starts so."""
    found = [each for each in LAYOUTS if each.key == given] or [each for each in LAYOUTS if each.key.startswith(given)]
    if len(found) != 1:
        keys = listing([*(each.key for each in found or LAYOUTS), NO_LAYOUT], "or")
        raise DataError(f"{reading.name}: the option layout is {given!r}; expected {keys}.")
    return found[0]


def parts_of(sheet: Sheet, reading: Reading, layout: Layout | None, remembered: str | None = None) -> list[Part]:
    if not layout:
        note_margins(reading, sheet)
        return with_unused([mapped(sheet, reading, choose_dataset(sheet, reading, remembered))], sheet, reading)
    own = {key for key in sheet.keys if layout.asks and re.search(layout.asks, key)}
    answers = {key: answer for key, answer in reading.answers.items() if key not in own or answer == IGNORE}
    parts = layout.read(sheet.with_options(answers), reading)
    return with_unused(as_chosen(parts, reading), sheet, reading, layout.leaves, layout.title)
