"""Every version and scheduled event of the catalogue, moved to one year of the demo market.

With one year for all, the indices share a few markets, and every version is within the demo's dates.
"""

from datetime import date
from functools import cache, partial

import numpy as np
import pandas as pd

from methodologies import (
    Market,
    Upstream,
    catalogue_definition,
    catalogue_ids,
    events_between,
    parent_universes,
    rebalance,
    rests_on,
    upstream_event,
)
from methodologies.data import DATASETS, Prices
from methodologies.definitions.timetable import timetable_of
from tests.engine.demo.world import demo_market

YEAR = 2025
# Measures look back up to 14 months from a reference date.
_PRICES_FROM = pd.Timestamp(YEAR - 2, 9, 1)
EQUITY_IDS = [name for name in catalogue_ids() if hasattr(catalogue_definition(name), "parent")]
VERSIONS = [(name, v.effective or date.min) for name in EQUITY_IDS for v in catalogue_definition(name).versions]


@cache
def moved(name, day):
    """The index as if the version in force on that day had always been."""
    definition = catalogue_definition(name)
    version = definition.version_on(day)
    schedule = tuple(
        entry.model_copy(update={"once": entry.once.replace(year=YEAR)}) if entry.once else entry
        for entry in version.schedule
    )
    return definition.model_copy(
        update={"versions": (version.model_copy(update={"effective": None, "schedule": schedule}),)}
    )


def events(name, day):
    """The year's first reconstitution, then the first later event of each other kind and list of rules."""
    coming = events_between(moved(name, day), date(YEAR, 1, 1), date(YEAR + 1, 5, 31))
    start = next(i for i, event in enumerate(coming) if event.kind == "reconstitution")
    firsts = {}
    for event in coming[start:]:
        firsts.setdefault((event.kind, event.rules), event)
    return list(firsts.values())


@cache
def _table(name):
    rows = demo_market().table(name)
    if name in ("prices", "fx"):
        rows = rows[rows["date"] >= _PRICES_FROM]
    return rows.astype({"security_id": "category"}) if name == "prices" else rows


@cache
def _shuffled(name):
    return _table(name).iloc[np.random.default_rng(4).permutation(len(_table(name)))]


def _known(name, day, carried_to):
    rows = _shuffled(name)
    day = carried_to if carried_to and name in ("shares", "corporate_actions") else day
    known = ~(rows[DATASETS[name].dated_by] > pd.Timestamp(day))
    # The parent's list is read up to the effective date, with its delistings and the names of its newcomers.
    if name == "memberships":
        return rows
    if name == "corporate_actions":
        known |= rows["type"] == "delisting"
    if name == "designations":
        known |= rows["name"] == "msa_removed"
    if name == "securities":
        known |= rows["date"] == rows.groupby("security_id")["date"].transform("min")
    return rows[known]


@cache
def _shuffled_prices():
    return Prices(_shuffled("prices"))


def _market(load, prices=None):
    return Market({name: partial(load, name) for name in DATASETS if demo_market().has(name)}, "the demo", prices)


@cache
def market(known_on=None, carried_to=None):
    """The demo; or given a day, its rows in another order and without what is dated later.

    Shares and corporate actions go on to `carried_to`, for an index that is weighted on those of its effective date.
    """
    if known_on is None:
        return _market(_table)
    prices = _shuffled_prices().between(date.min, known_on)
    return _market(partial(_known, day=known_on, carried_to=carried_to), lambda: Prices.joined([prices]))


def _upstream(name, day, event, dependent):
    """The engine asks for today's last event of that index, which its schedule of that day may not have had."""
    then, now = (upstream_event(moved(name, each), event, dependent) for each in (day, date(YEAR, 1, 1)))
    return Upstream.of(
        result(name, day, then) if then.effective_date >= now.effective_date else result(name, date(YEAR, 1, 1), now)
    )


def run(name, day, event, data):
    definition = moved(name, day)
    upstream = {other: _upstream(other, day, event, definition) for other in rests_on(definition, event.effective_date)}
    return rebalance(definition, data, event, _current(name, day, event), upstream=upstream)


@cache
def result(name, day, event):
    return run(name, day, event, market())


def _current(name, day, event):
    definition = moved(name, day)
    if event.kind.adds:
        # Half of the parent, so that buffers have both constituents and newcomers to judge.
        lists = (market().members(universe, event.reference_date) for universe in parent_universes(definition))
        return [security for members in lists for security in members.index[::2]]
    last = timetable_of(definition).latest(event.effective_date, full=True)
    return result(name, day, last).constituents[["index_shares", "awf"]]
