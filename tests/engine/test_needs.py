"""Each answer is checked by making the change that it names, and one just short of it."""

import random
import re
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from methodologies import Decisions, Removal, event_on, load_definition
from methodologies.definitions.loader import parse_definition
from methodologies.evidence.case import Case
from tests.engine.markets import BANKS, GLOBAL_LISTS, PARENT, START, Line, Sample

DAY = date(2025, 4, 30)
ESG = load_definition("sp500-esg")
SCORE = {"kind": "esg_score", "id": "score", "provider": "sp_global"}
SIZE = {"kind": "float_market_cap", "id": "size"}


def market_of(lines):
    return Sample(*lines, padding=False, days=("2025-03-31", "2025-04-17", "2025-04-30"))


def index_with(*rules):
    raw = ESG.model_dump(mode="json", exclude_none=True)
    version = raw["versions"][-1]
    own = [{"title": rule["id"], "section": "Test", **rule} for rule in (SIZE, SCORE, *rules)]
    equal = {"kind": "equal_weights", "id": "weights", "title": "Weights", "section": "Test"}
    version |= {"rules": [version["rules"][0], *own, equal], "schedule": version["schedule"][:1], "effective": None}
    return parse_definition(raw | {"versions": [version]}, "test")


def run(index, sample, current=(), event=None, decisions=None):
    held = pd.DataFrame(index=pd.Index(sorted(current), dtype="str"))
    case = Case(index, event or event_on(index, DAY), held, decisions or Decisions(), {}, {}, None)
    return case.calculate(sample.market())


def passes(result, name, rule="rule"):
    return next(step.verdicts["passed"][name] for step in result.steps if step.rule.id == rule)


def changed(lines, name, **figures):
    return market_of([replace(line, **figures) if line.id == name else line for line in lines])


def ten():
    return [Line(f"S{n}", score=10 * n + 1, size=10 + n, gics=BANKS if n % 2 else "45103010") for n in range(10)]


WORST = {"kind": "worst_scores", "provider": "sp_global", "worst_pct": 40, "among": [{"universe": GLOBAL_LISTS[0]}]}
IN_PARENT = {"kind": "worst_in_parent", "score": "score", "size": "size", "eligible_weight_pct": 0}
RANKED = {"kind": "ranked", "rank_by": ["score"], "size": "size", "count": 4}
BUFFERED = RANKED | {"automatic_rank": 2, "buffer_rank": 6}
THRESHOLD = {"kind": "threshold", "measure": "score"}


@pytest.mark.parametrize(
    ("rule", "current", "name", "sentence", "enough", "short"),
    [
        (WORST, (), "S0", "Needs a score of 41; has 1.", 41, 40.99),
        (IN_PARENT | {"group_pct": 40, "overall_pct": 10}, (), "S1", "Needs a score of 51; has 11.", 51, 50.99),
        (IN_PARENT | {"group_pct": 20, "overall_pct": 50}, (), "S2", "Needs a score of 51; has 21.", 51, 50.99),
        (THRESHOLD | {"at_least": 60}, (), "S5", "Needs score at least 60; has 51.", 60, 59.99),
        (THRESHOLD | {"below": 60, "for_current": 70}, ("S8",), "S8", "Needs score below 70; has 81.", 69.99, 70),
        (
            {"kind": "bottom_cut", "measure": "score", "size": "size", "cut_pct": 30},
            *((), "S0", "Needs score above 31; has 1.", 31.01, 31),
        ),
        (RANKED, (), "S1", "Needs rank 4, with score above 61; has rank 9, with 11.", 61.01, 61),
        (RANKED | {"best": "lowest"}, (), "S9", "Needs rank 4, with score below 31; has rank 10, with 91.", 30.9, 31.1),
        (BUFFERED, ("S4",), "S6", "Needs rank 3, with score above 71; has rank 4, with 61.", 71.01, 71),
        (BUFFERED, ("S1",), "S1", "Needs rank 6, with score above 41; has rank 9, with 11.", 41.01, 41),
        # In coming up, S0 pushes S4 out of the buffer.
        (BUFFERED, ("S4",), "S0", "Needs rank 4, with score above 61; has rank 10, with 1.", 61.01, 61),
    ],
)
def test_the_score_that_a_rule_needs(rule, current, name, sentence, enough, short):
    index = index_with({"id": "rule", **rule})
    assert run(index, market_of(ten()), current).needs()[name, "rule"] == sentence
    assert passes(run(index, changed(ten(), name, score=enough), current), name)
    assert not passes(run(index, changed(ten(), name, score=short), current), name)


