from datetime import date, timedelta

import pytest

from methodologies import DefinitionError, events_between, load_definition
from tests.engine.b3.exchange import LONG_AGO, Exchange, Stock, held, stocks
from tests.engine.markets import excluded, weights

BUFFERED = ["b3-enhanced-value", "b3-low-volatility", "b3-momentum", "b3-quality"]
FIVE = [*BUFFERED, "b3-inverse-risk"]
QUARTERLY = ["02-28 03-12 03-21", "05-30 06-11 06-20", "08-29 09-10 09-19", "11-28 12-10 12-19"]


@pytest.mark.parametrize(
    ("index", "dates"),
    [
        ("b3-high-beta", QUARTERLY),
        ("b3-inverse-risk", QUARTERLY),
        ("b3-low-volatility", QUARTERLY),
        ("b3-enhanced-value", QUARTERLY[1::2]),
        ("b3-quality", QUARTERLY[1::2]),
        ("b3-momentum", ["02-28 02-28 03-21", "08-29 08-29 09-19"]),
        ("b3-low-volatility-high-dividend", ["04-30 04-30 05-30", "10-31 10-31 11-28"]),
        ("b3-non-state-owned", ["02-28 03-12 03-21*", "08-29 09-10 09-19"]),
        ("b3-smallcap-select", ["02-28 02-28 03-21*", "05-30 05-30 06-20", "08-29 08-29 09-19*", "11-28 11-28 12-19"]),
        ("b3-ingenius", ["02-28 03-12 03-21*", "05-30 06-11 06-20*", "07-31 09-10 09-19", "11-28 12-10 12-19*"]),
    ],
)
def test_the_reference_price_and_effective_dates_of_2025_with_reweightings_starred(index, dates):
    events = events_between(load_definition(index), date(2025, 1, 1), date(2025, 12, 31))
    found = [
        f"{e.reference_date:%m-%d} {e.price_date:%m-%d} {e.effective_date:%m-%d}{'*' * (not e.kind.adds)}"
        for e in events
    ]
    assert found == dates


def either_side(index, rule, day, *parameters):
    definition, day = load_definition(index), date.fromisoformat(day)
    rules = definition.rule(rule, day - timedelta(1)), definition.rule(rule, day)
    return [tuple(getattr(each, name) for name in parameters) for each in rules]


@pytest.mark.parametrize("index", BUFFERED)
def test_counts_and_buffers_widened_in_september_2015(index):
    found = either_side(index, "selection", "2015-09-18", "count_pct", "min_count", "automatic_pct", "buffer_pct")
    assert found == [(20, 20, 16, 24), (25, 25, 20, 30)]


def test_high_beta_s_minimum_count_rose_in_march_2015():
    assert either_side("b3-high-beta", "selection", "2015-03-02", "count_pct", "min_count") == [(25, 20), (25, 25)]


@pytest.mark.parametrize("index", FIVE)
def test_bdrs_were_barred_in_june_2015(index):
    assert ["bdr" in types for (types,) in either_side(index, "local-listing", "2015-06-19", "without_types")] == [
        False,
        True,
    ]
    assert "bdr" in load_definition(index).rule("local-listing", date(2025, 1, 1)).without_types


@pytest.mark.parametrize(
    ("index", "before", "after", "months"),
    [
        ("b3-inverse-risk", "2015-06-19", "2015-09-18", 3),
        ("b3-low-volatility", "2015-06-19", "2015-09-18", 3),
        ("b3-momentum", "2015-03-20", "2015-09-18", 3),
        ("b3-enhanced-value", "2015-06-19", "2015-12-18", 3),
        ("b3-quality", "2015-06-19", "2015-12-18", 3),
        ("b3-high-beta", "2014-12-19", "2015-03-20", 6),
        ("b3-low-volatility-high-dividend", "2014-11-28", "2015-05-29", 3),
    ],
)
def test_an_advt_of_2_million_was_enough_until_2015(index, before, after, months):
    figures = {"traded": lambda n: {1: 2e6, 2: 1_999_999}.get(n, 5e7), "about": lambda n: {"gics": str(10 + n % 4 * 5)}}
    members = stocks(15, dividend=1, accounts={"eps": 1, "bvps": 5}, **figures)
    earlier, later = (Exchange(index, day, *members).run() for day in (before, after))
    assert excluded(earlier) == {"S02": "liquidity"}
    assert excluded(later) == {"S01": "liquidity", "S02": "liquidity"}
    assert earlier.definition.rule("advt", date.fromisoformat(before)).months == months


@pytest.mark.parametrize(("effective", "weight"), [("2015-09-18", 0.5), ("2015-12-18", 0.1), ("2019-03-15", 0.1)])
def test_low_volatility_has_been_capped_since_december_2015(effective, weight):
    result = Exchange("b3-low-volatility", effective, *stocks(10, swing=1e-4), Stock("CALM", swing=1e-5)).run()
    assert weights(result)["CALM"] == pytest.approx(weight, rel=1e-3)


@pytest.mark.parametrize(("effective", "weight"), [("2013-09-20", 0.2 / 3), ("2014-09-19", 0.1 / 3)])
def test_non_state_owned_allowed_a_company_20_percent_until_september_2014(effective, weight):
    lines = [*stocks(3, "X", company="X", fmc=2e10), Stock("BIG", fmc=2e10)]
    sample = Exchange("b3-non-state-owned", effective, *stocks(12), *lines).designate(LONG_AGO, "GOV", "state_owned")
    assert [weights(sample.run())[name] for name in ("X01", "BIG")] == pytest.approx([weight, 0.1])


@pytest.mark.parametrize(("effective", "is_in"), [("2015-06-19", True), ("2015-12-18", False)])
def test_the_six_month_history_came_with_the_new_liquidity_rules(effective, is_in):
    first = str(date.fromisoformat(effective) - timedelta(100))
    members = stocks(12, accounts={"bvps": 5}, about=lambda n: {"gics": str(10 + n % 4 * 5)})
    sample = Exchange("b3-enhanced-value", effective, *members, Stock("NEW", first=first, accounts={"bvps": 5}))
    assert ("NEW" in held(sample.run())) == is_in


def test_a_file_s_own_version_can_fall_between_inherited_ones_and_carries_into_them(tmp_path):
    path = tmp_path / "mine.yaml"
    version = "{effective: 2017-01-02, summary: Stricter., changes: [{set: {liquidity.at_least: 9000000}}]}"
    path.write_text(f"extends: b3-inverse-risk\nsummaries: {{2019-01-18: Reworded.}}\nversions: [{version}]")
    definition = load_definition(path)
    assert [definition.rule("liquidity", date(year, 6, 1)).at_least for year in (2016, 2017, 2019)] == [5e6, 9e6, 9e6]
    assert [each.summary for each in definition.versions[-2:]] == ["Stricter.", "Reworded."]
    path.write_text("extends: b3-inverse-risk\nsummaries: {2019-01-19: Reworded.}")
    with pytest.raises(DefinitionError, match="summaries maps the dates"):
        load_definition(path)
