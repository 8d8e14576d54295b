"""Any other file: which dataset it holds, and which of its columns is which."""

import re
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import pandas as pd

from methodologies.data.cells import distinct
from methodologies.data.columns import Dataset
from methodologies.data.known_datasets import Datasets, datasets_of
from methodologies.data.layouts import wide
from methodologies.data.layouts.file_names import ticker_in_name
from methodologies.data.layouts.markets import MARKET_COLUMNS
from methodologies.data.layouts.own import own_columns
from methodologies.data.layouts.part import Part, offer_date
from methodologies.data.layouts.payouts import split_ratios
from methodologies.data.layouts.second_source import is_named_second, require_not_prices
from methodologies.data.layouts.unused import BESIDE
from methodologies.data.reading import headers
from methodologies.data.reading.archives import inner_name
from methodologies.data.reading.dates import looks_like_date
from methodologies.data.reading.headers import GICS_LEVELS, IDENTIFIERS, IGNORE, column_name
from methodologies.data.reading.labels import label_of
from methodologies.data.reading.names import gics_code
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading, Unanswered, place
from methodologies.data.reading.titles import IN_TITLE, written_dates
from methodologies.data.schemas import CLOSES, DATASETS, SECOND_PRICES
from methodologies.data.validation import lacks
from methodologies.phrases import did_you_mean, listing

_IDS = ("security_id", "company_id")
# One value can serve every row of these; in any other column that would be no data at all.
_CONSTANTS = ("universe", "currency", "return_type", "iwf", "type", "category", "name", "expiry", "country")


def dataset_in_name(filename: str, datasets: Datasets | None = None) -> Dataset | None:
    """The dataset that the name starts with, or else the only one whose name is in it."""
    stem = f"_{column_name(PurePath(inner_name(filename)).stem)}_"
    datasets = datasets or datasets_of()
    named = [name for name in datasets if f"_{name}_" in stem]
    if is_named_second(filename) and (set(named) <= set(CLOSES) or stem.startswith(f"_{SECOND_PRICES}_")):
        return DATASETS[SECOND_PRICES]
    # Of carbon and carbon_targets, the longer is meant.
    named = [name for name in named if not any(name != other and f"_{name}_" in f"_{other}_" for other in named)]
    named = [name for name in named if stem.startswith(f"_{name}_")] or named
    return datasets[named[0]] if len(named) == 1 else None


def choose_dataset(sheet: Sheet, reading: Reading, remembered: str | None = None) -> Dataset:
    datasets = reading.datasets
    named = dataset_in_name(reading.name, datasets)
    if len(fitting := _fitting(sheet, datasets)) != 1:
        fitting = _fitting(sheet.with_options(reading.answers), datasets)
    evident = named.name if named else remembered or (fitting[0] if len(fitting) == 1 else None)
    text = "neither its name nor its columns show which dataset this is."
    text += did_you_mean(PurePath(inner_name(reading.name)).stem, datasets)
    choices = {name: dataset.title for name, dataset in datasets.items()}
    if evident == "prices" and is_named_second(reading.name):
        evident = SECOND_PRICES
    chosen = reading.ask(Question("dataset", "Dataset", text, choices), evident)
    require_not_prices(reading)
    return datasets[chosen]


def _fitting(sheet: Sheet, datasets: Datasets) -> list[str]:
    return [name for name, dataset in datasets.items() if name != SECOND_PRICES and _fits(sheet, dataset)]


def _fits(sheet: Sheet, dataset: Dataset) -> bool:
    found = {target for target in _recognised(sheet.names, dataset).values() if target}
    if dataset.name == "securities":
        return bool(found.intersection(IDENTIFIERS)) and "gics" in found
    own = {column.name for column in dataset.columns if not column.optional} - {"date", *_IDS}
    identified = bool(found.intersection((*IDENTIFIERS, *_IDS))) or not set(_IDS).intersection(dataset.names)
    return identified and (own <= found if own else bool(found.intersection(dataset.names) - {"date", *_IDS}))


def _targets(dataset: Dataset) -> list[str]:
    finders = IDENTIFIERS if set(_IDS).intersection(dataset.names) else ()
    return list(dict.fromkeys([*dataset.names, *finders]))


