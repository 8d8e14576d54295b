"""The columns that a layout did not read. Each is named, and one that looks like prices or events is a question."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from methodologies.data.cells import distinct
from methodologies.data.columns import Column, Kind
from methodologies.data.layouts.part import Part
from methodologies.data.layouts.payouts import split_ratios
from methodologies.data.reading.headers import EVENTS, IDENTIFIERS, IGNORE
from methodologies.data.reading.labels import label_of
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading, Unanswered, place
from methodologies.data.schemas import CLOSES, DATASETS, SECOND_PRICES
from methodologies.data.validation import typed
from methodologies.phrases import listing

BESIDE = {name: label_of(name) for name in (*EVENTS, "closes")}
"""What a column can be imported as beside the rest of its file."""
_LOOKS = {
    "splits": r"(^|_)(splits?|splitfactor|stocksplits|facpr|facshr|desdobramentos?|grupamentos?"
    r"|aktiensplits?|액면분할)(_|$)",
    "dividends": r"(^|_)(dividends?|dividenden?|dividendos?|divs?|dvd|dps|divcash|divamt|proventos?|jcp|distributions?"
    r"|capital_gains?|배당금?)(_|$)",
    "closes": r"(^|_)(close|closing|prices?|prc|px|last$|preco|precio|fechamento|kurs|schlusskurs|cours|종가)(_|$)",
}
_SOMETHING_ELSE = (
    r"(^|_)(adj|ajust|open|high|low|bid|ask|mid|prev|prior|yield|yld|pct|percent|growth|payout|date|time|currency|ccy"
    r"|change|chg|return|target|average|avg|vwap|volume|freq|type|flag|source|status|cum|to_|earnings|book|strike)"
)
_NOTHING = r"(?i)|0*[.,]?0*|-+|#?n/?a|nan|null|none"
_NO_SPLIT = rf"{_NOTHING}|1([.,]0*)?|1[:/]1"


def with_unused(
    parts: list[Part], sheet: Sheet, reading: Reading, leaves: Collection[str] = (), layout: str = ""
) -> list[Part]:
    """The parts, with what the user chose to import beside them. Call it once the layout has read `sheet`.

    `sheet` has all the file's columns. `leaves` names those that a known `layout` leaves knowingly.
    """
    base, unread = _dated_rows(parts), [at for at in range(len(sheet.headers)) if not sheet.is_read(at)]
    keys, unused, beside = sheet.keys, [], {}
    for at in unread:
        answer = reading.heed(keys[at])
        kind = _kind(sheet, at, parts) if base and not answer and sheet.names[at] not in leaves else None
        is_list = bool(layout) and any(each.dataset.name == "memberships" for each in parts)
        if kind == "closes" and (is_list or "close" in reading.answers.values()):
            kind = None
        if kind or (answer in BESIDE and base):
            answer = reading.offer(_question(sheet, at, kind or answer, reading, parts))
        elif answer not in ("", IGNORE):
            reads = f" It reads {listing(sheet.sought, most=25)}." if sheet.sought else ""
            raise Unanswered(
                f"{place(reading.name, sheet.header_row)}: {sheet.label(at)} is mapped to {answer}, which is not read "
                f"from {f'a file in the layout {layout}' if layout else 'this file'}.{reads} Give the option "
                f"{keys[at]}={IGNORE}, or map it to another column."
            )
        if answer in BESIDE:
            beside[at] = answer
        else:
            unused.append(sheet.label(at))
    reading.require_answers()
    if unused and parts:
        noun, verb = ("column", "is") if len(unused) == 1 else ("columns", "are")
        why = "" if layout else f"{verb} not part of {parts[0].dataset.name} and "
        reading.warn(f"the {noun} {listing(unused, most=200)} {why}{verb} not used.")
    if beside and base and base.dataset.name == "corporate_actions" and "type" not in base.raw:
        parts = [replace(base, raw=base.raw.iloc[:0])]
    for at, answer in beside.items():
        assert base
        parts = _joined(parts, _imported(base, sheet.column(at, answer), sheet.label(at), answer, reading))
    return parts


def _dated_rows(parts: Sequence[Part]) -> Part | None:
    """A part that gives the security and the day of each row."""
    for each in parts:
        identified = each.role == "follows" or any(name in each.raw for name in IDENTIFIERS)
        dated = each.dataset.name in DATASETS.keys() - {"securities"} and each.dataset.dated_by in each.raw
        if identified and dated and each.raw.index.is_unique:
            return each
    return None


def _kind(sheet: Sheet, at: int, parts: Sequence[Part]) -> str | None:
    """What an unread column looks like, if something would be lost with it."""
    name, given = sheet.names[at], {each.dataset.name for each in parts}
    kind = next((kind for kind, pattern in _LOOKS.items() if re.search(pattern, name)), None)
    if not kind or SECOND_PRICES in given or re.search(_SOMETHING_ELSE, name):
        return None
    # A list or a table of figures for one day often shows a price or a dividend, which nobody means to deliver.
    if not given.intersection(("prices", "corporate_actions")) and not {"date", "ex_date"} & set(sheet.read.values()):
        return None
    cells = sheet.cells.iloc[:, at]
    if any(read == "close" and cells.equals(sheet.cells.iloc[:, other]) for other, read in sheet.read.items()):
        return None
    text = distinct(cells)[1]
    text = text[~text.str.fullmatch(_NO_SPLIT if kind == "splits" else _NOTHING)]
    return kind if text.str.contains(r"\d").any() else None


def _question(sheet: Sheet, at: int, kind: str, reading: Reading, parts: Sequence[Part]) -> Question:
    key, label = sheet.keys[at], sheet.label(at)
    asked = reading.asked.get(key)
    choices = {**(asked[0].choices if asked else {}), IGNORE: "Not used", **BESIDE}
    text = f"the column {label} looks like {kind.replace('_', ' ')}, which would be lost. Import it, or leave it out."
    if kind == "closes" and any(each.dataset.name in CLOSES for each in parts):
        del choices["closes"]
        choices, kind = {"close": label_of("close"), **choices}, "close"
        text = f"the column {label} looks like closes too, and differs from those that are read. Which are the closes?"
    return Question(key, label, text, choices, sheet.header_row, likely=(kind, IGNORE))


def _imported(base: Part, cells: "pd.Series[Any]", label: str, kind: str, reading: Reading) -> Part:
    codes, text = distinct(cells)
    cells = cells[~text.str.fullmatch(_NO_SPLIT if kind == "splits" else _NOTHING).to_numpy()[codes]]
    lost = cells.index.difference(base.raw.index)
    if len(lost):
        reading.warn(f"{label} is not read where the rest of the row is left out.", lost)
        cells = cells.drop(lost)
    rows = base.raw.loc[cells.index]
    keys = rows.filter([*IDENTIFIERS, "label", "exchange", "listing_country", "currency"])
    day = rows[base.dataset.dated_by]
    if kind == "splits":
        raw = keys.assign(ex_date=day, type="split", ratio=split_ratios(cells, label, reading))
    else:
        figures = typed(pd.DataFrame({label: cells}), Column(label, Kind.NUMBER, above=0), reading)
        if kind == "closes":
            raw = keys.assign(date=day, close=figures)
        else:
            raw = keys.assign(ex_date=day, type=kind.removesuffix("s"), amount=figures)
    reading.require_no_problems()
    dataset = DATASETS["corporate_actions" if kind in EVENTS else "prices"]
    return Part(dataset, raw, base.role, keeps_unmatched=base.keeps_unmatched)


def _joined(parts: list[Part], added: Part) -> list[Part]:
    """A file gives one part for each dataset."""
    if added.raw.empty:
        return parts
    if not any(each.dataset is added.dataset for each in parts):
        return [*parts, added]
    return [_both(each, added) if each.dataset is added.dataset else each for each in parts]


def _both(first: Part, second: Part) -> Part:
    raw = pd.concat([first.raw, second.raw])
    mixed = [name for name in raw.columns if raw[name].dtype == object]
    return replace(first, raw=raw.astype(dict.fromkeys(mixed, "str")))
