"""A file as it is, with how each row and column was read, for the preview to draw."""

from collections.abc import Mapping
from typing import Any

from methodologies.data.layouts import Layout
from methodologies.data.layouts.unused import BESIDE
from methodologies.data.readers import read_rows
from methodologies.data.reading.archives import unpack
from methodologies.data.reading.excerpts import COLUMNS_SHOWN
from methodologies.data.reading.headers import IDENTIFIERS, IGNORE
from methodologies.data.reading.labels import label_of
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.data.schemas import DATASETS
from methodologies.errors import DataError

_FIRST_ROWS, _LAST_ROWS, _TITLES, _PROBLEMS = 6, 5, 30, 3


def grid_of(reading: Reading, sheet: Sheet | None, layout: Layout | None, *, finished: bool) -> dict[str, Any] | None:
    """None if the file cannot be opened. Until a reading has `finished`, an unread column may yet be read."""
    if not (rows := reading.rows):
        return None
    header_row = sheet.header_row if sheet else reading.header_row
    numbers = sheet.cells.index if sheet else range(0)
    first, last = (int(numbers[0]), int(numbers[-1])) if len(numbers) else (None, None)
    start = first or header_row or 1
    spans = [(1, min(start, _TITLES)), (start - 3, start + _FIRST_ROWS), (rows.last - _LAST_ROWS + 1, rows.last)]
    spans += [(each - 2, each + 3) for each in (header_row, last) if each]
    spans += [(each.row - 3, each.row + 2) for each in reading.problems[:_PROBLEMS]]
    shown = range(min(len(sheet.headers), COLUMNS_SHOWN)) if sheet else ()
    return {
        "blocks": rows.blocks(spans),
        "rows": rows.last,
        "quick": rows.quick,
        "opened_with": {
            key: reading.answers[key] for key in ("sheet", "encoding", "header_row") if key in reading.answers
        },
        "has_bounds": not sheet or sheet.header_row is not None or "header_row" in reading.answers,
        "header_row": header_row,
        "first_row": first,
        "last_row": last,
        "width": len(sheet.headers) if sheet else 0,
        "columns": [_column(sheet, at, reading, finished) for at in shown if sheet],
        "targets": [(each, label_of(each)) for each in _targets(sheet, layout, finished)] if sheet else [],
    }


def _column(sheet: Sheet, at: int, reading: Reading, finished: bool) -> dict[str, Any]:
    """`read_as` is None while it is not known."""
    key = sheet.keys[at]
    found = reading.answers.get(key) or sheet.read.get(at) or (IGNORE if finished else None)
    read_as = reading.asked[key][1] if key in reading.asked else found
    return {"key": key, "header": sheet.headers[at], "read_as": read_as, "label": label_of(read_as or "")}


def _targets(sheet: Sheet, layout: Layout | None, finished: bool) -> list[str]:
    """What a column that is not asked about can be mapped to."""
    found = [*sheet.sought, *filter(None, sheet.read.values())]
    if layout and not finished:
        found += [name for each in layout.gives for name in DATASETS[each].names] + list(IDENTIFIERS)
    if layout and {"prices", "memberships"}.intersection(layout.gives):
        found += BESIDE
    # Several names may be one column to a person.
    labelled: dict[str, str] = {}
    for each in found:
        labelled.setdefault(label_of(each), each)
    return [IGNORE, *labelled.values()] if found else []


def rows_between(
    upload: tuple[str, bytes], name: str, answers: Mapping[str, str], first: int, last: int
) -> list[dict[str, Any]]:
    """More of the grid of the file `name`, which is the upload or is in it. `answers` is the grid's `opened_with`."""
    content = next((inner for each, inner in unpack(*upload) if each == name), None)
    if content is None or not (rows := read_rows(Reading(name, dict(answers)), content)):
        raise DataError(f"{name}: its rows cannot be shown.")
    return rows.blocks([(first, last)])
