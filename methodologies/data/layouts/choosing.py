"""Which layout reads a sheet, and the steps that every layout's reading takes."""

import re

from methodologies.data.layouts import LAYOUTS, Layout, layout_of
from methodologies.data.layouts.constants import with_constants
from methodologies.data.layouts.mapped import choose_dataset, dataset_in_name, is_standard, mapped
from methodologies.data.layouts.markets import with_markets
from methodologies.data.layouts.part import Part
from methodologies.data.layouts.rates import check_mapped_rates
from methodologies.data.layouts.second_source import as_chosen
from methodologies.data.layouts.unused import with_unused
from methodologies.data.readers import note_margins
from methodologies.data.reading.advice import Advice
from methodologies.data.reading.headers import IGNORE, alike, is_adjusted
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading, Unanswered, place
from methodologies.data.reading.titles import IN_TITLE, title_dates
from methodologies.data.schemas import CLOSES, DATASETS, SECOND_PRICES
from methodologies.errors import DataError
from methodologies.phrases import listing

_COUNTED = (*alike("shares"), "volume", "value_traded")
_SCALED = r"_(thousands?|(m|b)illions?|000s?|k|m|mm|mn|mln|mio|bn)$"
NO_LAYOUT = "none"
LAYOUT_CHOICES = {NO_LAYOUT: "A plain table", **{each.key: each.title for each in LAYOUTS}}


def chosen_layout(sheet: Sheet, reading: Reading) -> Layout | None:
    """The one that the option `layout` names, or else the one that fits."""
    if given := reading.heed("layout"):
        return None if given == NO_LAYOUT else _named(given, reading)
    dataset = reading.answers.get("dataset")
    layout, named = layout_of(sheet), dataset_in_name(reading.name, reading.datasets)
    # No layout gives an extension's dataset, whatever its columns resemble.
    if named and named.name not in DATASETS and is_standard(sheet, named):
        return None
    if layout and (remembered := reading.saved.get("dataset")):
        # The mapping was saved when this was a plain table, before its layout was known.
        if remembered not in layout.gives or any(key.startswith("column.") for key in reading.saved):
            return None
        reading.answers["dataset"], reading.named = remembered, reading.named | {"dataset"}
    # A table of rates has no such column, so to name one is to ask for a plain table.
    if "per_usd" in (reading.answers.get(key) for key in sheet.keys):
        return None
    # Columns that are mapped to a dataset's make a plain table of it, whatever else they then resemble.
    if not layout and not (dataset or "dataset" in reading.saved or named):
        layout = layout_of(sheet, reading.answers)
    if layout and layout.gives and "dataset" in reading.named and dataset not in (*layout.gives, SECOND_PRICES, None):
        reading.warn(f"this looks like the layout {layout.title}, which is not used, as it gives no {dataset}.")
        return None
    return layout


def _named(given: str, reading: Reading) -> Layout:
    """The start of a layout's key is enough, if only one starts so."""
    found = [each for each in LAYOUTS if each.key == given] or [each for each in LAYOUTS if each.key.startswith(given)]
    if len(found) != 1:
        keys = listing([*(each.key for each in found or LAYOUTS), NO_LAYOUT], "or")
        raise DataError(f"{reading.name}: the option layout is {given!r}; expected {keys}.")
    return found[0]


def parts_of(sheet: Sheet, reading: Reading, layout: Layout | None) -> list[Part]:
    reading.adviser = Advice(sheet, reading)
    if reading.answers.get("date") == IN_TITLE:
        _date_from_title(sheet, reading)
    _refuse_adjusted(sheet, reading)
    _warn_of_scale(sheet, reading)
    if layout:
        parts = narrowed(as_chosen(_read(sheet, reading, layout), reading), reading)
        parts = with_unused(with_markets(parts, sheet, reading), sheet, reading, layout.leaves, layout.title)
    else:
        note_margins(reading, sheet)
        dataset = choose_dataset(sheet, reading, reading.saved.get("dataset"))
        table = mapped(sheet, reading, dataset)
        check_mapped_rates(table, sheet, reading)
        parts = with_unused(with_markets([table], sheet, reading), sheet, reading)
    reading.heeded.update(sheet.keys)
    return with_constants(parts, sheet, reading)


