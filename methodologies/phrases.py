"""Figures and lists as they read in a sentence."""

from collections.abc import Iterable
from difflib import get_close_matches

_INITIALS = frozenset({"eu", "esg", "fmc", "ghg", "gics", "mdvt", "uk", "un", "us"})


def number(value: float) -> str:
    """Up to ten significant digits, so that 4.999 never reads as the limit 5."""
    # Looking for thousands to separate doubles the time, and one rebalance can word 300,000 figures.
    if -999 < value < 999:
        return f"{value:.10g}"
    return f"{value:,.10g}" if abs(value) < 1e9 else f"{value:,.0f}"


def percent(fraction: float, places: int = 1, *, apart_from: Iterable[float] = ()) -> str:
    """A fraction as a percentage, with extra places where rounding would make it look equal to a limit."""
    limits = [limit for limit in apart_from if abs(limit - fraction) > 1e-12]
    while places < 10 and any(round(fraction * 100, places) == round(limit * 100, places) for limit in limits):
        places += 1
    return f"{fraction * 100:.{places}f}%"


def money(value: float, currency: str) -> str:
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{currency} {value / size:,.2f} {word}"
    return f"{currency} {value:,.2f}"


def listing(words: Iterable[str], last: str = "and", most: int | None = None) -> str:
    """`a, b and c`; beyond `most` words, the rest are counted."""
    items = list(words)
    if most is not None and len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def in_words(name: str) -> str:
    """An id or a name from the data as it reads in a sentence: `ghg_intensity` is "GHG intensity"."""
    return " ".join(word.upper() if word in _INITIALS else word for word in name.replace("-", "_").split("_"))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the closest known words; empty if none is close."""
    close = get_close_matches(word, list(known), n=3, cutoff=0.7)
    return f" Did you mean {listing(close, 'or')}?" if close else ""
