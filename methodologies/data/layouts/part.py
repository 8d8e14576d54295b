"""What a layout gives, and the questions that layouts share."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import pandas as pd

from methodologies.data.columns import Column, Dataset, Kind
from methodologies.data.reading.archives import inner_name
from methodologies.data.reading.dates import certain_date
from methodologies.data.reading.sheet import Sheet
from methodologies.data.reading.state import Question, Reading
from methodologies.data.schemas import DATASETS
from methodologies.data.validation import typed
from methodologies.errors import DataError


@dataclass
class Part:
    """Cells under a dataset's column names, indexed by row number.

    In place of an id, rows may have `isin`, `cusip`, `sedol`, `ticker` or `identifier`, and a `label` to show.
    """

    dataset: Dataset
    raw: pd.DataFrame
    role: Literal["whole", "describes", "updates", "follows"] = "whole"
    """Securities rows that are not whole are merged: `describes` adds securities and fills blanks, and `updates`
    overwrites. A row that `follows` is about the security which the same row of the file describes."""
    day: date | None = None
    keeps_unmatched: bool = False
    relative: bool = False
    """Share counts that are a fund's, so only in proportion to the float."""
    vendor: str = ""
    """The source, if it is one that quotes London in pence and the like."""
    as_traded: bool = False
    """Whether the layout has settled that closes and dividends are not divided by the splits in its period."""
    follows_download: bool = False
    """Whether the closes may also be divided by the splits between their last day and that of the download."""


def part(name: str, index: "pd.Index[int]", **columns: Any) -> Part:
    return Part(DATASETS[name], pd.DataFrame(columns, index=index))


def figures(sheet: Sheet, reading: Reading, *names: str, required: bool = False) -> "pd.Series[float]":
    """The numbers in the first of these columns that is there."""
    name = next((name for name in names if sheet.has(name)), names[0])
    return typed(pd.DataFrame({name: sheet.text(name)}), Column(name, Kind.NUMBER, optional=not required), reading)


def days(cells: "pd.Series[Any]", reading: Reading) -> "pd.Series[Any]":
    return typed(pd.DataFrame({"date": cells}), Column("date", Kind.DATE), reading)


def offer_date(reading: Reading, stated: date | None = None) -> str:
    """The answer for this file; else the date that it states; else the answer for all; else a date in its name."""
    if stated and ("date" not in reading.answers or "date" in reading.general):
        if (given := reading.heed("date")) and certain_date(given) != stated:
            reading.warn(f"the file's own date, {stated}, stands, and not {given}, which is an option for every file.")
        return (
            stated.isoformat() if given else reading.offer(Question("date", "Date", "as stated."), stated.isoformat())
        )
    found = list(re.finditer(r"(?<!\d)(?:19|20)\d\d([-_.]?)\d\d\1\d\d(?!\d)", inner_name(reading.name)))
    named = certain_date(found[0][0].replace("_", "-")) if len(found) == 1 else None
    text = "the file has no column date. From which day do its rows hold?"
    answer = reading.offer(Question("date", "Date", text, example="YYYY-MM-DD"), named.isoformat() if named else None)
    if answer and not certain_date(answer):
        raise DataError(f"{reading.name}: the option date is {answer!r}; expected a date written as YYYY-MM-DD.")
    if stated and certain_date(answer) != stated:
        reading.warn(f"the rows are dated {answer}, as the option says, although the file states {stated}.")
    if answer and "date" not in reading.answers:
        reading.warn(f"the rows are dated {answer}, from the file's name.")
    return answer


def offer_universes(reading: Reading, default: str | None) -> list[str]:
    text = "which universe is this the list of? Several ids, with commas between them, each get the list."
    answer = reading.offer(Question("universe", "Universe", text, example="ID"), default)
    return list(dict.fromkeys(each for each in re.split(r"[,;\s]+", answer) if each))


def constituent_parts(
    lines: pd.DataFrame, day: str, universes: list[str], shares: "pd.Series[Any] | None"
) -> list[Part]:
    """One list as securities, as the members of each universe, and as float shares."""
    members = pd.concat([pd.DataFrame({"date": day, "universe": each}, lines.index) for each in universes])
    parts = [
        Part(DATASETS["securities"], lines, "describes", certain_date(day)),
        Part(DATASETS["memberships"], members, "follows"),
    ]
    if shares is not None:
        parts.append(Part(DATASETS["shares"], pd.DataFrame({"date": day, "shares": shares, "iwf": 1.0}), "follows"))
    return parts
