"""What a data check reports."""

import datetime
import hashlib
import json
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import pandas as pd

Citation = tuple[str, int]
MOST_CITED = 5


class Severity(StrEnum):
    WARNING = "warning"
    """Probably a fault."""
    NOTE = "note"
    """Unusual, but real markets do it too."""


class Check(StrEnum):
    PRICE_JUMP = "price_jump"
    PRICE_SPIKE = "price_spike"
    MISDATED_SPLIT = "misdated_split"
    SPLIT_WITHOUT_MOVE = "split_without_move"
    ODD_SPLIT = "odd_split"
    DUPLICATE_DIVIDEND = "duplicate_dividend"
    EARLY_DIVIDEND = "early_dividend"
    LARGE_DIVIDEND = "large_dividend"
    ACTION_ON_CLOSED_DAY = "action_on_closed_day"
    STALE_PRICE = "stale_price"
    PRICE_ON_CLOSED_DAY = "price_on_closed_day"
    TRUNCATED_DELIVERY = "truncated_delivery"
    SHARE_COUNT_JUMP = "share_count_jump"
    FX_JUMP = "fx_jump"
    BAD_IDENTIFIER = "bad_identifier"
    COVERAGE_DROP = "coverage_drop"
    SCORES_AS_FRACTIONS = "scores_as_fractions"
    SCORES_AS_RISK_RATINGS = "scores_as_risk_ratings"
    MISREAD_IMPORT = "misread_import"
    """Raised only by the application, which keeps the originals of its imports."""


@dataclass(frozen=True)
class Finding:
    """The doubtful data is in force from `date` to `until`, both included. None means always, and still.

    `subject` is a security, an exchange, a currency, a universe or a provider, and `security_ids` are all that it
    touches. `rows` cites up to five rows by file and number. `figures` holds what makes it this finding and not
    another, so it leaves out whatever grows from day to day.
    """

    kind: Check
    severity: Severity
    dataset: str
    subject: str
    security_ids: tuple[str, ...]
    date: datetime.date | None
    until: datetime.date | None
    text: str
    rows: tuple[Citation, ...]
    figures: tuple[str | float, ...] = ()

    @property
    def key(self) -> str:
        """The same from one run of the checks to the next, whichever files deliver the rows."""
        parts = [self.kind, self.dataset, self.subject, self.date, self.figures]
        return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()

    @property
    def cited(self) -> str:
        return "; ".join(f"{source}, row {row}" for source, row in self.rows)


def citations(rows: pd.DataFrame) -> tuple[Citation, ...]:
    rows = rows.iloc[:MOST_CITED]
    return tuple(zip(rows["source"].tolist(), rows["row"].tolist(), strict=True))


def citation(row: Any) -> Citation:
    return str(row.source), int(row.row)


def day_before(moment: Any) -> datetime.date | None:
    """The last day of a record whose successor starts then; None with no successor."""
    return None if pd.isna(moment) else (pd.Timestamp(moment) - pd.Timedelta(days=1)).date()
