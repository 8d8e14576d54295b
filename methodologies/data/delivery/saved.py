"""How a file was read, kept for the next one with the same headers.

A saved mapping is a set of options under the signature of the headers. It holds no row number: the header is found
again by its words, and the end by a rule. What may be true of one sender alone is kept with the `source` that it came
from, which is the file's name and titles without their dates, and serves only files of that source.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import PurePath

from methodologies.data.known_datasets import datasets_of
from methodologies.data.layouts import LAYOUTS
from methodologies.data.layouts.constants import CONSTANTS
from methodologies.data.layouts.mapped import dataset_in_name
from methodologies.data.layouts.second_source import is_second
from methodologies.data.readers import read_sheet
from methodologies.data.reading.archives import inner_name
from methodologies.data.reading.bounds import BOUNDS, NO_HEADER, NumberedRow, end_in_words, filled
from methodologies.data.reading.headers import IGNORE, column_name
from methodologies.data.reading.labels import label_of
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Reading
from methodologies.data.reading.titles import IN_TITLE, title_dates, undated
from methodologies.data.schemas import SECOND_PRICES
from methodologies.errors import DataError
from methodologies.phrases import counted, listing

Mappings = Mapping[str, Mapping[str, str]]
AUTO = "auto"
"""The value that sets aside a saved option, so that the reader decides."""
SAVED_IS_USED = "a saved mapping is used"
_OPENING = (*BOUNDS, "sheet", "encoding")
_HABITS = ("dates", "decimal")
_OF_ONE_SOURCE = (*CONSTANTS, "shares")
_BY_WORDS = "found"
_SEARCHED_ROWS = 500


def open_sheet(reading: Reading, content: bytes, mappings: Mappings) -> Sheet:
    """The file's table, found with the help of a saved mapping if one fits. That one's options join the reading's."""
    aside = {key for key, value in reading.answers.items() if value == AUTO and not key.startswith("match.")}
    given = reading.answers = {key: value for key, value in reading.answers.items() if key not in aside}
    mappings = {} if reading.heed("saved") == "no" else mappings
    sheet = _attempt(reading, content)
    signature, saved = _recalled(reading, sheet, content, mappings)
    saved = {key: value for key, value in saved.items() if key not in aside and key not in given}
    if not saved.keys().isdisjoint(_OPENING):
        opening = {key: saved[key] for key in _OPENING if key in saved}
        vars(reading).update(vars(_fresh(reading, opening | given)), saved=opening)
        sheet = _attempt(reading, content)
    reading.saved, reading.recalled = saved, signature
    used = {key: value for key, value in saved.items() if key != "dataset"}
    reading.answers = used | given
    if used:
        reading.warn(f"{SAVED_IS_USED}: {listing((f'{key}={used[key]}' for key in used), most=8)}.")
    if isinstance(sheet, DataError):
        raise sheet
    return sheet


def _fresh(reading: Reading, answers: Mapping[str, str]) -> Reading:
    return Reading(
        reading.name,
        dict(answers),
        named=reading.named,
        general=reading.general,
        heeded={"saved"},
        datasets=reading.datasets,
    )


def _attempt(reading: Reading, content: bytes) -> Sheet | DataError:
    try:
        return read_sheet(reading, content)
    except DataError as error:
        return error


def signature_of(sheet: Sheet, reading: Reading) -> str:
    if reading.answers.get("header_row") == NO_HEADER:
        return _shape_signature(len(sheet.headers), reading)
    return _signature(sheet.names, reading)


def _signature(names: Iterable[str], reading: Reading) -> str:
    digest = hashlib.sha256("\t".join(sorted(names)).encode()).hexdigest()
    # Two vendors may share a header. What is saved for one must not decide how the other's files are read.
    return f"{digest}:{SECOND_PRICES}" if is_second(reading) else digest


def _shape_signature(width: int, reading: Reading) -> str:
    """With no header, only the name and the number of columns tell one kind of file from another."""
    return _signature([f"{width} columns in {_source(reading, [])}"], reading)


def _source(reading: Reading, titles: Sequence[NumberedRow]) -> str:
    name = undated(PurePath(inner_name(reading.name)).stem)
    return "\n".join([name, *(undated(" ".join(filled(cells))) for _, cells in titles if filled(cells))])[:2000]


def _recalled(
    reading: Reading, sheet: Sheet | DataError, content: bytes, mappings: Mappings
) -> tuple[str, dict[str, str]]:
    """The signature that fits the file, and those of its options that serve it."""
    if isinstance(sheet, Sheet) and (signature := signature_of(sheet, reading)) in mappings:
        return signature, _serving(mappings[signature], reading, sheet.header_row, sheet.titles)
    bounded = {key: each for key, each in mappings.items() if not each.keys().isdisjoint(_OPENING)}
    chosen = reading.answers.get("header_row")
    for head in _heads(reading, content, bounded):
        for at, (number, cells) in enumerate(head):
            names = [column_name(cell) for cell in cells[: _width(cells)]]
            found = [_signature(names, reading)] if chosen in (None, str(number)) else []
            found += [_shape_signature(len(cells), reading)] if chosen in (None, NO_HEADER) else []
            for signature in filter(bounded.__contains__, found):
                titles = [] if bounded[signature].get("header_row") == NO_HEADER else head[:at]
                if not (saved := _serving(bounded[signature], reading, number, titles)).keys().isdisjoint(_OPENING):
                    return signature, saved
    return "", {}


def _width(cells: Sequence[str]) -> int:
    return next((at + 1 for at in reversed(range(len(cells))) if cells[at].strip()), 0)


