"""Rows find their security, or their company through it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import first_rows
from methodologies.data.cells import distinct, parse
from methodologies.data.delivery.master import NEW, SKIP, Found, Master, is_on
from methodologies.data.identifiers.tickers import as_written, letters, listing_of, ticker_key
from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS
from methodologies.data.reading.state import Problem, Reading, Unmatched
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean

_FINDERS = ("company_id", *IDENTIFIERS)
_SHOWN = ("company_id", "security_id", "ticker", "identifier", "isin", "cusip", "sedol")
_ABSENT = ("-", "--")


def shown(keys: Mapping[str, str]) -> str:
    """The identifier under which a row is listed and resolved."""
    return next(
        (keys[name] if name.endswith("_id") else as_written(keys[name]) for name in _SHOWN if keys.get(name)), ""
    )


def resolved(master: Master, reading: Reading, keys: Mapping[str, str], day: pd.Timestamp | None) -> Found:
    """An answer comes first, then the identifiers, then an earlier answer. The id may also be NEW or SKIP."""
    written = _written(keys)
    named = listing_of(written)
    exact = reading.answers.get(f"match.{ticker_key(written)}")
    if answer := exact or reading.answers.get(f"match.{letters(named.ticker)}"):
        if answer in (NEW, SKIP) and answer not in master.lines:
            if exact:
                return Found(answer)
        else:
            market = {} if listing_of(answer).country else {"listing_country": named.country}
            chosen = master.find({"identifier": answer, **market}, day)
            # An answer for every file also reaches the holdings that are about to add the security which it names.
            if exact and not chosen.security_id and ticker_key(answer) != ticker_key(written):
                hint = did_you_mean(answer, master.lines)
                raise DataError(f"{reading.name}: {shown(keys)} is matched to {answer!r}, but {chosen.cause}.{hint}")
            if exact or (chosen.security_id and is_on(master.line(chosen.security_id, day), named)):
                return chosen
    found = master.find(keys, day)
    if not found.security_id and (before := master.remembered(written, day)):
        reading.warn(f"{shown(keys)} is read as {before}, as it was resolved before.")
        return Found(before)
    return found


def _written(keys: Mapping[str, str]) -> str:
    return next((keys[name] for name in _SHOWN if keys.get(name)), "")


def note_unmatched(reading: Reading, entry: Unmatched) -> None:
    earlier = reading.unmatched.get(entry.identifier)
    reading.unmatched[entry.identifier] = earlier._replace(rows=earlier.rows + entry.rows) if earlier else entry


def matched(part: Part, reading: Reading, master: Master | None) -> pd.DataFrame:
    """The part's rows under their ids, less those that are left out. With no master, identifiers are ids."""
    raw, dataset = part.raw, part.dataset
    target = "company_id" if "company_id" in dataset.names else "security_id"
    finders = [target] if target in raw else [name for name in _FINDERS if name in raw]
    if target not in dataset.names or raw.empty or (master is None and target in raw):
        return raw
    codes, keys = _combinations(raw, finders)
    days = None
    if master and (target not in raw or master.aliases or reading.answers):
        dated = np.array([target not in raw and master.depends_on_date(each) for each in keys])
        if dated.any():
            codes, keys, days = _by_day(part, reading, codes, keys, dated)
    first, counts = first_rows(codes, len(keys)), np.bincount(codes, minlength=len(keys))
    keep = master is None or not master.lines or part.keeps_unmatched or reading.answers.get("unmatched") == "keep"
    keep = (keep or target in raw) and (master is None or dataset.name != "memberships")
    ids: list[str | None] = []
    for at, each in enumerate(keys):
        written = shown(each)
        found = _find(master, reading, each, days[at] if days else None, target) if master and written else None
        if found is None or found.security_id:
            ids.append(written if found is None else None if found.security_id == SKIP else found.security_id)
            continue
        assert master is not None
        row = int(raw.index[first[at]])
        label = str(raw["label"].iloc[first[at]]) if "label" in raw else ""
        # Kept under an id that another security has, the rows would be taken for that one's.
        kept = keep and (target in raw or (written not in master.lines and written not in master.companies))
        suggestion = found.rival or master.suggestion(written)
        note_unmatched(reading, Unmatched(written, label, row, int(counts[at]), found.cause, suggestion, kept))
        ids.append(written if kept else None)
        if dataset.name == "memberships":
            cause = f"{finders[0]} {written!r} is not in securities, and a list cannot lose a member unnoticed"
            reading.add_problems(1, [Problem(row, finders[0], written, "a known security", cause)])
    if target in raw and ids == [shown(each) for each in keys]:
        return raw
    values = pd.Categorical(ids).take(codes)
    rows = raw.drop(columns=[name for name in _FINDERS if name in raw]).assign(**{target: values})
    rows = rows[~pd.isna(values)] if None in ids else rows
    return _one_class_speaks(part, rows, codes[~pd.isna(values)]) if target == "company_id" else rows


