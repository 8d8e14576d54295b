"""Misread values in securities rows that were merged with others. Later rows copy them, so they are fixed by value."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from indexapp.marketdata.models import ImportFile
from indexapp.marketdata.storage import read_rows
from methodologies.host import FileOutcome

_COMPARED = ("cusip", "currency", "type")


class Fix(NamedTuple):
    security_id: str
    column: str
    stored: str
    right: str


def fixed(rows: pd.DataFrame, fixes: Iterable[Fix]) -> pd.DataFrame:
    for column, own in pd.DataFrame(list(fixes), columns=list(Fix._fields)).groupby("column"):
        right = {(each.security_id, each.stored): each.right for each in own.itertuples()}
        values = [right.get(key, key[1]) for key in zip(rows["security_id"], rows[column], strict=True)]
        rows = rows.assign(**{str(column): pd.Series(values, rows.index, rows[column].dtype)})
    return rows


Pair = tuple[ImportFile, dict[Any, Any]]
"""A stored row, with today's reading of it in columns that end in `_now`."""


def paired(files: Sequence[ImportFile], outcomes: Sequence[FileOutcome], earlier: Sequence[Fix]) -> list[Pair]:
    """`outcomes` are read without these files. Rows are paired by number, since a new security may get another id."""
    pairs = []
    for file in files:
        tables = [each for outcome in outcomes if outcome.placed for each in outcome.tables if each.source == file.name]
        for table in (each for each in tables if each.dataset.name == "securities"):
            rows = (fixed(read_rows("securities", [file]), earlier), table.rows)
            stored, today = (each[~each["row"].duplicated(keep="last")] for each in rows)
            pairs += [(file, pair) for pair in stored.merge(today, on="row", suffixes=("", "_now")).to_dict("records")]
    ids = {pair["security_id_now"]: pair["security_id"] for _, pair in pairs}
    for _, pair in pairs:
        pair["company_id_now"] = ids.get(pair["company_id_now"], pair["company_id_now"])
    return pairs


def fixes_of(pairs: list[Pair], earlier: Sequence[Fix], lines: pd.DataFrame) -> dict[ImportFile, list[tuple[int, Fix]]]:
    """By file, each fix with its row. `lines` are the securities as the import left them."""
    found: dict[Fix, tuple[ImportFile, int]] = {}
    for file, pair in pairs:
        for name in (each for each in _COMPARED if pair[each] and pair[each] != pair[f"{each}_now"]):
            found.setdefault(Fix(pair["security_id"], name, pair[name], pair[f"{name}_now"]), (file, pair["row"]))
    miscoded = {each.security_id for each in (*earlier, *found) if each.column == "cusip"}
    merged = set(lines.loc[lines["security_id"].isin(miscoded), "company_id"])
    for file, pair in pairs:
        if pair["company_id"] in merged and pair["company_id_now"] != pair["company_id"]:
            fix = Fix(pair["security_id"], "company_id", pair["company_id"], pair["company_id_now"])
            found.setdefault(fix, (file, pair["row"]))
    by_file: dict[ImportFile, list[tuple[int, Fix]]] = {}
    for fix, (file, row) in found.items():
        by_file.setdefault(file, []).append((row, fix))
    return by_file


class Kin(NamedTuple):
    security_id: str
    other_id: str
    together: bool


def wrong_kin(pairs: list[Pair], lines: pd.DataFrame) -> dict[ImportFile, list[tuple[int, Kin]]]:
    """The lines that today's reader groups otherwise than `lines` do, whose fixes are made."""
    stored = dict(zip(lines["security_id"], lines["company_id"], strict=True))
    today = stored | {pair["security_id"]: pair["company_id_now"] for _, pair in pairs}
    found: dict[ImportFile, list[tuple[int, Kin]]] = {}
    for file, pair in pairs:
        own = pair["security_id"]
        if today[own] != stored[own]:
            others = (each for each in stored if (today[each] == today[own]) != (stored[each] == stored[own]))
            if (other := next(others, None)) is not None:
                found.setdefault(file, []).append((pair["row"], Kin(own, other, today[other] == today[own])))
    return found
