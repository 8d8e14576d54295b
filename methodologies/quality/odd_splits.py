"""Splits that may really be spin-offs."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from methodologies.data.doubtful_actions import odd_split_sentence, odd_splits
from methodologies.data.market import Market
from methodologies.quality.findings import Check, Finding, Severity, citation, day_before


def splits_with_odd_ratios(market: Market) -> Iterator[Finding]:
    """The doubt lasts until the next share count, and a count that follows the ratio clears it."""
    shares = market.table("shares", required=False)
    splits = odd_splits(market.table("corporate_actions"))
    counts = dict(list(shares[shares["security_id"].isin(splits["security_id"])].groupby("security_id")))
    split: Any
    for split in splits.itertuples():
        own = counts.get(split.security_id, shares.iloc[:0]).sort_values("date")
        before, after = own[own["date"] < split.ex_date], own[own["date"] >= split.ex_date]
        if len(before) and len(after):
            growth = after["shares"].iloc[0] / before["shares"].iloc[-1]
            if abs(growth - split.ratio) < abs(growth - 1):
                continue
        security, day = str(split.security_id), split.ex_date.date()
        restated = day_before(after["date"].min() if len(after) else pd.NaT)
        span, text = (day, restated and max(restated, day)), f"The {odd_split_sentence(split)}"
        kind, cited, figures = Check.ODD_SPLIT, (citation(split),), (float(split.ratio),)
        yield Finding(kind, Severity.WARNING, "corporate_actions", security, (security,), *span, text, cited, figures)