def _refuse_adjusted(sheet: Sheet, reading: Reading) -> None:
    for key, header, name in zip(sheet.keys, sheet.headers, sheet.names, strict=True):
        if reading.answers.get(key) in ("closes", *alike("close")) and is_adjusted(name):
            where = place(reading.name, sheet.header_row)
            raise DataError(f"{where}: {header} is an adjusted price; an index needs closes as they were traded.")


def _warn_of_scale(sheet: Sheet, reading: Reading) -> None:
    for key, header, name in zip(sheet.keys, sheet.headers, sheet.names, strict=True):
        if reading.answers.get(key) in _COUNTED and re.search(_SCALED, name):
            reading.warn(f"{header} seems to be in thousands or millions, but its figures are stored as written.")


def _date_from_title(sheet: Sheet, reading: Reading) -> None:
    days = title_dates(sheet.title, reading, sheet.titles[0][0]) if sheet.titles else []
    if len(days) == 1:
        reading.answers["date"] = days[0].isoformat()
        reading.warn(f"the rows are dated {days[0]}, from the title.")
    else:
        del reading.answers["date"]
        reading.warn(f"the date should be in the title, which has {listing(map(str, days)) or 'none'}.")


def _read(sheet: Sheet, reading: Reading, layout: Layout) -> list[Part]:
    own = {key for key in sheet.keys if layout.asks and re.search(layout.asks, key)}
    answers = {key: answer for key, answer in reading.answers.items() if key not in own or answer == IGNORE}
    view = sheet.with_options(answers)
    if len(view.headers) < 2:
        raise DataError(f"{reading.name}: one column is left to read, and the layout {layout.title} needs more.")
    if len(view.cells.index) == 0 and not layout.recognises(view):
        raise DataError(f"{reading.name}: there are no rows under the header.")
    try:
        parts = layout.read(view, reading)
        if parts and all(each.raw.empty for each in parts) and not layout.recognises(view):
            raise DataError(f"{reading.name}: nothing is left to import.")
        return parts
    except DataError as error:
        # A column that is missing shows as blank cells, which would pass for the cause.
        absent = [name for name in view.sought if not view.sought[name]]
        if layout.recognises(view) or not absent or any(answer is None for _, answer in reading.asked.values()):
            raise
        reading.problems, reading.problem_count = [], 0
        raise Unanswered(
            str(error).partition("\n")[0]
            + f"\n{reading.name}: the layout {layout.title} looks for {listing(absent, most=12)}, and finds no such "
            f"column. Map one, as the option column.NAME={absent[0]} does, or give the option layout={NO_LAYOUT}."
        ) from None


def narrowed(parts: list[Part], reading: Reading) -> list[Part]:
    """Only the dataset that the option names, of those that a layout gives. Closes keep their events."""
    dataset = reading.answers.get("dataset")
    chosen = [each for each in parts if each.dataset.name == dataset]
    # A history with no events is still one of corporate actions.
    if not chosen and not (dataset == "corporate_actions" and parts and parts[0].dataset.name == "prices"):
        return parts
    if reading.heed("dataset") in CLOSES or "dataset" not in reading.named:
        return parts
    kept = {dataset, "securities" if chosen and chosen[0].role == "follows" else ""}
    kept |= {"shares"} if reading.named & {"shares", "float_market_cap"} else set()
    if left := [each.dataset.name for each in parts if each.dataset.name not in kept]:
        reading.warn(f"as the option dataset is {dataset}, the file's {listing(left)} are not imported.")
    return [each for each in parts if each.dataset.name in kept]
