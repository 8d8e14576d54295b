"""What someone typed, as patterns that Python and PostgreSQL read alike. Order, case and punctuation do not matter."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Self

from django.db.models import Q

_MOST_WORDS, _LONGEST_TEXT = 30, 500
_RUN = re.compile(r"[^\W_]+")
_SEPARATOR = re.compile(r"[\s,;:()]+")
# They join the parts of a name, and pages differ in which they use.
_FILLERS = frozenset({"of", "the", "on", "for", "and", "no"})
_SHORT_NUMBER = 2


@dataclass(frozen=True)
class Words:
    """`numbers` are the words that could be a record's number."""

    patterns: tuple[str, ...]
    numbers: tuple[int, ...]

    @classmethod
    def of(cls, text: str) -> Self:
        typed = _SEPARATOR.split(unicodedata.normalize("NFC", text[:_LONGEST_TEXT]))
        words = [runs for word in typed if (runs := _RUN.findall(word))]
        words = ([runs for runs in words if "-".join(runs).lower() not in _FILLERS] or words)[:_MOST_WORDS]
        numbers = (int(word) for word in map("-".join, words) if re.fullmatch("[0-9]{1,9}", word))
        return cls(tuple(map(_pattern, words)), tuple(numbers))

    def all_in(self, text: str) -> bool:
        return all(re.search(pattern, text, re.IGNORECASE) for pattern in self.patterns)

    def condition(self, field: str) -> Q:
        return Q(*((f"{field}__iregex", pattern) for pattern in self.patterns))


def _pattern(runs: list[str]) -> str:
    """Runs have only letters and digits, so nothing typed is read as a pattern."""
    if len(runs) > 1:
        return r"(?<!\w)" + r"[\W_]+".join(runs)
    (word,) = runs
    if not word.isdecimal():
        return word
    # Or 500 would be found in 1500, and the 2 of "Case 2" in every date.
    return f"(?<![0-9]){word}" + ("(?![0-9])" if len(word) <= _SHORT_NUMBER else "")
