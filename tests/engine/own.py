"""Short definitions on hand-made markets."""

from datetime import date

from methodologies import Definition, event_on, rebalance
from tests.engine.markets import PARENT, START, Sample

JUNE = date(2025, 6, 20)
BY_FMC = {"id": "weights", "kind": "proportional", "by": ["fmc"]}
SECTOR = {"id": "sector", "kind": "label", "of": "sector"}


def short(*rules, **fields):
    quarterly = {"id": "quarterly", "kind": "reconstitution", "months": [3, 6, 9, 12]}
    first = [
        {"id": "universe", "kind": "parent_universe", "universe": PARENT, "list_on": "reference_date"},
        {"id": "fmc", "kind": "float_market_cap"},
    ]
    version = {"schedule": [quarterly | {"effective": {"day": "third_friday"}}], "rules": [*first, *rules]}
    identity = {"id": "house", "name": "House 30", "family": "own", "parent": PARENT, "calendar": "XNYS"}
    levels = {"currencies": ["USD"], "shares": "fixed", "base_date": "2024-06-21", "base_value": 100}
    return Definition.model_validate(identity | levels | {"versions": [version]} | fields)


def sample(*lines, **measures):
    """Each of `measures` maps companies to their values."""
    made = Sample(*lines, padding=False)
    for name, values in measures.items():
        for company, value in values.items():
            made.add("company_measures", date=START, company_id=company, name=name, value=value)
    return made


def run(made, *rules, day=JUNE, **options):
    definition = short(*rules)
    return rebalance(definition, made.market(), event_on(definition, day), **options)
