"""The rules of an index's history before its launch."""

from datetime import date

import pytest

from methodologies import DefinitionError, catalogue_definition, catalogue_ids, event_on, load_definition, rebalance
from methodologies.definitions.dependencies import upstream_event
from methodologies.definitions.timetable import events_between, special_event
from tests.engine.b3.exchange import Exchange, held, stocks
from tests.engine.markets import Line, Sample, excluded

# The changes before a launch that a methodology itself dates.
DATED_BY_THE_SOURCE = {
    "esg": {"2013-03-04", "2019-01-04"},
    "sp1500-esg": {"2020-09-18"},
    "b3-high-beta": {"2015-03-02"},
    "b3-low-volatility-high-dividend": {"2015-03-02"},
    "b3-non-state-owned": {"2014-09-19"},
    "b3-ingenius": {"2018-09-28"},
    "b3-brazil-esg": {"2019-01-31"},
    "global-clean-energy-select": {"2019-10-18", "2020-04-17"},
    "semiconductor-korea-tilted": {"2015-01-30", "2015-07-31", "2021-11-01"},
}


@pytest.mark.parametrize("name", catalogue_ids())
def test_rules_change_before_a_launch_only_where_the_methodology_says_so(name):
    index = catalogue_definition(name)
    early = {str(each.effective) for each in index.versions[1:] if each.effective <= (index.launch_date or date.min)}
    assert early <= DATED_BY_THE_SOURCE.get(name, set()) | DATED_BY_THE_SOURCE.get(index.family, set())


def out_in_2018(name, *lines):
    index = load_definition(name)
    lists = (index.parent, "sp-global-largemidcap", "sp-global-1200")
    crowd = [Line(f"F{n:02}", score=10 + n) for n in range(40)]
    sample = Sample(*(Line(**vars(line) | {"lists": lists}) for line in (*lines, *crowd)))
    found = excluded(rebalance(index, sample.market(), event_on(index, date(2018, 4, 30))))
    return {line.id for line in lines if line.id in found}


@pytest.mark.parametrize(
    ("name", "out"),
    [
        ("sp500-esg", {"RANK"}),
        ("sp600-esg", {"RANK", "COAL"}),
        ("sp500-value-esg", {"COAL", "GUNS", "GSS"}),
    ],
)
def test_2018_has_the_screens_of_the_launch_but_for_stakes(name, out):
    lines = [
        Line("COAL", score=99, category="thermal_coal_extraction", revenue=7),
        Line("GUNS", score=98, category="small_arms_civilian", revenue=1),
        Line("STAKE", score=97, category="small_arms_civilian", revenue=0, ownership=40),
        Line("GSS", score=96, status="non_compliant"),
        Line("RANK", score=95, percentile=2),
    ]
    assert out_in_2018(name, *lines) == out


def test_the_1500_follows_the_special_rebalance_of_the_500_alone():
    day, composite = date(2020, 9, 18), load_definition("sp1500-esg")
    event, large, mid = event_on(composite, day), load_definition("sp500-esg"), load_definition("sp400-esg")
    assert events_between(mid, date(2020, 5, 1), date(2020, 12, 31)) == []
    assert upstream_event(large, event, composite).effective_date == day
    assert upstream_event(mid, event, composite).effective_date == date(2020, 4, 30)
    assert upstream_event(mid, special_event(composite, day, day), composite).effective_date == day


@pytest.mark.parametrize(("name", "joins"), [("b3-smallcap-select", False), ("b3-inverse-risk", True)])
def test_exceptional_status_counts_in_2017_only_for_an_index_launched_with_that_rule(name, joins):
    figures = {"fmc": lambda n: n * 1e9, "traded": lambda n: n * 1e8, "accounts": {"eps": 1, "eps_prior": 1}}
    sample = Exchange(name, "2017-06-16", *stocks(10, **figures)).designate("2016-11-01", "S10", "exceptional_status")
    assert ("S10" in held(sample.run())) is joins


@pytest.mark.parametrize(
    ("name", "day", "provider"),
    [
        ("europe350-esg", date(2012, 4, 30), "EIRIS"),
        ("europe350-esg", date(2013, 4, 30), "Sustainalytics"),
        ("sp400-esg", date(2012, 4, 30), "Sustainalytics"),
        ("sp500-growth-esg", date(2012, 4, 30), "Sustainalytics"),
    ],
)
def test_eiris_is_the_provider_before_march_2013(name, day, provider):
    assert load_definition(name).rule("business-activities", day).provider == provider


def test_only_a_version_with_changes_can_be_backdated(tmp_path):
    path = tmp_path / "own.yaml"
    path.write_text("extends: sp500-esg\nbackdated_versions: [2021-01-01]")
    with pytest.raises(DefinitionError, match="backdated_versions lists the dates of inherited versions"):
        load_definition(path)
