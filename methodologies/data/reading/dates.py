"""Dates in any common spelling. Where day and month could be either way round throughout, the order is asked."""

import re
from datetime import date, timedelta

import pandas as pd

from methodologies.data.reading.headers import column_name
from methodologies.data.reading.languages import month_names
from methodologies.data.reading.state import Question, Reading

# A time in UTC may lie in another day at the exchange, so only midnight is taken off there.
_TIME = re.compile(
    r"(?:T|,? +)(?:00:00(?::00(?:\.0+)?)? ?(?:Z|UTC|\+00:?00)"
    r"|\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AaPp][Mm])?(?: ?[+-](?!00:?00)\d\d:?\d\d)?)$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.년年] ?(\d\d?)[-/.월月] ?(\d\d?)[.일日]?|(\d\d)(\d\d)(?:\.0)?)", re.ASCII)
_ANY_ORDER = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)", re.ASCII)
_SERIAL = re.compile(r"[2-7]\d{4}(\.0+)?", re.ASCII)
_TO_1904 = date(1904, 1, 1) - date(1899, 12, 30)
_LONGEST = 200
_ORDERS = {"day_first": (2, 1, 0), "month_first": (2, 0, 1), "year_first": (0, 1, 2)}


def _day(year: str, month: str | int, day: str) -> date | None:
    if len(day) > 2 or len(year) not in (2, 4):
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    try:
        return date(full_year, int(month), int(day)) if 1900 <= full_year < 2200 else None
    except ValueError:
        return None


def _bare(text: str) -> str:
    """Blank for a text too long to be a date, in which the search for a time would take minutes."""
    return _WEEKDAY.sub("", _TIME.sub("", text)) if len(text) <= _LONGEST else ""


def certain_date(text: str) -> date | None:
    """A date whose spelling leaves no doubt: year first, a month's name, or a spreadsheet's serial number."""
    text = _bare(text)
    if found := _YEAR_FIRST.fullmatch(text):
        return _day(found[1], found[2] or found[4], found[3] or found[5])
    if _SERIAL.fullmatch(text):
        return date(1899, 12, 30) + timedelta(days=int(text[:5]))
    words = re.findall(r"[a-z]+|[0-9]+", column_name(text[:40]))
    words = [word for word in words if word not in ("de", "of", "st", "nd", "rd", "th")]
    figures = [word for word in words if word.isdigit()]
    if len(words) != 3 or len(figures) != 2:
        return None
    months = [month_names()[word] for word in words if word in month_names()]
    if not months:
        return None
    day, year = figures[::-1] if len(figures[0]) == 4 else figures
    return _day(year, months[0], day)


def looks_like_date(text: str) -> bool:
    return not text.isdigit() and bool(certain_date(text) or _ANY_ORDER.fullmatch(_bare(text)))


def dates(text: "pd.Series[str]", name: str, reading: Reading) -> list[date | None]:
    """None where a cell is no date. `text` is indexed by the first row that has it."""
    cells = text.tolist()
    days = [certain_date(cell) if cell else None for cell in cells]
    if reading.from_1904:
        serials = (_SERIAL.fullmatch(_bare(cell)) for cell in cells)
        days = [day + _TO_1904 if day and serial else day for day, serial in zip(days, serials, strict=True)]
    unsure = {at: found.groups() for at, cell in enumerate(cells) if (found := _ANY_ORDER.fullmatch(_bare(cell)))}
    if not unsure:
        return days
    readings = {
        order: {at: _day(parts[year], parts[month], parts[day]) for at, parts in unsure.items()}
        for order, (year, month, day) in _ORDERS.items()
    }
    valid = {order: sum(day is not None for day in found.values()) for order, found in readings.items()}
    best = [order for order in valid if valid[order] == max(valid.values())]
    order = best[0]
    torn = next((at for at in unsure if len({readings[each][at] for each in best}) > 1), None)
    if torn is not None:
        choices = {each: f"{each.replace('_', ' ').capitalize()}: {readings[each][torn] or 'no date'}" for each in best}
        question = f"{name} is {cells[torn]!r}, and no row shows the order of day and month."
        order = reading.ask(Question("dates", "Order of dates", question, choices, int(text.index[torn])))
    elif (given := reading.heed("dates")) and given not in best:
        proof = next(at for at in unsure if readings[order][at] and not readings[given][at])
        said = f"{name} is {cells[proof]!r}, so dates are read as {order}, although the option dates is {given}."
        reading.warn(said, [int(text.index[proof])])
    for at, day in readings[order].items():
        days[at] = day
    return days