def _recognised(names: list[str], dataset: Dataset) -> dict[int, str | None]:
    """By position, the target of each header that has one; None where several headers could be the same column."""
    found: dict[int, str | None] = {}
    targets = _targets(dataset)
    for target in targets:
        free = [at for at, name in enumerate(names) if at not in found and (name == target or name not in targets)]
        known = headers.synonyms(dataset, target)
        rivals = [at for at in free if names[at] == target] or [at for at in free if names[at] in known]
        rivals = rivals or [at for at in free if headers.ends_like(names[at], target)]
        if target == "gics":
            rivals = sorted(rivals, key=lambda at: known.index(names[at]))[:1]
        found |= dict.fromkeys(rivals, target if len(rivals) == 1 else None)
    return found


def is_standard(sheet: Sheet, dataset: Dataset) -> bool:
    """Whether every required column is there, so that the file needs no other to be read."""
    found = set(_recognised(sheet.names, dataset).values())
    return all(column.optional or column.name in found for column in dataset.columns)


def mapped(sheet: Sheet, reading: Reading, dataset: Dataset) -> Part:
    view = sheet.with_options(reading.answers)
    if (
        dataset.name in CLOSES
        and set(view.mapped) <= set(view.places[:1])
        and (table := wide.melted(view, reading, dataset))
    ):
        wide.mark_read(view)
        return table
    positions = _positions(sheet, reading, dataset)
    columns: dict[str, Any] = {target: sheet.column(at, target) for target, at in positions.items()}
    if "gics" in positions and (digits := GICS_LEVELS.get(sheet.names[positions["gics"]])):
        codes, text = distinct(columns["gics"])
        columns["gics"] = text.map(lambda name: gics_code(name, digits)).array.take(codes)
    columns |= _constants(sheet, reading, dataset, set(positions))
    # Among other actions, terms such as 1:2 may be a bonus issue's, which count the other way round.
    if "ratio" in positions and "type" not in positions and columns.get("type") == "split":
        columns["ratio"] = split_ratios(columns["ratio"], "ratio", reading)
    names_companies = "name" not in dataset.names or (reading.answers.get("own") and "identifier" not in positions)
    if (at := view.position(*headers.NAMES)) is not None and names_companies:
        columns["label"] = view.cells.iloc[:, at].astype("str").fillna("").str.strip()
    whole = all(column.optional or column.name in columns for column in dataset.columns)
    raw = pd.DataFrame(columns, sheet.cells.index, copy=False)
    return Part(dataset, raw, "updates" if dataset.name == "securities" and not whole else "whole")


def _positions(sheet: Sheet, reading: Reading, dataset: Dataset) -> dict[str, int]:
    """The position of each column that is read."""
    where, names, keys = place(reading.name, sheet.header_row), sheet.names, sheet.keys
    recognised = _recognised(names, dataset)
    if own := reading.heed("own"):
        recognised = own_columns(names, recognised, own)
    given = {reading.answers[key] for key in keys if key in reading.answers}
    twice = [name for at, name in enumerate(names) if names.count(name) > 1 and keys[at] not in reading.answers]
    absent = [name for name in dataset.names if name not in {*recognised.values(), *given}]
    if any(target in IDENTIFIERS for target in (*recognised.values(), *given)):
        absent = [name for name in absent if name not in _IDS or dataset.name == "securities"]
    choices = {IGNORE: "Not used", **{target: label_of(target) for target in _targets(dataset)}}
    if "security_id" in dataset.names and dataset.name in DATASETS.keys() - {"securities", SECOND_PRICES}:
        choices |= {kind: label for kind, label in BESIDE.items() if kind != "closes" or dataset.name != "prices"}
    by_id = any(name in (*recognised.values(), *given) and name in dataset.names for name in _IDS)
    markets = MARKET_COLUMNS if set(_IDS).intersection(dataset.names) and dataset.name != "securities" else {}
    choices |= {name: label_of(name) for name in markets}
    positions: dict[str, int] = {}
    for at, (header, name) in enumerate(zip(sheet.headers, names, strict=True)):
        default: str | None = recognised.get(at, IGNORE)
        meant = [each for each in _recognised([name], dataset).values() if each]
        text = f"the column {header} is one of several that could be {listing(meant)}."
        if default in given or (default is None and set(meant) <= given):
            default = IGNORE
        elif default is None and name in twice:
            text = f"the column {name} appears more than once."
        elif default == IGNORE and (market := [each for each in markets if name in markets[each]]):
            default = IGNORE if by_id or market[0] in (*given, *positions) else market[0]
        elif default == IGNORE and (meant := _meant(name, absent, dataset)):
            default, text = (
                None,
                f"the column {header} is not part of {dataset.name}, but may be {listing(meant, 'or')}.",
            )
        question = Question(keys[at], header, text, choices, sheet.header_row, likely=(*meant, IGNORE))
        target = reading.offer(question, default)
        if target and target not in (IGNORE, *BESIDE) and positions.setdefault(target, at) != at:
            raise Unanswered(f"{where}: {sheet.headers[positions[target]]} and {header} are both mapped to {target}.")
    return positions


