"""The named corrections of the rules: every change of the engine that can change a result, a level or a VIX value.

A run records the ids that its engine had. Replay puts a difference down to a correction only if the run's engine
lacked it and it governs the step at which the verdicts first differ. Any other difference fails. So an entry that is
too narrow makes a true record fail, and one that is too wide excuses a false one.

To add one, put it in `CORRECTIONS` in a module of this package, one module for each subject. The module is found
without being registered.

    from methodologies.corrections.entry import RuleCorrection, Touches

    CORRECTIONS = (
        RuleCorrection(
            id="designated-listing-stands",
            title="A designated listing in a developed market stands",
            sentence="A company's receipt no longer displaces its designated listing in a developed market.",
            source="S&P Thematic Indices Methodology, Multiple Share Classes",
            touches=(Touches.RESULTS,),
            steps=("developed_listing",),
            several_lines=True,
        ),
    )

id             Stored in records, so it never changes and no entry is ever removed.
title          For an analyst, with no full stop.
sentence       For an analyst: what happens now, and what happened before.
source         The document and its section.
touches        RESULTS if a rebalance can come out differently. LEVELS if levels or holdings can differ although every
               published rebalance stands: events between rebalances, calendars. VIX for its values.
steps          Where a stored run, calculated again with its own stored definition and dates, can first differ: the
               `kind` of each rule whose code now finds something else, but not the later rules that merely follow.
               HOLDINGS if the holdings going into an event can differ, as after most corrections of LEVELS.
               INDEX_SHARES if the same weights now give other index shares. Leave it empty if only the catalogue's
               files or the schedule changed, or the new code needs a new key: stored runs then replay as they were.
indices        Index ids or families. Leave it empty if it governs every index that has one of `steps`, or all indices.
events         The kinds of event at which it acts. Leave it empty for all.
several_lines  True if, at its step, it changes only the verdicts of companies with several lines or a receipt.
only_if        What must have happened for it to act, from `occasions`: a stock left the parent, say. Give one with
               LEVELS, or the correction is named whenever an upgrade changes the levels of one of its indices.
in_backtests   What else must be true of a finished back-test for it to come out differently: it starts before the
               launch, say. Without one, every back-test that the other fields admit is marked and run again.
"""

import pkgutil
from collections.abc import Iterable
from functools import cache
from importlib import import_module

from methodologies.corrections.entry import RuleCorrection


@cache
def rule_corrections() -> tuple[RuleCorrection, ...]:
    modules = (import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__))
    return tuple(each for module in modules for each in getattr(module, "CORRECTIONS", ()))


def corrections_since(had: Iterable[str]) -> list[RuleCorrection]:
    """The installed engine's corrections that an earlier engine lacked, given the ids of those that it had."""
    known = set(had)
    return [each for each in rule_corrections() if each.id not in known]
