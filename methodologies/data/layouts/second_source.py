"""A second source's closes look exactly like prices, so only a file's name or a person's choice tells them apart."""

import re
from dataclasses import replace

import pandas as pd

from methodologies.data.layouts.part import Part
from methodologies.data.reading.headers import IDENTIFIERS, column_name
from methodologies.data.reading.state import Question, Reading, Unanswered
from methodologies.data.schemas import DATASETS, SECOND_PRICES
from methodologies.errors import DataError
from methodologies.phrases import listing

_NAMED = re.compile(r"second_?(price|close)|(second|secondary|2nd)_?source")
_CHOICES = {name: DATASETS[name].title for name in ("prices", SECOND_PRICES)}


def is_named_second(filename: str) -> bool:
    """An archive's or a folder's name counts for the closes in it, since histories are named after their tickers."""
    return _NAMED.search(column_name(filename)) is not None


def is_second(reading: Reading) -> bool:
    """Whether any closes in the file are a second source's."""
    return reading.answers.get("dataset") == SECOND_PRICES or is_named_second(reading.name)


def require_not_prices(reading: Reading) -> None:
    """An option for every file must not put a second source's closes into the levels."""
    if reading.answers.get("dataset") == "prices" and is_named_second(reading.name):
        raise DataError(
            f"{reading.name}: the name says that these are a second source's closes, so they are not read as prices. "
            f"Give the option dataset={SECOND_PRICES}, or rename the file."
        )


def as_chosen(parts: list[Part], reading: Reading) -> list[Part]:
    """What a known layout gives. From a second source, that is its closes and nothing else."""
    prices, second = next((each for each in parts if each.dataset.name == "prices"), None), is_second(reading)
    if prices or second:
        question = Question("dataset", "Dataset", "whose closes are these?", _CHOICES)
        reading.asked["dataset"] = question, SECOND_PRICES if second else "prices"
    if not second:
        return parts
    require_not_prices(reading)
    if prices is None and "price_date" in reading.asked:
        raise Unanswered(f"{reading.name}: its closes need their date. Give the option price_date=YYYY-MM-DD.")
    if prices is None:
        raise DataError(f"{reading.name}: it is named or chosen as a second source's closes, but its layout has none.")
    if others := [each.dataset.title.lower() for each in parts if each is not prices]:
        reading.warn(f"only closes are taken from a second source, and not its {listing(others, 'or')}.")
    raw = prices.raw.join(_identifiers(parts[0].raw)) if prices.role == "follows" else prices.raw
    return [replace(prices, dataset=DATASETS[SECOND_PRICES], raw=raw, role="whole")]


def _identifiers(described: pd.DataFrame) -> pd.DataFrame:
    """The second source's own id finds a security only if the first source uses it too."""
    return described.filter(IDENTIFIERS).rename(columns={"security_id": "identifier"})
