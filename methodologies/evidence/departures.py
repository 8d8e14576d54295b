"""The steps at which a recalculation departs from a record, in the order in which they run."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from methodologies.corrections.entry import HOLDINGS, INDEX_SHARES
from methodologies.engine.step import Step, figure_pairs
from methodologies.evidence.checking import PRECISION, changed
from methodologies.rules.base import Rule

_Verdict = tuple[bool, dict[str, str]]


class Departure(NamedTuple):
    """`kind` is the step as a correction names it. `judged` are those of the `securities` that both sides saw."""

    kind: str
    title: str
    securities: frozenset[str]
    judged: frozenset[str] = frozenset()


def of_holdings(recorded: pd.DataFrame, holdings: pd.DataFrame) -> Iterator[Departure]:
    differing = set(recorded.index[recorded["current"]]).symmetric_difference(holdings.index)
    if "current_weight" in recorded and "weight" in holdings:
        differing.update(changed(recorded["current_weight"], holdings["weight"], PRECISION))
    if differing:
        yield Departure(HOLDINGS, "the holdings going into the event", frozenset(differing))


def of_rules(recorded: pd.DataFrame, steps: Sequence[Step], rules: Mapping[str, Rule]) -> Iterator[Departure]:
    """`recorded` has the verdicts. `rules` are the definition's, by id; one that no longer runs is found there.

    Wording may change between releases, so a verdict is whether it passes, and the figures that both sides show.
    """
    earlier = {str(name): _recorded(rows) for name, rows in recorded.groupby("rule", sort=False)}
    order, ran = list(earlier), {step.rule.id for step in steps}
    dropped = [name for name in order if name not in ran]
    for step in steps:
        rule, was = step.rule, earlier.get(step.rule.id, {})
        while was and dropped and order.index(dropped[0]) < order.index(rule.id):
            yield _dropped(rules.get(name := dropped.pop(0)), name, earlier[name])
        now = _calculated(step)
        judged = frozenset(name for name in was.keys() & now.keys() if not _agree(was[name], now[name]))
        if differing := judged | (was.keys() ^ now.keys()):
            yield Departure(rule.kind, title_of(rule), differing, judged)
    yield from (_dropped(rules.get(name), name, earlier[name]) for name in dropped)


def of_index_shares(recorded: pd.DataFrame, lines: pd.DataFrame) -> Iterator[Departure]:
    """The figures that a line takes from the market, whatever the rules make of it."""
    columns = ("close", "fx", "shares", "iwf", "factor")
    if differing := frozenset(name for column in columns for name in changed(recorded[column], lines[column])):
        yield Departure(INDEX_SHARES, "the figures behind the index shares", differing, differing)


def title_of(rule: Rule) -> str:
    return f"the rule “{rule.title}”"


def _dropped(rule: Rule | None, name: str, verdicts: Mapping[str, _Verdict]) -> Departure:
    return Departure(rule.kind if rule else "", title_of(rule) if rule else f"the rule {name}", frozenset(verdicts))


def _recorded(rows: pd.DataFrame) -> dict[str, _Verdict]:
    figures = (dict(json.loads(each)) for each in rows["figures"])
    return dict(zip(rows["security_id"], zip(rows["passed"], figures, strict=True), strict=True))


def _calculated(step: Step) -> dict[str, _Verdict]:
    found = step.verdicts
    figures = map(dict, figure_pairs(step))
    return dict(zip(found.index, zip(found["passed"], figures, strict=True), strict=True))


def _agree(was: _Verdict, now: _Verdict) -> bool:
    return was[0] == now[0] and all(now[1].get(label, text) == text for label, text in was[1].items())
