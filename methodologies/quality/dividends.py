"""Dividends that are there twice, or dated the day before the price drops."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from methodologies.data.market import Market
from methodologies.phrases import number, percent
from methodologies.quality.closes import Closes
from methodologies.quality.findings import Check, Finding, Severity, citation, citations

_PAYOUTS = ["dividend", "special_dividend"]
_DAYS_APART = 4
# Natural logarithms of the odds that the price dropped a session late, against its dropping on the day.
_SURE_OF_ONE, _SURE_OF_PATTERN = 16, 16
_LEAST_IN_PATTERN = 4


def duplicate_dividends(market: Market) -> Iterator[Finding]:
    rows = market.table("corporate_actions", required=False)
    rows = rows[rows["type"].isin(_PAYOUTS)].sort_values(["security_id", "amount", "ex_date"], kind="stable")
    alike = (rows["security_id"] == rows["security_id"].shift()) & (rows["amount"] == rows["amount"].shift())
    repeats = alike & (rows["ex_date"].diff() <= pd.Timedelta(days=_DAYS_APART))
    runs = (~repeats).cumsum()
    for _, same in rows[runs.isin(runs[repeats])].groupby(runs):
        security, amount = same["security_id"].iloc[0], float(same["amount"].iloc[0])
        first, last = same["ex_date"].iloc[0].date(), same["ex_date"].iloc[-1].date()
        when = f"on {first}" if first == last else f"from {first} to {last}"
        text = f"A dividend of {number(amount)} goes ex {len(same)} times {when}. Each one counts in total returns."
        kind, figures = Check.DUPLICATE_DIVIDEND, (amount, len(same))
        yield Finding(
            kind,
            Severity.WARNING,
            "corporate_actions",
            security,
            (security,),
            first,
            last,
            text,
            citations(same),
            figures,
        )


def early_dividends(closes: Closes) -> Iterator[Finding]:
    """Vendors often give the last day with the right to a dividend as its ex-date.

    One dividend shows this only if it is large against the security's daily moves; smaller ones show it together.
    """
    paid = _drops(closes)
    by_security = paid.groupby("security_id")["evidence"]
    pattern = (by_security.transform("sum") >= _SURE_OF_PATTERN) & (by_security.transform("size") >= _LEAST_IN_PATTERN)
    pattern &= (paid["evidence"] > 0).groupby(paid["security_id"]).transform("mean") > 0.5
    for security, rows in paid[pattern].groupby("security_id"):
        size, on_day, after = (np.average(rows[name], weights=rows["size"]) for name in ("size", "on_day", "after"))
        first, last = rows["ex_date"].min().date(), rows["ex_date"].max().date()
        text = (
            f"Its dividends seem dated one session early. Over {len(rows)} ex-dates from {first} to {last}, weighted "
            f"by size, they are {percent(size)} of the price; the close moves {on_day:+.1%} on the stated day and "
            f"{after:+.1%} on the next."
        )
        clearest, name = citations(rows.sort_values("evidence", ascending=False)), str(security)
        yield Finding(
            Check.EARLY_DIVIDEND, Severity.WARNING, "corporate_actions", name, (name,), first, last, text, clearest
        )
    matches = (paid["on_day"].abs() < paid["size"] / 3) & ((paid["after"] + paid["size"]).abs() < paid["size"] / 2)
    for row in paid[~pattern & matches & (paid["odds"] >= _SURE_OF_ONE)].to_records():
        at, security = int(row["at"]), row["security_id"]
        text = (
            f"A dividend of {percent(row['size'])} of the price is dated {closes.date(at)}, when the close moves "
            f"{row['on_day']:+.1%}. It moves {row['after']:+.1%} on {closes.date(at + 1)}, the likelier ex-date."
        )
        cited, days = (citation(row), *closes.cite([at - 1, at, at + 1])), (closes.date(at), closes.date(at + 1))
        yield Finding(
            Check.EARLY_DIVIDEND, Severity.WARNING, "corporate_actions", security, (security,), *days, text, cited, (1,)
        )


def _drops(closes: Closes) -> pd.DataFrame:
    """For each ex-date with only payouts and a close after it: their `size` and the two days' moves, as fractions."""
    actions = closes.actions
    rows = actions[~actions["at"].isin(actions["at"][~actions["type"].isin(_PAYOUTS)])]
    rows = rows.assign(amount=rows.groupby("at")["amount"].transform("sum")).drop_duplicates("at")
    rows = rows[~np.append(closes.first, True)[rows["at"].to_numpy() + 1] & ~(rows["at"] + 1).isin(actions["at"])]
    at = rows["at"].to_numpy()
    size = rows["amount"].to_numpy() / closes.close[at - 1]
    on_day, after = np.expm1(closes.move[at]), np.expm1(closes.move[at + 1])
    odds = size * (on_day - after) / closes.deviation(at) ** 2
    # Prices have fat tails, so no single day may decide a pattern.
    evidence = np.clip(odds, -_SURE_OF_PATTERN / 4, _SURE_OF_PATTERN / 4)
    drops: pd.DataFrame = rows.assign(size=size, on_day=on_day, after=after, odds=odds, evidence=evidence)
    return drops
