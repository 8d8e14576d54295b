"""Regular dividends far above a security's usual one, as when cents are given as dollars."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from methodologies.phrases import number, percent
from methodologies.quality.closes import Closes
from methodologies.quality.findings import Check, Finding, Severity, citation

_EARLIER = 8
_TIMES_USUAL, _TIMES_STEADY = 5, 8
_LEAST_STEADY, _STEADY_SPREAD = 3, 2
_LARGE_YIELD = 0.1
_DEVIATIONS = 3
_SAME_DIGITS = 0.001


def large_dividends(closes: Closes) -> Iterator[Finding]:
    """A payment is doubtful if it is far above the usual one, and the close speaks against it.

    Many dividends are too small for a close to show them even at ten times their amount. Those are doubtful only after
    steady payments, and then a fall that may be chance does not excuse an amount with its decimal point moved.
    """
    paid = _with_usual(_payments(closes))
    far_above = (paid["amount"] >= _TIMES_USUAL * paid["usual"]) | (paid["size"] >= _LARGE_YIELD)
    for row in paid[far_above].to_records():
        at = int(row["at"])
        is_priced, noise = closes.follows(at - 1, at), _DEVIATIONS * closes.deviation(at - 1)
        move = closes.close[at] / closes.adjusted_previous[at] - 1 if is_priced else 0.0
        is_borne_out = move <= -row["size"] / 2
        if row["size"] >= min(noise, _LARGE_YIELD):
            is_doubtful = not is_borne_out
        else:
            stands_out = row["steady"] and row["amount"] >= _TIMES_STEADY * row["usual"]
            is_doubtful = stands_out and (row["shifted"] or not is_borne_out)
        if is_doubtful:
            yield _finding(closes, row, move if is_priced else None)


def _payments(closes: Closes) -> pd.DataFrame:
    """Each regular dividend that has gone ex after a close, by security and date. `size` is its part of that close."""
    actions = closes.market.table("corporate_actions", required=False)
    rows = actions[actions["type"].isin(["dividend", "split"]) & (actions["ex_date"] <= closes.market.prices.dates[-1])]
    rows = closes.after_a_close(rows).sort_values(["security_id", "ex_date", "type"], ascending=[True, True, False])
    rows["shares"] = rows["ratio"].where(rows["type"] == "split", 1.0).groupby(rows["security_id"]).cumprod()
    rows = rows[(rows["type"] == "dividend") & (rows["amount"] > 0)]
    at = rows["at"].to_numpy()
    priced = ~np.append(closes.first, True)[at]
    previous = np.where(priced, np.append(closes.adjusted_previous, np.nan)[at], closes.close[at - 1])
    return rows.assign(size=rows["amount"] / previous).reset_index(drop=True)


def _with_usual(paid: pd.DataFrame) -> pd.DataFrame:
    """`usual` is the median of the payments before, in today's shares, and blank for a first one."""
    per_first_share = (paid["amount"] * paid["shares"]).groupby(paid["security_id"])
    earlier = pd.concat([per_first_share.shift(back) / paid["shares"] for back in range(1, _EARLIER + 1)], axis=1)
    usual = earlier.median(axis=1)
    alike = (earlier.le(_STEADY_SPREAD * usual, axis=0) & earlier.ge(usual / _STEADY_SPREAD, axis=0)).sum(axis=1)
    # One may differ, so that a fault does not hide its own repetition.
    steady = (alike >= _LEAST_STEADY) & (alike >= earlier.count(axis=1) - 1)
    places = np.log10(paid["amount"].to_numpy()[:, None] / earlier.to_numpy())
    shifted = ((places > 0.5) & (np.abs(places - places.round()) < _SAME_DIGITS)).any(axis=1)
    return paid.assign(usual=usual, steady=steady, shifted=shifted)


def _finding(closes: Closes, row: Any, move: float | None) -> Finding:
    at, amount, usual = int(row["at"]), float(row["amount"]), float(row["usual"])
    security, day = str(row["security_id"]), pd.Timestamp(row["ex_date"]).date()
    times = f", and {amount / usual:,.1f} times its usual {usual:,.4g}" if amount >= _TIMES_USUAL * usual else ""
    price = "There is no close since to bear it out" if move is None else f"The close moves {move:+.1%}"
    text = f"The dividend of {number(amount)} on {day} is {percent(row['size'])} of the price{times}. {price}."
    cited = (citation(row), *closes.cite([at - 1] if move is None else [at - 1, at]))
    kind, dataset = Check.LARGE_DIVIDEND, "corporate_actions"
    return Finding(kind, Severity.WARNING, dataset, security, (security,), day, day, text, cited, (amount,))
