"""The day of a fund's holdings."""

import re
from collections.abc import Iterable, Iterator
from datetime import date

import pandas as pd

from methodologies.data.layouts.part import days
from methodologies.data.reading.archives import inner_name
from methodologies.data.reading.dates import certain_date, dates, looks_like_date
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.sheet import NumberedRow, Sheet, filled
from methodologies.data.reading.state import Reading, Unanswered
from methodologies.errors import DataError
from methodologies.phrases import listing

_HOLDINGS = re.compile(r"holdings|position|posicion|posizion|positie|bestand|composition|zusammensetzung|基準日")
_AS_OF = re.compile(r"(^|_)(as_of|as_at|date|per|zum|stand|am|au|al|a|em|datum|fecha|data)(_|$)|截至")
_OTHER_DAY = re.compile(
    r"inception|launch|download|export|generated|creat|aufl(age|egung)|heruntergeladen|lance|telecharg|lancio|scaricat"
    r"|lanzamiento|inicio|constituci|introductie|設定日|成立日"
)
_LONGEST_DATE, _LONGEST_TITLE, _LONGEST_FOOTER = 5, 40, 8
"""In words."""


def stated_day(sheet: Sheet, fields: pd.DataFrame, reading: Reading) -> date | None:
    """From a column, or else a title, a closing line, the sheet's name or a file's name as Amundi writes it."""
    if (fields["date"] != "").any():
        return _of_column(fields["date"][fields["date"] != ""], reading)
    written = _written(sheet.titles, _LONGEST_TITLE) or _written(sheet.footers, _LONGEST_FOOTER)
    if not written and looks_like_date(sheet.name):
        written = {sheet.name: sheet.header_row or 1}
    if not written:
        return _in_name(reading)
    found = {_day(text, row, reading) for text, row in written.items()}
    if len(found) > 1:
        reading.warn(f"the file states several dates: {listing(written)}.", written.values())
    return found.pop() if len(found) == 1 else None


def _of_column(cells: "pd.Series[str]", reading: Reading) -> date | None:
    if cells.nunique() == 1 and (day := _day(cells.iloc[0], int(cells.index[0]), reading)):
        return day
    if cells.nunique() == 1 and "date" in reading.answers:
        return None
    found = days(cells, reading).drop_duplicates()
    reading.require_no_problems()
    if len(found) > 1:
        raise DataError(
            f"{reading.name}, row {found.index[1]}: the date is {found.iloc[1].date()}, after {found.iloc[0].date()}, "
            "but holdings are of one day. Give a file for each day, or the options layout=none and dataset=memberships."
        )
    return date.fromisoformat(str(found.iloc[0].date()))


def _written(rows: Iterable[NumberedRow], most_words: int) -> dict[str, int]:
    """The dates, with their rows, of the lines that most clearly date the holdings."""
    ranked: dict[int, dict[str, int]] = {}
    for number, cells in rows:
        words = " ".join(filled(cells)).replace("截至", "截至 ").split()
        label = column_name(" ".join(words[:most_words]))
        if len(words) > most_words or _OTHER_DAY.search(label):
            continue
        rank = 0 if _HOLDINGS.search(label) else 1 if _AS_OF.search(label) else 2
        # A number may be a date in a spreadsheet's count of days, but only where a date is expected.
        serial = rank < 2 and "number" not in label and len(filled(cells)) == 2 and certain_date(filled(cells)[1])
        for text in list(_dates_among(words)) or (filled(cells)[1:] if serial else []):
            ranked.setdefault(rank, {}).setdefault(text, number)
    return ranked[min(ranked)] if ranked else {}


def _dates_among(words: list[str]) -> Iterator[str]:
    start = 0
    while start < len(words):
        spans = (" ".join(words[start : start + count]).strip("().,:;*") for count in range(1, _LONGEST_DATE + 1))
        text = next((each for each in spans if looks_like_date(each)), "")
        if text:
            yield text
        start += len(text.split()) or 1


def _day(text: str, row: int, reading: Reading) -> date | None:
    """Where day and month could be either way round, the option `date` or a date in the file's name may settle it."""
    if day := certain_date(text):
        return day
    cells = pd.Series([text], [row], dtype="str")
    if "dates" not in reading.answers:
        try:
            return dates(cells, "", Reading(reading.name))[0]
        except Unanswered:
            if "date" in reading.answers:
                return None
        for order in ("day_first", "month_first"):
            day = dates(cells, "", Reading(reading.name, {"dates": order}))[0]
            if day and f"{day:%Y%m%d}" in re.sub("[-_.]", "", inner_name(reading.name)):
                return day
    return dates(cells, "the date of the holdings", reading)[0]


def _in_name(reading: Reading) -> date | None:
    """Amundi's files end in the fund's ISIN, the day, the month and the year."""
    found = re.search(r"_[A-Z]{2}\w{9}\d_(\d\d)_(\d\d)_(\d{4})\b", inner_name(reading.name))
    day = certain_date("-".join(found.groups()[::-1])) if found and "date" not in reading.answers else None
    if day:
        reading.warn(f"the rows are dated {day}, from the file's name.")
    return day
