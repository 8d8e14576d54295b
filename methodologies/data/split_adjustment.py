"""Figures that a vendor has divided by later splits: the questions about them, and the way back."""

import numpy as np
import pandas as pd

from methodologies.data.reading.state import Question

CLEAR_SPLIT = 1.4
"""The least ratio, either way, that a day's move or a change of dividend is not mistaken for."""
CLOSES_CHOICES = {
    "traded": "They are as traded",
    "split_adjusted": "They are divided by later splits, and not reduced by dividends",
}
_DIVIDENDS_CHOICES = {"paid": "They are as paid", "split_adjusted": "They are divided by later splits"}


def dividends_question(sign: str, row: int) -> Question:
    text = f"{sign} Are the dividends before a split as they were paid, or divided by it?"
    return Question("dividends", "Dividends", text, _DIVIDENDS_CHOICES, row)


def as_traded(rows: pd.DataFrame, factor: "pd.Series[float]") -> dict[str, "pd.Series[float]"]:
    """The columns `close` and `volume`, with each row's later splits undone."""
    close = rows["close"] * factor
    # The vendor's rounding is multiplied too.
    cents = np.isclose(close, close.round(2), rtol=2e-7, atol=1e-6 * factor)
    return {"close": close.mask(cents, close.round(2))} | (
        {"volume": rows["volume"] / factor} if "volume" in rows else {}
    )
