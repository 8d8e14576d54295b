"""Answers to the reader's questions, by file."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase

from methodologies.data.identifiers.tickers import ticker_key
from methodologies.data.reading.headers import column_name
from methodologies.data.reading.state import Reading
from methodologies.errors import DataError
from methodologies.phrases import did_you_mean, listing

Options = Mapping[str, Mapping[str, str]]
"""Answers under a file's name, or under a pattern such as `*` or `prices-*`."""

_KEYS = (
    *("dataset", "encoding", "decimal", "dates", "sheet", "date", "universe", "ticker", "provider", "currency"),
    *("return_type", "iwf", "type", "category", "name", "expiry", "country", "shares", "float_market_cap", "closes"),
    *("splits", "price_date", "unmatched", "keep", "by_name", "column", "match", "company"),
    *("repeats", "units", "dividends", "base", "quote", "downloaded", "fixing", "ownership_pct"),
    *("header_row", "skip_rows", "last_row", "layout", "saved", "remember", "formulas", "own"),
)
_WITH_SUBJECT = re.compile(r"(?:(.*?):)??((?:column|match|company)\..*)")
_VALUES = {
    "unmatched": ("skip", "keep"),
    "dates": ("day_first", "month_first", "year_first"),
    "decimal": ("point", "comma"),
    "own": ("list", "score"),
    "saved": ("yes", "no"),
    "remember": ("yes", "no"),
}
_WHY_NOT = {
    "sheet": "the file has no sheets to choose from",
    "encoding": "the file is not text in a code page",
    "dates": "no date in the file could be read in another order",
    "decimal": "no number in the file could be read with another mark",
    "ticker": "the file names its securities, or is not about any",
}


def parse_options(texts: Iterable[str]) -> dict[str, dict[str, str]]:
    """From `KEY=VALUE`, which is for every file, and `FILE:KEY=VALUE`."""
    options: dict[str, dict[str, str]] = {}
    for text in texts:
        target, equals, value = text.partition("=")
        file, _, key = target.rpartition(":")
        # A header or an identifier may have a colon of its own.
        if key.strip().partition(".")[0] not in _KEYS and (found := _WITH_SUBJECT.fullmatch(target)):
            file, key = found.groups("")
        if not equals or not key:
            raise DataError(f"The option {text!r} is not written as KEY=VALUE or FILE:KEY=VALUE.")
        options.setdefault(file or "*", {})[normal_key(key)] = value.strip()
    return options


def normal_key(key: str) -> str:
    kind, dot, subject = key.strip().partition(".")
    if kind not in _KEYS or (kind in ("column", "match") and not subject):
        raise DataError(f"There is no option {key!r}.{did_you_mean(kind, _KEYS)}")
    return kind + dot + (ticker_key(subject) if kind in ("match", "company") else column_name(subject))


def applies(pattern: str, name: str) -> bool:
    """An archive's options serve the files in it, which also go by their own names."""
    return any(each == pattern or fnmatchcase(each, pattern) for each in (name, *name.split("/")))


def named_in(options: Options, name: str) -> set[str]:
    """The options that are given for this file by its name or a pattern, and not for every file."""
    return {normal_key(key) for each in options if each != "*" and applies(each, name) for key in options[each]}


def report_idle(readings: Sequence[Reading]) -> None:
    """Warns of an option that changed nothing in a file that it names, or, if it is for every file, in any."""
    used = {key for each in readings for key in (*each.asked, *each.heeded)}
    for reading in readings:
        for key, value in reading.answers.items():
            kind = key.partition(".")[0]
            idle = key not in reading.asked and key not in reading.heeded and kind not in ("match", "unmatched")
            if idle and (key in reading.named or (key in reading.general and key not in used)):
                used.add(key)
                why = "it has no such column" if kind == "column" else "nothing that is read from it needs that"
                reading.warn(f"the option {key}={value} has no effect, because {_WHY_NOT.get(key, why)}.")


def answers_for(options: Options, name: str) -> dict[str, str]:
    """The more exactly an entry names the file, the later it is applied."""
    patterns = sorted((each for each in options if applies(each, name)), key=lambda each: ("*" not in each, len(each)))
    answers = {normal_key(key): value for pattern in patterns for key, value in options[pattern].items()}
    for key, values in _VALUES.items():
        if answers.get(key, values[0]) not in (*values, "auto"):
            raise DataError(f"{name}: the option {key} is {answers[key]!r}; expected {listing(values, 'or')}.")
    return answers
