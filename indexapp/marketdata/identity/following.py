"""Later uploads follow the changes of identity, so that no file undoes one."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from indexapp.marketdata.identity.matches import key_of, remembered
from indexapp.marketdata.identity.moves import Move, moved
from indexapp.marketdata.models import Import
from methodologies.host import Dataset, FileOutcome, Table, Unanswered, Unmatched, place


def current_moves() -> list[tuple[int, Move]]:
    """Oldest first, each with its import."""
    changes = Import.objects.filter(withdrawal=None, change__isnull=False).order_by("pk").values_list("pk", "change")
    return [(pk, Move(**move)) for pk, change in changes if change for move in change["moves"]]


def after_changes(dataset: Dataset, rows: pd.DataFrame) -> pd.DataFrame:
    """Rows that were stored before any change, under the ids that they have now."""
    for _, move in current_moves():
        rows = moved(dataset, rows, move)[0]
    return rows


def follow(
    outcomes: Sequence[FileOutcome], moves: list[tuple[int, Move]], rows: Callable[[str], pd.DataFrame | None]
) -> None:
    """Changes the outcomes' tables, and warns of it. `rows` gives a stored dataset."""
    if not moves or (securities := rows("securities")) is None:
        return
    added = {each for outcome in outcomes for each in outcome.placed.values()} - {*securities["security_id"]}
    in_use = {"security": {*securities["security_id"], *added}, "company": {*securities["company_id"], *added}}
    ended: dict[tuple[str, str], int] = {
        (move.of, move.old): at for at, (_, move) in enumerate(moves) if move.of != "line" and not move.day
    }
    for at, (import_id, move) in enumerate(moves):
        # An id that ended in a join may have been given to a new security since.
        if ended.get((move.of, move.old), -1) >= at and move.old in in_use[move.of]:
            if move.of == "security" and move.old in added:
                _refuse_both(outcomes, move, import_id)
            continue
        for outcome in outcomes:
            results = [_followed(table, move) for table in outcome.tables]
            if any(count for _, count in results):
                outcome.tables = [table for table, _ in results]
                _report(outcome, move, import_id)


def _refuse_both(outcomes: Sequence[FileOutcome], move: Move, import_id: int) -> None:
    """A list with both securities of a join would make two of them again."""
    match = remembered().get(key := key_of(move.old))
    for outcome in outcomes if match and match.security_id == move.new else ():
        reading = outcome.reading
        if {move.old, move.new} <= {*outcome.placed.values()} and not reading.answers.get(f"match.{key}"):
            row = next(number for number, each in outcome.placed.items() if each == move.old)
            cause = f"import {import_id} joined it to {move.new}, which the file has too"
            reading.unmatched[move.old] = Unmatched(move.old, "", row, 1, cause, "", kept=False)
            outcome.error = outcome.error or Unanswered(
                f"{place(reading.name, row)}: {move.old!r} is unmatched: {cause}. Give the option "
                f"match.{move.old}=skip, or match.{move.old}=new if it is another security."
            )


def _followed(table: Table, move: Move) -> tuple[Table, int]:
    rows, count = moved(table.dataset, table.rows, move)
    if table.dataset.name == "securities" and move.of == "security" and (own := rows["security_id"] == move.old).any():
        before, rows = rows, (_divided(rows, own, move) if move.day else rows[~own])
        count += not rows.equals(before)
    return (replace(table, rows=rows.reset_index(drop=True)) if count else table), count


def _divided(rows: pd.DataFrame, own: "pd.Series[bool]", move: Move) -> pd.DataFrame:
    """A row with no date goes by its name. The later security has no row from before the day."""
    day, undated, rows = pd.Timestamp(move.day), rows["date"].isna(), rows.copy()
    by_date = rows["date"] >= day if move.side == "from" else rows["date"] < day
    passes = own & (by_date | (undated & (rows["name"].str.casefold() == move.name.casefold())))
    rows.loc[passes, ["security_id", "company_id"]] = move.new
    rows.loc[undated & (passes if move.side == "from" else own & ~passes), "date"] = day
    return rows.drop_duplicates(["date", "security_id"], keep="last")


def _report(outcome: FileOutcome, move: Move, import_id: int) -> None:
    reading, change = outcome.reading, f"the change of identity in import {import_id}"
    if move.of == "line":
        reading.warn(f"{move.line} stays in the company {move.new}, not {move.old}, because of {change}.")
        return
    period = f" {move.side} {move.day}" if move.day else ""
    reading.warn(f"the rows of {move.old}{period} are read as those of {move.new}, because of {change}.")
    if not move.day and (entry := reading.unmatched.get(move.old)) and entry.kept:
        del reading.unmatched[move.old]
        reading.warnings[:] = [text for text in reading.warnings if f": {move.old!r} is not in" not in text]


def created_by(table: Table, moves: list[tuple[int, Move]]) -> set[int]:
    """The changes whose new security or company the table has rows of, which would be nobody's without them."""
    made = [(pk, move.new) for pk, move in moves if move.is_new]
    columns = [name for name in ("security_id", "company_id") if name in table.rows]
    return {pk for pk, new in made if any((table.rows[name] == new).any() for name in columns)}