def test_a_company_outside_its_peers_counts_itself():
    index, lines = index_with({"id": "rule", **WORST}), [replace(ten()[0], lists=(PARENT,)), *ten()[1:]]
    assert run(index, market_of(lines)).needs()["S0", "rule"] == "Needs a score of 41; has 1."
    assert [passes(run(index, changed(lines, "S0", score=score)), "S0") for score in (40.99, 41)] == [False, True]


def test_a_ranking_in_tiers_names_the_tier_too():
    index = index_with({"id": "rule", **RANKED, "rank_by": ["size"], "first_by": ["score"]})
    sentence = "Needs rank 4, with score of 61 and size above 160,000; has rank 10, with 1 and 100,000."
    assert run(index, market_of(ten())).needs()["S0", "rule"] == sentence
    assert [passes(run(index, changed(ten(), "S0", score=61, size=size)), "S0") for size in (15.9, 16.1)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("seed", range(4))
def test_every_answer_of_the_coverage_selection_is_enough_and_no_more(seed):
    chance = random.Random(seed)
    lines = [Line(f"S{n}", score=10 * chance.randint(1, 9), size=chance.randint(1, 9)) for n in range(12)]
    current = [line.id for line in chance.sample(lines, 5)]
    limits = {"core_pct": 65, "target_pct": 75, "buffer_pct": 85}
    index = index_with({"id": "rule", "kind": "group_coverage", "rank_by": "score", "size": "size", **limits})
    result = run(index, market_of(lines), current)
    assert {name for name, _ in result.needs()} == set(result.lines.index[result.lines["status"] == "out"]) != set()
    for (name, _), sentence in result.needs().items():
        word, score = re.match(r"Needs score (of|above) (\d+); has", sentence).groups()
        enough = int(score) + (word == "above")
        assert passes(run(index, changed(lines, name, score=enough), current), name), sentence
        assert not passes(run(index, changed(lines, name, score=enough - 1), current), name), sentence


COAL, ACTIVITIES = {"category": "thermal_coal_power"}, "business-activities"


@pytest.mark.parametrize(
    ("rule", "has", "sentence", "enough", "short"),
    [
        (
            *(ACTIVITIES, COAL | {"revenue": 12}, "Needs under 5% of revenue from thermal coal power; has 12%."),
            *({"revenue": 4.99}, {"revenue": 5}),
        ),
        (
            *(ACTIVITIES, {"category": "tobacco_production", "revenue": 1, "ownership": 30}),
            "Needs no revenue from tobacco production; has 1%. Needs a stake under 25% in tobacco production; has 30%.",
            *({"revenue": 0, "ownership": 24.9}, {"revenue": 0, "ownership": 25}),
        ),
        (
            *("global-compact", {"status": "non_compliant"}),
            *("Needs the status Compliant or Watchlist; has Non-Compliant.", {"status": "watchlist"}, {"status": None}),
        ),
    ],
)
def test_the_research_that_a_screen_needs(rule, has, sentence, enough, short):
    def result(**figures):
        return run(ESG, Sample(Line("A"), Line("B", **has | figures)))

    assert result().needs()["B", rule] == sentence
    assert (passes(result(**enough), "B", rule), passes(result(**short), "B", rule)) == (True, False)


def test_the_global_compact_percentile_that_a_screen_needs():
    index = index_with({"id": "rule", "kind": "global_compact_rank", "worst_pct": 5})
    results = [run(index, changed(ten(), "S0", percentile=figure)) for figure in (3, 5, 5.01)]
    assert results[0].needs() == {("S0", "rule"): "Needs a Global Compact percentile above 5; has 3."}
    assert [passes(result, "S0") for result in results] == [False, False, True]


def test_the_dates_that_bars_need():
    bars = ({"id": "bar", "kind": "msa_bar"}, {"id": "status", "kind": "exceptional_status", "wait_months": 6})
    index, sample = index_with(*bars), market_of(ten())
    for day, value in ((START, "true"), ("2025-01-15", "false")):
        sample.add("designations", date=day, company_id="S1", name="exceptional_status", value=value)
    removed, event = Decisions(removals=[Removal(company_id="S0", effective_date="2024-06-10")]), event_on(index, DAY)
    assert run(index, sample, decisions=removed).needs() == {
        ("S0", "bar"): "Needs an effective date on or after 2026-04-30; has 2025-04-30.",
        ("S1", "status"): "Needs a reference date on or after 2025-07-15; has 2025-03-31.",
    }
    for reference, effective, expected in (((7, 14), (4, 29), False), ((7, 15), (4, 30), True)):
        days = (date(2025, *reference), date(2025, *reference), date(2026, *effective))
        result = run(index, sample, event=type(event)(event.kind, *days), decisions=removed)
        assert (passes(result, "S0", "bar"), passes(result, "S1", "status")) == (expected, expected)
