"""The dates in a file's titles and name, and what is left without them."""

import re
from datetime import date

import pandas as pd

from methodologies.data.reading.dates import dates, looks_like_date
from methodologies.data.reading.state import Reading

IN_TITLE = "title"
"""The value of the option `date` that takes it from the titles."""
_DATE = re.compile(
    r"(?<!\d)(?:\d{4}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/._]\d\d?[-/._](?:\d{4}|\d\d)|(?:19|20)\d{6}"
    r"|\d\d?(?:st|nd|rd|th|\.| de)?[- ]?[^\W\d_]{3,10}\.?(?: de)?[-, ]{0,2}(?:\d{4}|\d\d)"
    r"|(?<![^\W\d_])[^\W\d_]{3,10}\.? \d\d?(?:st|nd|rd|th)?,? \d{4})(?!\d)"
)
_CHANGING = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?|\d+([.,]\d+)+|\(\d+\)|\b(mon|tues|wednes|thurs|fri)day\b")


def written_dates(text: str) -> list[str]:
    """As they are written, each once."""
    return list(dict.fromkeys(each for each in _DATE.findall(text) if _is_date(each)))


def _is_date(text: str) -> bool:
    return text.isdigit() or looks_like_date(text.replace("_", "-"))


def title_dates(title: str, reading: Reading, row: int) -> list[date]:
    """An order of day and month that the title leaves open is asked."""
    written = [each.replace("_", "-") for each in written_dates(title)]
    found = dates(pd.Series(written, [row] * len(written), dtype="str"), "the date in the title", reading)
    return list(dict.fromkeys(each for each in found if each))


def undated(text: str) -> str:
    """Without dates, times, amounts and a browser's count of downloads, which change from one day to the next."""
    text = _DATE.sub(lambda found: "" if _is_date(found[0]) else found[0], text)
    return " ".join(re.findall(r"[^\W_]+", _CHANGING.sub("", text.lower())))
