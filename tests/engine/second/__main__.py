"""Compares more seeds: `python -m tests.engine.second FIRST LAST [FAMILY ...]`."""

import sys

from methodologies import MethodologyError
from tests.engine.second import vix
from tests.engine.second.book import calculate
from tests.engine.second.comparison import compare, compare_vix, engine_runs, engine_vix, market_of
from tests.engine.second.days import FIRST
from tests.engine.second.facts import Facts
from tests.engine.second.families import PLANS, indices
from tests.engine.second.world import World


def agreements(family, seed):
    """Each index's id, count of rebalances and `Agreement`."""
    if family == "vix":
        quotes, rates, _ = vix.random_quotes(seed)
        expected = vix.series(quotes, rates)
        rolls = len({vix.terms(moment.date())[0] for moment in expected}) - 1
        yield "b3-ibovespa-vix", rolls, compare_vix(expected, engine_vix(quotes, rates))
        return
    world = World(PLANS[family], seed)
    own = indices(family, Facts(world.rows))
    engine = engine_runs(market_of(world), [index.id for index in own])
    for index in own:
        run = calculate(index, FIRST)
        yield index.id, len(run.events), compare(index, run, engine[index.id].history)


def main(first, last, *families):
    failed = False
    print("seed,index,days,rebalances,level_gap,weight_gap,difference")
    for seed in range(int(first), int(last) + 1):
        for family in families or (*PLANS, "vix"):
            try:
                for name, events, found in agreements(family, seed):
                    gaps = f"{found.level_gap:.1e},{found.weight_gap:.1e}"
                    print(f'{seed},{name},{found.days},{events},{gaps},"{found.difference}"', flush=True)
                    failed |= bool(found.difference)
            except MethodologyError as error:
                # A random market may leave caps that cannot be met.
                print(f'{seed},{family},0,0,,,"The engine stops: {error}"', flush=True)
                failed = True
    return failed


sys.exit(main(*sys.argv[1:]))