def _heads(reading: Reading, content: bytes, mappings: Mappings) -> Iterator[list[NumberedRow]]:
    """The file's first rows, in each way of opening it that a mapping has saved."""
    if not mappings:
        return
    readings = [reading]
    for key in reading.asked.keys() & {"sheet", "encoding"} - reading.answers.keys():
        question, used = reading.asked[key]
        for value in sorted({each.get(key, "") for each in mappings.values()} & question.choices.keys() - {used}):
            readings.append(_fresh(reading, reading.answers | {key: value}))
            _attempt(readings[-1], content)
    for rows in (each.rows for each in readings if each.rows):
        last = min(rows.last, _SEARCHED_ROWS)
        yield rows.between(1, last)
        yield from rows.alternatives(last)


def _serving(
    mapping: Mapping[str, str], reading: Reading, header_row: int | None, titles: Sequence[NumberedRow]
) -> dict[str, str]:
    saved = dict(mapping)
    remembered, named = saved.get("dataset"), dataset_in_name(reading.name, reading.datasets)
    if remembered and reading.answers.get("dataset", named.name if named else remembered) != remembered:
        saved = {key: saved[key] for key in (*_OPENING, "source") if key in saved}
    if reading.answers.get("layout", saved.get("layout")) != saved.get("layout"):
        saved = {key: value for key, value in saved.items() if not key.startswith("column.") or value == IGNORE}
    if saved.pop("source", None) != _source(reading, titles):
        # A header that needs no mapping is anyone's.
        bound = _OF_ONE_SOURCE if any(key.startswith("column.") for key in mapping) else (*_OF_ONE_SOURCE, *_OPENING)
        saved = {key: value for key, value in saved.items() if key not in (*bound, *(("date",) * (not titles)))}
    if saved.get("header_row") == _BY_WORDS:
        saved["header_row"] = str(header_row or "")
    return saved


def to_save(sheet: Sheet, reading: Reading, dataset: str | None) -> dict[str, str]:
    """The answers worth keeping. `dataset` is that of a file in no known layout."""
    used = {key: value for key, value in reading.answers.items() if key in reading.asked or key in reading.heeded}
    if reading.heed("remember") == "no":
        return {}
    own = {key: reading.answers[key] for key in sheet.keys if key in reading.answers}
    opening = {key: used[key] for key in BOUNDS if key in used}
    if opening.get("header_row", NO_HEADER) != NO_HEADER:
        opening["header_row"] = _BY_WORDS
    if opening.get("last_row", "").isdigit():
        opening["last_row"] = reading.end_rule
    opening = {key: value for key, value in opening.items() if value not in ("", "0", "end")}
    chosen = own | opening | ({"layout": used["layout"]} if "layout" in used else {})
    if not chosen:
        return {"dataset": dataset} if dataset and ("dataset" in reading.answers or "dataset" in reading.saved) else {}
    chosen |= {key: reading.answers[key] for key in _HABITS if key in reading.answers}
    chosen = _date_rule(sheet, reading) | chosen | {key: used[key] for key in ("sheet", "encoding") if key in used}
    if sheet.titles:
        chosen |= {key: used[key] for key in _OF_ONE_SOURCE if used.get(key)}
    if not chosen.keys().isdisjoint((*_OPENING, *_OF_ONE_SOURCE)):
        chosen["source"] = _source(reading, sheet.titles)
    return chosen | ({"dataset": dataset} if dataset else {})


def _date_rule(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """Where the date that was given is the one in the title, the next file's is in its title too."""
    if "date" not in reading.asked or not (given := reading.answers.get("date")):
        return {}
    for order in ({}, {"dates": "day_first"}, {"dates": "month_first"}):
        with suppress(DataError):
            trial = _fresh(reading, order | reading.answers)
            if [day.isoformat() for day in title_dates(sheet.title, trial, 0)] == [given]:
                return {"date": IN_TITLE, **order} if _fixes_order(order, given) else {"date": IN_TITLE}
    return {}


def _fixes_order(order: Mapping[str, str], day: str) -> bool:
    """The third of March shows no order."""
    return bool(order) and day[5:7] != day[8:10]


def mapping_in_words(mapping: Mapping[str, str]) -> list[str]:
    """A sentence for each option of a saved mapping."""
    ordered = sorted(
        mapping, key=lambda key: (key != "dataset", key not in _OPENING, not key.startswith("column."), key)
    )
    return [_sentence(key, mapping[key]) for key in ordered if key != "source"]


def _sentence(key: str, value: str) -> str:
    if key.startswith("column."):
        name = key.removeprefix("column.").replace("_", " ")
        column = f"Column {name}" if name.isdigit() else f"The column “{name}”"
        return f"{column} is not used." if value == IGNORE else f"{column} is read as “{label_of(value)}”."
    match key:
        case "dataset":
            dataset = datasets_of().get(value)
            return f"The dataset is “{dataset.title if dataset else value}”."
        case "layout":
            title = next((each.title for each in LAYOUTS if each.key.startswith(value)), None)
            return f"The layout is “{title}”." if title else "It is read as a plain table, and in no known layout."
        case "header_row":
            return "There is no header row." if value == NO_HEADER else "The header is the row that has these columns."
        case "skip_rows":
            return f"The table starts after {counted(int(value), 'more row')}."
        case "last_row":
            return f"The table ends {end_in_words(value)}."
        case "date":
            return "The date is the one in the title."
        case "dates" | "decimal":
            return (
                f"Dates have the {value.replace('_', ' ')}." if key == "dates" else f"Numbers have a decimal {value}."
            )
    return f"{label_of(key)} is “{value}”."
