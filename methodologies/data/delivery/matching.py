"""Rows find their security, or their company through it."""

from collections import defaultdict

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from methodologies.data.arrays import first_rows
from methodologies.data.cells import distinct, parse
from methodologies.data.delivery.company_names import CompanyNames
from methodologies.data.delivery.finder import About, Finder, Row
from methodologies.data.delivery.master import NEW, SKIP, Found, Master
from methodologies.data.delivery.places import place_in
from methodologies.data.identifiers.codes import CODES, whole_cusips
from methodologies.data.layouts.markets import MARKET_COLUMNS
from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS
from methodologies.data.reading.state import Problem, Reading, Unmatched
from methodologies.data.schemas import CLOSES
from methodologies.data.validation import refuse_damaged
from methodologies.phrases import listing

_FINDERS = ("company_id", *IDENTIFIERS)
_MARKETS = tuple(MARKET_COLUMNS)
_ABSENT = ("-", "--")
_AMOUNTS = (*CLOSES, "corporate_actions")
_MOST_NAMES = 4
"""With more than this for each identifier, a column of names holds something else."""


def note_unmatched(reading: Reading, entry: Unmatched) -> None:
    earlier = reading.unmatched.get(entry.identifier)
    reading.unmatched[entry.identifier] = earlier._replace(rows=earlier.rows + entry.rows) if earlier else entry


def matched(part: Part, reading: Reading, master: Master | None) -> pd.DataFrame:
    """The part's rows under their ids, less those that are left out. With no master, identifiers are ids."""
    raw, dataset = part.raw, part.dataset
    target = "company_id" if "company_id" in dataset.names else "security_id"
    if target not in dataset.names or raw.empty or (master is None and target in raw):
        return raw
    codes, rows = _distinct_rows(part, reading, target)
    finder = Finder(master or Master({}), reading, rows, _about(part, target))
    days: list[pd.Timestamp | None] = [None] * len(rows)
    if master and target not in raw and any(turns := [finder.turning_days(each) for each in rows]):
        codes, origins, days = _by_period(part, reading, codes, turns)
        rows = [rows[at] for at in origins]
    first, counts = first_rows(codes, len(rows)), np.bincount(codes, minlength=len(rows))
    keep = master is None or not master.lines or part.keeps_unmatched or reading.answers.get("unmatched") == "keep"
    keep = (keep or target in raw) and (master is None or dataset.name != "memberships")
    names = CompanyNames(master) if master and reading.answers.get("own") else None
    ids: list[str | None] = []
    for at, (each, day) in enumerate(zip(rows, days, strict=True)):
        found = _find(finder, each, day, target, names) if master and each.written else None
        if found is None or found.security_id:
            ids.append(finder.label(each) if found is None else None if found[0] == SKIP else found.security_id)
            continue
        assert master is not None
        row, written = int(raw.index[first[at]]), finder.label(each)
        name = str(raw["label"].iloc[first[at]]) if "label" in raw else ""
        # Kept under an id that another security has, the rows would be taken for that one's.
        kept = keep and (target in raw or (written not in master.lines and written not in master.companies))
        suggestion = found.rival or master.suggestion(each.written, each.keys)
        note_unmatched(reading, Unmatched(written, name, row, int(counts[at]), found.cause, suggestion, kept))
        ids.append(written if kept else None)
        if dataset.name == "memberships":
            reading.add_problems(1, [_lost_member(each, row, written, found, suggestion)])
    finder.report()
    if target in raw and ids == [each.shown for each in rows]:
        return raw
    _report_reused(reading, rows, ids)
    values = pd.Categorical(ids).take(codes)
    placed = raw.drop(columns=[name for name in _FINDERS if name in raw]).assign(**{target: values})
    placed = placed[~pd.isna(values)] if None in ids else placed
    return _one_class_speaks(part, placed, codes[~pd.isna(values)]) if target == "company_id" else placed


def _about(part: Part, target: str) -> About:
    if target == "company_id":
        return "companies"
    return "quotes" if part.dataset.name in (*_AMOUNTS, "shares", "memberships") else "figures"


def _find(finder: Finder, row: Row, day: pd.Timestamp | None, target: str, names: CompanyNames | None) -> Found:
    master, keys = finder.master, row.keys
    if keys.get("company_id") in master.companies:
        return Found(keys["company_id"])
    found = finder.find(row, day)
    if names and keys.get("identifier") == row.written:
        found = names.find(row.written, found)
    if found.security_id == NEW and NEW not in master.lines:
        label = finder.label(row)
        # Under the id of the security that had the ticker, the rows would be that one's after all.
        taken = not row.has_id and label in master.lines
        return Found(f"{label}.{master.line(label, day)['listing_country']}" if taken else label)
    if target == "security_id" or found.security_id == SKIP:
        return found
    if found.security_id:
        return Found(master.company_of(found.security_id, day))
    if keys.get("identifier") in master.companies and not master.holders(keys["identifier"]):
        return Found(keys["identifier"])
    return found._replace(cause="no company has this id") if "company_id" in keys else found


