"""Invented company names, tickers and ISINs."""

import itertools
import string

import numpy as np

from methodologies.demo.regions import Region

# A stem is a start, a middle and an end, which keeps it clear of the short words that real companies use.
_SYLLABLES = {
    "english": (
        "Ash Bram Cald Dun Elm Fen Garr Hal Ivel Jess Kest Lark Marl Nor Oak Pell Quen Rav Sel Thorn Ulv Vant Wex Yarr",
        "en er i o a ing el",
        "wick mere holt dale crest ford stow leigh gate brook vane moor",
    ),
    "romance": (
        "Alv Bel Cor Dour Esp Fal Gal Ipar Jur Lum Mir Nov Orv Pal Quil Ros Sab Tal Urb Val",
        "ar en il or av un",
        "anta essa ora ivia eiro anza elle umbra",
    ),
    "germanic": ("Adel Birk Dorn Eich Falk Grun Hoch Kron Lind Mohr Rab Tann", "en er els", "tal wald horst ried au"),
    "japanese": (
        "Aki Haru Iso Kaze Mine Nagi Oki Sora Tomo Umi Yuki Waka",
        "no mi ra shi",
        "hane kumo sato zora tsuki",
    ),
    "korean": ("Bara Dami Eun Gaon Hae Iru Miri Nuri Ore Sae", "sol bit ram", "won dam jin hyang"),
    "chinese": ("An Bao Chen Feng Hao Jin Lan Ming Qiu Rui Tian Yun", "he lu xi zhu", "shan yuan qiao ling tao"),
    "hebrew": ("Alon Barak Dekel Eshel Gefen Keren Lavi Nogah Rimon Tamar", "i a e", "tal dor zur mor"),
    "slavic": ("Bor Dab Gor Jaw Kal Lip Mod Sos Wierz Zur", "o e i", "lesk mirex want dram"),
    "turkish": ("Ak Boz Cam Dag Gok Kar Oz San Tan Yel", "a e i", "sular yurtan dener bahce"),
}
_ISIN_PREFIX = "XD"


def stems(rng: np.random.Generator, language: str, count: int) -> list[str]:
    """Distinct invented words in the manner of `language`."""
    words = ["".join(parts) for parts in itertools.product(*(part.split() for part in _SYLLABLES[language]))]
    return [words[position] for position in rng.choice(len(words), count, replace=False)]


def tickers(words: list[str], region: Region) -> list[str]:
    """A distinct ticker for each word. Foreign listings get five letters, so they never match a local one."""
    length = 5 if region.listed_abroad else 4
    taken: dict[str, None] = {}
    for word in words:
        tails = itertools.chain(
            itertools.combinations(word[1:].upper(), length - 1),
            itertools.product(string.ascii_uppercase, repeat=length - 1),
        )
        candidates = (word[0] + "".join(tail) for tail in tails)
        taken[next(candidate for candidate in candidates if candidate not in taken)] = None
    return list(taken)


def isin(number: int) -> str:
    """An ISIN under a user-assigned prefix, which no country issues, with its Luhn check digit."""
    body = f"{_ISIN_PREFIX}{number:09d}"
    digits = [int(digit) for character in body for digit in str(int(character, 36))]
    total = sum(sum(divmod(digit * (2 - place % 2), 10)) for place, digit in enumerate(reversed(digits)))
    return f"{body}{-total % 10}"
