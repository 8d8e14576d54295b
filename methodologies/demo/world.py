"""Putting the demo market together, region by region."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from methodologies.demo import exposure, sustainability, themes, universes, window
from methodologies.demo.actions import simulate_actions
from methodologies.demo.companies import plan
from methodologies.demo.designations import designations
from methodologies.demo.economy import fx, simulate_economy, withholding
from methodologies.demo.fundamentals import fundamentals
from methodologies.demo.involvement import involvement
from methodologies.demo.options import option_datasets, simulate_closes
from methodologies.demo.prices import prices, simulate_paths
from methodologies.demo.receipts import adrs, bdrs
from methodologies.demo.regions import CURRENCIES, REGIONS, Region
from methodologies.demo.shares import floating, shares
from methodologies.demo.specialists import specialists
from methodologies.demo.timeline import FIRST_DAY, LAST_DAY, quarters_needed

DEFAULT_SEED = 2015

# The datasets that depend on the roster alone.
_COMPANY_DATASETS = {
    "securities": themes.theme_securities,
    "esg_scores": sustainability.esg_scores,
    "involvement": involvement,
    "gss": sustainability.gss,
    "carbon": sustainability.carbon,
    "company_measures": sustainability.company_measures,
    "rbics": exposure.rbics,
    "designations": designations,
}


def generate(
    until: date,
    *,
    since: date = date(2015, 1, 1),
    seed: int = DEFAULT_SEED,
    regions: Iterable[str] | None = None,
    options: bool = False,
) -> dict[str, pd.DataFrame]:
    """The fictional market as known at the close of `until`, as a frame for each dataset.

    A later `until` only adds rows: those with a later `announced` date or, in datasets without one, a later `date`.
    `since` drops history but keeps the rows in force on that day. `regions` picks from `REGION_NAMES`; a region's
    rows are the same whichever others are generated, and universes then hold only the regions picked. BDRs come
    with the United States and Brazil together.

    `options` adds `option_quotes` and `rates` if Brazil is picked. They cover a window that moves with `until`, so a
    later one also drops old rows. A quote is known from the day of its `time`.

    Raises ValueError for an unknown region, or dates that are out of order or outside the demo's span.
    """
    first, last = np.datetime64(since, "D"), np.datetime64(until, "D")
    if not FIRST_DAY <= first <= last <= LAST_DAY:
        raise ValueError(f"The demo market needs {FIRST_DAY} <= since <= until <= {LAST_DAY}, not {first} to {last}.")
    chosen = _choose(regions)
    quarters = quarters_needed(last)
    economy = simulate_economy(seed, quarters)

    parts = defaultdict(list)
    lists = []
    derivatives = {}
    rosters = [plan(region, seed) for region in chosen]
    for roster in [*rosters, *specialists(chosen, seed), *themes.theme_rosters(chosen, seed)]:
        paths = simulate_paths(roster, economy, quarters)
        history = simulate_actions(roster, paths, quarters)
        parts["prices"].append(prices(roster, paths, history.closes, floating(history, paths.sessions), last))
        parts["shares"].append(shares(roster, history, paths.sessions))
        parts["corporate_actions"].append(history.actions)
        parts["fundamentals"].append(themes.as_exporters(roster, fundamentals(roster, history, paths.sessions)))
        for name, build in _COMPANY_DATASETS.items():
            parts[name].append(build(roster))
        parts["designations"].append(exposure.exposure_judgements(roster))
        parts["designations"].append(themes.theme_judgements(roster))
        regional = universes.regional_lists(roster, history, paths.sessions)
        lists.append((roster, regional | themes.theme_lists(roster, regional)))
        if isinstance(roster, themes.ThemeRoster) and roster.has_receipt.any():
            own = {name: frames[-1] for name, frames in parts.items()}
            for name, frame in adrs(roster, own, fx(roster.region.currency, seed, economy), quarters, last).items():
                parts[name].append(frame)
        if options and roster.region.name == "brazil":
            derivatives = option_datasets(simulate_closes(paths, seed), seed, first, last)
    names = [region.name for region in chosen]
    if {"united-states", "brazil"} <= set(names):
        home = names.index("united-states")
        own = {name: frames[home] for name, frames in parts.items()}
        for name, frame in bdrs(lists[home][0], own, fx("BRL", seed, economy), quarters, last).items():
            parts[name].append(frame)
    parts["memberships"] = [universes.memberships(lists)]
    parts["withholding"] = [withholding(chosen)]
    currencies = sorted(CURRENCIES.keys() - {"USD"})
    parts["fx"] = [fx(currency, seed, economy) for currency in currencies]

    frames = {name: _join(frames) for name, frames in parts.items()}
    frames = window.in_force_from(window.known_by(frames, pd.Timestamp(last)), pd.Timestamp(first))
    return {name: frames[name].reset_index(drop=True) for name in parts} | derivatives


def _choose(names: Iterable[str] | None) -> list[Region]:
    known = [region.name for region in REGIONS]
    wanted = set(known if names is None else names)
    if not wanted or not wanted <= set(known):
        raise ValueError(f"Cannot generate the demo regions {sorted(wanted - set(known))}: choose from {known}.")
    return [region for region in REGIONS if region.name in wanted]


def _join(frames: list[pd.DataFrame]) -> pd.DataFrame:
    # Millions of price rows stay categorical only if every part has the same categories.
    if isinstance(frames[0].dtypes.get("security_id"), pd.CategoricalDtype):
        ids = union_categoricals([frame.pop("security_id") for frame in frames])
        joined = pd.concat(frames, ignore_index=True)
        joined.insert(1, "security_id", pd.Series(ids))
        return joined
    joined = pd.concat(frames, ignore_index=True)
    dates = {column: "datetime64[ns]" for column in ("date", "ex_date", "announced") if column in joined}
    return joined.astype(dates | {column: "str" for column in ("security_id", "company_id") if column in joined})
