"""A security's name, as the words that name its company and those that name its class."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

# fmt: off
_FORMS = {
    "INC": "INC INCORPORATED", "CORP": "CORP CORPORATION", "LTD": "LTD LIMITED LTDA", "PLC": "PLC", "AG": "AG",
    "SA": "SA SAB SAA", "NV": "NV", "AB": "AB PUBL", "AS": "AS ASA", "OYJ": "OYJ", "SPA": "SPA", "LP": "LP LLC",
    # These go with any of the others, or replace them over the years.
    "": "CO COMPANY COS COMPANIES CIA SE KGAA KK DE CV BHD BERHAD TBK PT PCL PJSC JSC PAO OAO THE REIT NEW",
}
_MARKS = {
    "adr": "ADR ADRS ADS", "gdr": "GDR GDRS GDS", "bdr": "BDR DRN", "nvdr": "NVDR",
    "preferred": "PREF PREFS PRF PFD PREFERRED PREFERENCE PREFERENCES PREFERENCIAL PREFERENCIAIS PREFERENTE PREFERENTES"
    " PN PNA PNB PNC VZ VZO VORZ VORZUG VORZUGE VORZUEGE VORZUGSAKTIE VORZUGSAKTIEN PRIV PRIVILEGIEE PRIVILEGIATE"
    " RISP RSP 우 우선주 优先股 優先株式",
    "unit": "UNIT UNITS UNT UNTS CPO UBD",
    "class": "NONVOTING SUBORDINATE VOTING VTG PAR PS PARTICIPATION GENUSSSCHEIN SDR CDI",
    "": "ORD ORDINARY ORDINARIA COMMON COM STOCK STK SHARE SHARES SHS SH ST STAMM STAMMAKTIEN ON NM N1 N2 REG"
    " REGISTERED NAMENSAKTIEN N NPV SPONSORED SPON SPONS SP UNSPONSORED UNSP STAPLED SUB CLASS CL SERIES SER",
}
_PHRASES = {
    r"\b(AMERICAN|AMERN) DEP\w*( (RE?C\w*|SH\w*))?": "ADR", r"\bGLOBAL DEP\w*( (RE?C\w*|SH\w*))?": "GDR",
    r"\bNON VOTING (DR?|DEP\w*( REC\w*)?)\b": "NVDR", r"\bNON VOTING PRE?\b": "PREF", r"\bNON VOTING\b": "NONVOTING",
    r"(?<=[가-힣]{2})\d?우B?$": " 우", r"\b(S[1-3]|[1-3](ST|ND|RD)) (?=PREF|PFD)": "", r"(?<=\w)([ABH])股$": r" \1",
    r"(?<=ADR|ADS|GDR|GDS|BDR) (EACH|REP\w*|RE?|\d+)\b.*": " REPTG",
    r"\b(CLASS|CLASSE|CLASE|KLASSE|CL|SERIES|SERIE|SER) ([A-Z]\d?|\d)\b(?: CAPITAL STOCK)?": r"CLASS \2",
    r"( \d+)+ (?=(PFD|PREF|PREFERRED)\b)": " ",
    r" (USD|EUR|GBP|CHF|HKD|CNY) ?\d[\d ]*$": "",
}
# fmt: on
_FORM_OF = {word: form for form, words in _FORMS.items() for word in words.split()}
_MARK_OF = {word: mark for mark, words in _MARKS.items() for word in words.split()} | {"REPTG": ""}
_FILLERS = frozenset({"AND", "OF", "THE", "DE", "DO", "DA", "Y", "E", "UND", "ET", "CO"})
# Vendors leave these out at will. Yet X and X Holding are often a company and its parent.
_LOOSE = frozenset({"HOLDING", "HOLDINGS", "HLDG", "HLDGS", "GROUP", "GRP", "GRUPO", "GROUPE", "TRUST"})
_TRADES = frozenset({"BANK", "BANCORP", "CAPITAL", "ENERGY", "FINANCIAL", "MINING", "POWER", "RESOURCES", "SYSTEMS"})
# fmt: off
_COMMON = _TRADES | _LOOSE | {
    "FIRST", "AMERICAN", "NATIONAL", "GENERAL", "UNITED", "GLOBAL", "INTERNATIONAL", "CHINA", "JAPAN", "NIPPON",
    "KOREA", "NORTH", "SOUTH", "NORTHERN", "SOUTHERN", "EASTERN", "WESTERN", "PACIFIC", "ATLANTIC", "ADVANCED",
    "APPLIED", "BANCO", "UNIVERSAL", "GREAT", "ROYAL", "GREEN", "ALPHA", "CENTRAL", "STANDARD", "DIGITAL", "COMPANHIA",
    "DEUTSCHE",
}
# fmt: on
_LEAST_CUT = 29
"""Fund managers cut names at 30 to 35 characters."""


class Name(NamedTuple):
    """`marks` are kinds of share, such as `adr`, and `letter` is the class. A name that is `cut` may go on."""

    words: tuple[str, ...]
    forms: frozenset[str]
    marks: frozenset[str]
    letter: str
    cut: bool


@lru_cache(maxsize=1 << 16)
def read_name(name: str) -> Name:
    """Words are taken off from the end, so PREFERRED BANK and UNIT CORP keep their names."""
    words = _words(name)
    forms, marks, letter, long = set(), set(), "", may_be_cut(name)
    if long and len(words) > 2 and _is_fragment(words[-1]):
        marks.add("adr?" if words.pop() == "AD" else "")
    whole = len(words)
    while len(words) > 1:
        word = words[-1]
        if word in _FORM_OF:
            forms.add(_FORM_OF[word])
        elif word in _MARK_OF:
            marks.add(_MARK_OF[word])
        elif not letter and (words[-2] == "CLASS" or (re.fullmatch("[ABCHKLO]", word) and len(words[-2]) > 1)):
            letter = word
        elif word not in _FILLERS:
            break
        words.pop()
    kept = tuple(word for word in words if word not in _FILLERS) or tuple(words)
    return Name(kept, frozenset(forms - {""}), frozenset(marks - {""}), letter, long and len(words) == whole)


def may_be_cut(name: str) -> bool:
    return len(name) >= _LEAST_CUT


def _words(name: str) -> list[str]:
    letters = "".join(each for each in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(each))
    text = unicodedata.normalize("NFC", letters).upper()
    text = re.sub(r"\s*/(THE|NEW|[A-Z]{2})/?$|['\u2019]", "", text)
    text = re.sub(r"\b(?:[A-Z][./]){1,3}[A-Z]\b", lambda found: re.sub("[./]", "", found[0]), text)
    text = " ".join(re.split(r"[\W_]+", text)).strip()
    for pattern, replacement in _PHRASES.items():
        text = re.sub(pattern, replacement, text)
    return text.split()


def _is_fragment(word: str) -> bool:
    """The start of a word that is no part of a company's name, as in `SERVICES INC CLAS`."""
    whole = ("CLASS", "SERIES", "CORPORATION", "INCORPORATED", "LIMITED", "LTD", "PLC", "PREF", "ADR", "NONVOTING")
    known = word in _FORM_OF or word in _MARK_OF or word in ("A", "B", "H")
    return not known and any(each.startswith(word) for each in whole)


