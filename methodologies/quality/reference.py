"""Share counts, identifiers, and lists that arrive short."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from methodologies.data.arrays import day_keys
from methodologies.data.identifiers.codes import CODES, fault_of, whole_cusips
from methodologies.data.market import Market
from methodologies.phrases import listing, percent
from methodologies.quality.findings import Check, Finding, Severity, citation, citations, day_before
from methodologies.quality.sessions import LEAST_KEPT, LEAST_LOST

_JUMP, _LARGE_JUMP = math.log(1.45), math.log(1.9)
_LEAST_IWF = 0.001


def share_count_jumps(market: Market) -> Iterator[Finding]:
    """Each count against the one before, carried through the splits and rights between them."""
    rows = market.table("shares", required=False).sort_values(["security_id", "date"], ignore_index=True)
    rows = rows[rows["shares"] > 0].reset_index(drop=True)
    columns, ids = pd.factorize(rows["security_id"])
    if market.has("prices"):
        actions = market.adjustments
    else:
        actions = market.table("corporate_actions", required=False).query("type == 'split'")
        actions = actions.assign(share_factor=actions["ratio"])
    dated = day_keys(pd.Index(ids).get_indexer(pd.Index(actions["security_id"])), actions["ex_date"])
    order = dated.argsort()
    running = np.append(0.0, np.log(actions["share_factor"].to_numpy(float)[order]).cumsum())
    carried = np.diff(running[dated[order].searchsorted(day_keys(columns, rows["date"]), side="right")], prepend=0.0)
    jumps = np.diff(np.log(rows["shares"].to_numpy(float)), prepend=0.0) - carried
    following = rows.groupby("security_id")["date"].shift(-1)
    for at in np.flatnonzero((np.diff(columns, prepend=-1) == 0) & (np.abs(jumps) >= _JUMP)).tolist():
        old, new = rows.iloc[at - 1], rows.iloc[at]
        security, day, factor = new["security_id"], new["date"].date(), math.exp(carried[at])
        cause = f"its splits and rights give {old['shares'] * factor:,.0f}"
        text = (
            f"Shares go from {old['shares']:,.0f} on {old['date'].date()} to {new['shares']:,.0f} on {day} "
            f"({new['shares'] / old['shares'] - 1:+.1%}); "
            f"{'there is no split or rights issue between' if math.isclose(factor, 1) else cause}."
        )
        severity = Severity.WARNING if abs(jumps[at]) >= _LARGE_JUMP else Severity.NOTE
        span, cited = (day, day_before(following[at])), citations(rows.iloc[at - 1 : at + 1])
        figures = (round(float(jumps[at]), 4),)
        yield Finding(Check.SHARE_COUNT_JUMP, severity, "shares", security, (security,), *span, text, cited, figures)


def float_jumps(market: Market) -> Iterator[Finding]:
    """Each IWF against the one before. It scales a weight just as the share count does."""
    rows = market.table("shares", required=False).sort_values(["security_id", "date"], ignore_index=True)
    jumps = np.log(rows["iwf"].clip(lower=_LEAST_IWF)).groupby(rows["security_id"]).diff().abs().to_numpy()
    following = rows.groupby("security_id")["date"].shift(-1)
    for at in np.flatnonzero(jumps >= _JUMP).tolist():
        old, new = rows.iloc[at - 1], rows.iloc[at]
        security, day = new["security_id"], new["date"].date()
        text = f"The IWF goes from {old['iwf']:g} on {old['date'].date()} to {new['iwf']:g} on {day}."
        severity = Severity.WARNING if jumps[at] >= _LARGE_JUMP else Severity.NOTE
        span, cited = (day, day_before(following[at])), citations(rows.iloc[at - 1 : at + 1])
        figures = ("iwf", float(old["iwf"]), float(new["iwf"]))
        yield Finding(Check.SHARE_COUNT_JUMP, severity, "shares", security, (security,), *span, text, cited, figures)


def bad_identifiers(market: Market) -> Iterator[Finding]:
    rows = market.table("securities", required=False).sort_values("date", na_position="first", kind="stable")
    rows = rows.assign(following=rows.groupby("security_id")["date"].shift(-1))
    for column in CODES:
        faults = {code: fault for code in rows[column].unique() if code and (fault := fault_of(column, code))}
        for _, same in rows[rows[column].isin(list(faults))].groupby(["security_id", column]):
            first, kind = same.iloc[0], Check.BAD_IDENTIFIER
            security, code = first["security_id"], first[column]
            span = (None if pd.isna(first["date"]) else first["date"].date(), day_before(same["following"].iloc[-1]))
            text, cited = f"The {column.upper()} {code} {faults[code]}.{_unpadded(column, code)}", citations(same)
            yield Finding(
                kind, Severity.WARNING, "securities", security, (security,), *span, text, cited, (column, code)
            )


def _unpadded(column: str, code: str) -> str:
    """Release 0.1.0 put a zero before a CUSIP that lacked its check digit."""
    if column != "cusip" or not re.fullmatch("0[0-9]{6}[1-9]0", code):
        return ""
    return (
        f" If a zero was put before eight characters, it is {whole_cusips([code[1:]])[0]}: import that, and check that "
        "the line is in the right company."
    )


def short_lists(market: Market) -> Iterator[Finding]:
    for universe, rows in market.universes.items():
        sizes = rows.groupby("date").size()
        following = dict(pairwise(sizes.index))
        for (earlier, before), (later, after) in pairwise(sizes.items()):
            if after < LEAST_KEPT * before and before - after >= LEAST_LOST:
                old, new = rows[rows["date"] == earlier], rows[rows["date"] == later]
                lost, day = tuple(sorted(set(old["security_id"]) - set(new["security_id"]))), new["date"].iloc[0].date()
                text = (
                    f"The {universe} list of {day} has {after:,} members, against {before:,} on "
                    f"{old['date'].iloc[0].date()}: {percent(1 - after / before, 0)} fewer. "
                    f"Missing: {listing(lost, most=4)}."
                )
                kind, span = Check.TRUNCATED_DELIVERY, (day, day_before(following.get(later)))
                cited = (citation(new.iloc[-1]),)
                yield Finding(kind, Severity.WARNING, "memberships", universe, lost, *span, text, cited, (int(after),))


def short_fx(market: Market) -> Iterator[Finding]:
    """Only the last day: an earlier gap is bridged by the rate before it, as a holiday is."""
    securities = market.table("securities", required=False)
    for fixing, rows in market.table("fx", required=False).groupby("fixing"):
        last = rows[rows["date"] == rows["date"].max()]
        earlier = rows[rows["date"] < rows["date"].max()]
        before = earlier[earlier["date"] == earlier["date"].max()]
        if len(last) < LEAST_KEPT * len(before):
            lost, day = sorted(set(before["currency"]) - set(last["currency"])), last["date"].iloc[0].date()
            text = (
                f"The {fixing} fixing of {day} has {len(last)} of the {len(before)} currencies of the day before. "
                f"Missing: {listing(lost, most=6)}."
            )
            ids = tuple(securities["security_id"][securities["currency"].isin(lost)].unique())
            kind, cited = Check.TRUNCATED_DELIVERY, (citation(last.iloc[-1]),)
            yield Finding(kind, Severity.WARNING, "fx", str(fixing), ids, day, None, text, cited, (len(last),))