def _meant(name: str, absent: list[str], dataset: Dataset) -> list[str]:
    if name in headers.NAMES or name in GICS_LEVELS or headers.is_adjusted(name):
        return []
    meant = [column for column in absent if headers.resembles(name, column)]
    # Involvement with no figures passes its screen, so any stray column there may be the figure.
    stray = dataset.name == "involvement" and {"revenue_pct", "level"} <= set(absent)
    return meant or (["revenue_pct"] if stray and name else [])


def _has_only_event_columns(sheet: Sheet, reading: Reading, found: set[str]) -> bool:
    """Whether dividends and splits have a column each, which then say the type of each action."""
    return any(reading.answers.get(key) in headers.EVENTS for key in sheet.keys) and not found & {"amount", "ratio"}


def _header_hint(sheet: Sheet) -> str:
    if not any(looks_like_date(each) or re.fullmatch(r"[\d.,]+", each) for each in sheet.headers):
        return ""
    return f" Row {sheet.header_row} looks like data: give the option header_row with the header's row, or none."


def _date(sheet: Sheet, reading: Reading) -> str:
    """A date in the title may be the day of printing, so it is only proposed."""
    answer = offer_date(reading)
    if not answer and len(written := written_dates(sheet.title)) == 1:
        question = reading.asked["date"][0]
        text = f"{question.text} For the date in the title, {written[0]}, write {IN_TITLE}."
        reading.asked["date"] = replace(question, text=text), None
    return answer


def _constants(sheet: Sheet, reading: Reading, dataset: Dataset, found: set[str]) -> dict[str, str]:
    """Values for the required columns that the file lacks."""
    constants, missing = {}, []
    identified = found.intersection(IDENTIFIERS)
    if "provider" in dataset.names and "provider" not in found:
        text = "left blank, the rows serve every version of a methodology."
        provider = reading.offer(Question("provider", "Provider", text), "")
        constants["provider"] = "" if provider == "any" else provider
    for column in dataset.columns:
        name = column.name
        if dataset.name == "securities" or column.optional or name in found or (name in _IDS and identified):
            continue
        if name == "date" or (name == "ex_date" and "date" in reading.named):
            constants[name] = _date(sheet, reading)
        elif name == "security_id" and dataset.name in CLOSES and "close" in found:
            question = Question("ticker", "Ticker", lacks(dataset, [name], sheet.names), {}, sheet.header_row, "TICKER")
            constants["ticker"] = reading.offer(question, ticker_in_name(reading.name))
        elif name in _IDS and reading.answers.get("ticker"):
            constants["ticker"] = reading.offer(Question("ticker", "Ticker", "whose rows are these?", example="TICKER"))
        elif name == "type" and _has_only_event_columns(sheet, reading, found):
            continue
        elif name == "value" and reading.answers.get("own") == "list":
            constants[name] = "true"
        elif name in _CONSTANTS:
            text = f"{lacks(dataset, [name], sheet.names)} Map a column to it, or give one value for every row."
            choices = {choice: choice for choice in column.choices}
            constants[name] = reading.offer(
                Question(name, f"{label_of(name)} of every row", text, choices, sheet.header_row)
            )
        else:
            missing.append(name)
    if dataset.name == "securities":
        if not identified and reading.heed("ticker"):
            constants["ticker"], identified = reading.answers["ticker"], {"ticker"}
        missing = [] if identified else ["security_id"]
        text = "left blank, the values correct what is known; with a date, they hold from that day."
        if "date" not in found and not is_standard(sheet, dataset):
            constants["date"] = reading.offer(Question("date", "Date", text), "")
    if missing and all(answer is not None for key, (_, answer) in reading.asked.items() if key.startswith("column.")):
        adjusted = " An adjusted close is not the traded one." if any(map(headers.is_adjusted, sheet.names)) else ""
        one = " If all rows are about one security, give the option ticker=TICKER." if set(missing) & set(_IDS) else ""
        if one and "ticker" not in reading.asked:
            reading.offer(Question("ticker", "Ticker", "if all rows are about one security.", example="TICKER"), "")
        raise Unanswered(
            f"{place(reading.name, sheet.header_row)}: {lacks(dataset, missing, sheet.names)}{adjusted} "
            f"Map a column to it, as the option column.NAME={missing[0]} does.{one}{_header_hint(sheet)}"
        )
    reading.require_answers()
    return constants