def is_respelling(first: str, second: str) -> bool:
    """Whether two names of one ticker are the same name, written by different hands.

    This is lenient, since the ticker already speaks for them. It is too lenient to join different tickers.
    """
    one, other = sorted((_telling(first), _telling(second)), key=lambda words: len("".join(words)))
    short, long = "".join(one), "".join(other)
    if not short or short.isascii() != long.isascii() or short == long:
        return True
    initials = "".join(word[0] for word in other)
    if len(initials) > 1 and (one[0] == initials or (len(initials) > 3 and one[0].startswith(initials))):
        return True
    spelt = "".join(word[0] for word in other[: len(one[0])])
    if len(one) > 1 and len(spelt) > 2 and one[0] == spelt and _are_among(one[1:], other[len(spelt) :]):
        return True
    if len(one) == 1 and (short in _TRADES or len(other) > 2):
        return _is_same_word(short, other[0]) or (len(short) > 7 and long.startswith(short))
    return (len(short) > 7 and long.startswith(short)) or _are_among(one, other) or _are_among(other, one)


def _telling(name: str) -> list[str]:
    words = read_name(name).words
    return [word for word in words if word not in _LOOSE and not _FORM_OF.get(word)] or list(words)


def has_same_start(first: str, second: str) -> bool:
    """Whether both begin with one telling word, as Deckers Outdoor and Deckers Brands do."""
    one, other = read_name(first).words[:2], read_name(second).words[:2]
    return bool(one) and (one == other or (one[:1] == other[:1] and len(one[0]) > 4 and one[0] not in _COMMON))


def _are_among(words: list[str], others: list[str]) -> bool:
    left = list(others)
    for word in words:
        if (same := next((each for each in left if _is_same_word(word, each)), None)) is None:
            return False
        left.remove(same)
    return len(words) > 1 or len(others) < 3


def _is_same_word(first: str, second: str) -> bool:
    """The same, cut short, without its vowels, with another ending, or a letter apart."""
    short, long = sorted((first, second), key=len)
    if short == long or short[0] != long[0] or not short.isalpha():
        return short == long
    rest, consonants = iter(long), short.replace("Y", "")
    if long.startswith(short) or (not re.search("[AEIOU]", short[1:]) and all(each in rest for each in consonants)):
        return True
    if len(short) > 6 and long.startswith(short[:-1]) and len(long) - len(short) < 3:
        return True
    return len(short) > 5 and SequenceMatcher(None, short, long).ratio() >= 0.9


def is_same_company(first: Name, second: Name) -> bool:
    """Whether the company's words agree one for one, but for abbreviations and a name that is cut short."""
    one, other = sorted((first, second), key=lambda name: len("".join(name.words)))
    if len(one.words) == 1 and (one.words[0] in _FORM_OF or one.words[0] in _MARK_OF):
        return False
    # Only a receipt's name has so little room that words within it are shortened.
    squeezed = not (first.marks | second.marks).isdisjoint(("adr", "gdr", "bdr"))
    if len(one.words) != len(other.words) and not (one.cut and 1 < len(one.words) < len(other.words)):
        return "".join(one.words) == "".join(other.words)
    for at, (word, twin) in enumerate(zip(one.words, other.words, strict=False)):
        short, long = sorted((word, twin), key=len)
        ends = one.cut and at == len(one.words) - 1
        if short != long and not (
            at and short.isalpha() and long.startswith(short) and (ends or (squeezed and len(short) > 3))
        ):
            return False
    return bool(one.words)