def _lost_member(each: Row, row: int, written: str, found: Found, suggestion: str) -> Problem:
    column = next(name for name in _FINDERS if each.keys.get(name) == each.written)
    why = "" if found.cause == "no security has it" else f": {found.cause}"
    cause = (
        f"{column} {written!r} is not in securities{why}, and a list cannot lose a member unnoticed. "
        f"Give the option match.{written}={suggestion or 'ID'}, or match.{written}=skip"
    )
    return Problem(row, column, written, "a known security", cause)


def _report_reused(reading: Reading, rows: list[Row], ids: list[str | None]) -> None:
    reached: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row, each in zip(rows, ids, strict=True):
        if each and not any(row.keys.get(name) for name in (*CODES, "security_id")):
            reached[row.shown, row.market][each] = None
    if reused := [f"{shown} is {' or '.join(found)}" for (shown, _), found in reached.items() if len(found) > 1]:
        reading.warn(f"a ticker has had several holders, so each row has that of its date: {listing(reused, most=8)}.")


def _distinct_rows(part: Part, reading: Reading, target: str) -> tuple[NDArray[np.intp], list[Row]]:
    """Each row's place among the distinct sets of identifiers, markets and names, and those sets."""
    raw = part.raw
    if target not in raw:
        refuse_damaged(raw, reading)
    finders = [target] if target in raw else [name for name in _FINDERS if name in raw]
    beside = [] if target in raw else [name for name in (*_MARKETS, "label") if name in raw]
    parsed = {name: distinct(raw[name]) for name in (*finders, *beside)}
    if "label" in parsed and len(parsed["label"][1]) > _MOST_NAMES * max(len(parsed[name][1]) for name in finders):
        del parsed["label"]
    codes = parsed[finders[0]][0]
    for own, text in list(parsed.values())[1:]:
        codes = pd.factorize(codes * len(text) + own)[0] if len(text) > 1 else codes
    first = first_rows(codes, int(codes.max()) + 1)
    texts = {name: _spelt(name, text.tolist(), reading) for name, (_, text) in parsed.items()}
    cells = {name.replace("label", "name"): np.array(texts[name], object)[parsed[name][0][first]] for name in parsed}
    # One currency throughout a list is the fund's or the index's, and accounts are kept in any.
    binds = part.dataset.name in _AMOUNTS or (_about(part, target) == "quotes" and len(texts.get("currency", ())) > 1)
    rows = []
    for at in range(len(first)):
        keys = {name: each[at] for name, each in cells.items()}
        rows.append(Row(keys, {} if binds or "currency" not in keys else {"currency": keys.pop("currency")}))
    return codes, rows


def _spelt(name: str, cells: list[str], reading: Reading) -> list[str]:
    cells = ["" if each in _ABSENT else each for each in cells]
    if name == "cusip":
        return whole_cusips(cells)
    if name in _MARKETS and (strange := [each for each in cells if each and not place_in({name: each}).name]):
        text = f"{name} {listing(map(repr, strange), most=5)} is not known, so it does not help to find the security."
        reading.warn(text)
    return cells


def _by_period(
    part: Part, reading: Reading, codes: NDArray[np.intp], turns: list[set[pd.Timestamp]]
) -> tuple[NDArray[np.intp], NDArray[np.intp], list[pd.Timestamp | None]]:
    """Splits each set of identifiers at its turning days. Gives the new places, and each one's old place and a day."""
    column = next(each for each in part.dataset.columns if each.name == part.dataset.dated_by)
    dated = np.flatnonzero(np.array([bool(each) for each in turns])[codes])
    # The whole column is read, because any row of it may show whether the day or the month comes first.
    day_codes, text = distinct(part.raw[column.name])
    days = parse(text, column, reading).values.to_numpy("datetime64[D]")[day_codes[dated]]
    if "type" in part.raw and part.dataset.name == "corporate_actions":
        # A delisting's ex-date is the first day out, on which another may have the ticker already.
        days = days - is_delisting(part.raw).to_numpy()[dated].astype("timedelta64[D]")
    edges = np.sort([_moment(at, np.datetime64(day, "D")) for at, each in enumerate(turns) for day in each])
    periods = np.zeros(len(codes), dtype=np.int64)
    periods[dated] = np.where(np.isnat(days), 0, edges.searchsorted(_moment(codes[dated], days), side="right") + 1)
    split = pd.factorize(periods * len(turns) + codes)[0]
    first = first_rows(split, int(split.max()) + 1)
    found = [pd.Timestamp(days[dated.searchsorted(at)]) if periods[at] else None for at in first]
    return split, codes[first], found


def _moment(codes: NDArray[np.intp] | int, days: NDArray[np.datetime64] | np.datetime64) -> NDArray[np.int64]:
    """One number that sorts by code and then by day."""
    return np.asarray(np.int64(1 << 24) * codes + days.astype(np.int64))


def is_delisting(raw: pd.DataFrame) -> "pd.Series[bool]":
    return raw["type"].astype("str").str.strip().str.lower() == "delisting"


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
