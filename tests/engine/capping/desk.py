"""An FMC-weighted index with any further rules, on a market of a few lines."""

from datetime import date

import pytest

from methodologies import event_on, load_definition, rebalance
from methodologies.definitions.loader import parse_definition
from tests.engine.markets import EFFECTIVE, PARENT, START, Line, Sample


def exactly(values):
    return pytest.approx(values, abs=1e-10, rel=0)


def rule(name, kind, /, **parameters):
    return {"id": name, "kind": kind, "title": name.capitalize(), "section": "Test", **parameters}


def sample(*lines, **designations):
    """Each keyword is a designation, with its values in the order of the lines; None gives no row."""
    made = Sample(*lines, padding=False, days=["2025-03-31"])
    for name, values in designations.items():
        for line, value in zip(lines, values, strict=True):
            if value is not None:
                made.put("designations", date=START, company_id=line.company or line.id, name=name, value=value)
    return made


def sized(*sizes):
    return [Line(chr(ord("A") + n), size) for n, size in enumerate(sizes)]


def definition(*later, measures=()):
    start = [rule("universe", "parent_universe", universe=PARENT, list_on="reference_date")]
    rules = [*start, rule("fmc", "float_market_cap"), *measures, rule("weights", "proportional", by=["fmc"]), *later]
    raw = load_definition("sp500-esg").model_dump(mode="json", exclude_none=True)
    version = {"summary": "Test", "schedule": raw["versions"][0]["schedule"], "rules": rules}
    return parse_definition(raw | {"versions": [version]}, "test")


def run(made, *later, measures=()):
    index = definition(*later, measures=measures)
    return rebalance(index, made.market(), event_on(index, date.fromisoformat(EFFECTIVE)))


def verdicts(result, name="caps"):
    return next(step.verdicts for step in result.steps if step.rule.id == name)


def final(result):
    return result.constituents["weight"].tolist()