def _find(master: Master, reading: Reading, keys: dict[str, str], day: pd.Timestamp | None, target: str) -> Found:
    if keys.get("company_id") in master.companies:
        return Found(keys["company_id"])
    found = resolved(master, reading, keys, day)
    if found.security_id == NEW and NEW not in master.lines:
        return Found(shown(keys))
    if target == "security_id" or found.security_id == SKIP:
        return found
    if found.security_id:
        return Found(master.company_of(found.security_id, day))
    if keys.get("identifier") in master.companies:
        return Found(keys["identifier"])
    return found._replace(cause="no company has this id") if "company_id" in keys else found


def _combinations(raw: pd.DataFrame, finders: list[str]) -> tuple[NDArray[np.intp], list[dict[str, str]]]:
    """Each row's place among the distinct sets of identifiers, and those sets."""
    parsed = {name: distinct(raw[name]) for name in finders}
    codes = parsed[finders[0]][0]
    for name in finders[1:]:
        codes = pd.factorize(codes * len(parsed[name][1]) + parsed[name][0])[0]
    first = first_rows(codes, int(codes.max()) + 1)
    cells = {name: text.to_numpy(object)[own[first]] for name, (own, text) in parsed.items()}
    return codes, [
        {name: "" if cells[name][at] in _ABSENT else cells[name][at] for name in finders} for at in range(len(first))
    ]


def _by_day(
    part: Part, reading: Reading, codes: NDArray[np.intp], keys: list[dict[str, str]], dated: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], list[dict[str, str]], list[pd.Timestamp | None]]:
    """Splits by day the sets of identifiers whose security depends on it."""
    column = next(each for each in part.dataset.columns if each.name == part.dataset.dated_by)
    day_codes, days = pd.factorize(parse(part.raw[column.name], column, reading).values.where(dated[codes]))
    split = pd.factorize(codes * (len(days) + 1) + day_codes + 1)[0]
    first = first_rows(split, int(split.max()) + 1)
    known: list[pd.Timestamp | None] = [*days, None]
    return split, [keys[at] for at in codes[first]], [known[at] for at in day_codes[first]]


def _one_class_speaks(part: Part, rows: pd.DataFrame, lines: NDArray[np.intp]) -> pd.DataFrame:
    """Vendors fill in one share class and leave the others blank, so a blank class yields to one with a figure."""
    figures = [name for name in rows.columns if name in part.dataset.names and name not in part.dataset.record]
    if not figures or rows.empty:
        return rows
    text = rows[figures].astype("str").fillna("").apply(lambda cells: cells.str.strip().str.lower())
    blank = text.isin(["", "na", "n/a", "#n/a", "-", "nan", "null", "not_covered"]).all(axis=1).to_numpy()
    record = [rows[name].astype("str").fillna("").to_numpy() for name in part.dataset.record if name in rows]
    spoken = pd.Series(np.where(blank, -1, lines)).groupby(record).transform("max").to_numpy()
    kept: pd.DataFrame = rows[~(blank & (spoken >= 0) & (spoken != lines))]
    return kept
