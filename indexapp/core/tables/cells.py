"""How figures are shown, in tables and on pages alike."""

from datetime import datetime

from django.utils.html import format_html
from django.utils.safestring import SafeString

_MINUS = "\N{MINUS SIGN}"
_TONES = {
    "green": (
        "published",
        "effective",
        "succeeded",
        "addition",
        "in",
        "live",
        "restated",
        "adopted",
        "passed",
        "ready",
    ),
    "blue": ("approved", "released", "restating", "running", "calculating"),
    "yellow": ("submitted", "waiting", "held", "open", "proposed", "warning", "relaxed", "undecided"),
    "red": ("failed", "incomplete", "chain broken", "retracted", "rejected", "deletion", "removed", "overdue", "late"),
}


def count(value: float) -> str:
    return f"{value:,.0f}".replace("-", _MINUS)


def decimal(value: float, places: int = 2) -> str:
    return f"{value:z,.{places}f}".replace("-", _MINUS)


def signed(value: float, places: int = 2) -> str:
    text = decimal(value, places)
    return f"+{text}" if round(value, places) > 0 else text


def percent(fraction: float, places: int = 2) -> str:
    return f"{decimal(fraction * 100, places)}%"


def weight(fraction: float) -> str:
    return percent(fraction, 3) if fraction else "\N{EN DASH}"


def signed_percent(fraction: float, places: int = 2) -> str:
    return f"{signed(fraction * 100, places)}%"


def basis_points(fraction: float) -> str:
    return signed(fraction * 1e4, 1)


def weight_change(fraction: float) -> str:
    return signed_percent(fraction, 3)


def moment(value: datetime) -> str:
    return f"{value:%Y-%m-%d %H:%M}"


def words(value: str) -> str:
    text = value.replace("_", " ")
    text = f"FX{text[2:]}" if text.startswith("fx ") else text
    return text[:1].upper() + text[1:]


def badge(value: str) -> SafeString:
    """The word carries the meaning; its colour only helps the eye."""
    tone = next((tone for tone, values in _TONES.items() if value.lower() in values), "grey")
    return format_html('<span class="tag-{} state">{}</span>', tone, words(value))
