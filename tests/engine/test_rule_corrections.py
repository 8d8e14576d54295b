"""The list of named corrections of the rules."""

import re
from datetime import date

import pytest

from methodologies import catalogue_definition, catalogue_ids, volatility_ids
from methodologies.corrections import occasions, rule_corrections
from methodologies.corrections.entry import HOLDINGS, INDEX_SHARES, Touches
from methodologies.corrections.occasions import Scope
from methodologies.rules.kinds import rule_kinds
from tests.engine.markets import Line, Sample


def test_no_two_corrections_share_an_id():
    ids = [each.id for each in rule_corrections()]
    assert len(set(ids)) == len(ids)


@pytest.mark.parametrize("entry", rule_corrections(), ids=lambda each: each.id)
def test_a_correction_names_steps_and_indices_that_exist(entry):
    families = {catalogue_definition(name).family for name in catalogue_ids()}
    assert re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", entry.id)
    assert entry.title and not entry.title.endswith(".")
    assert entry.sentence.endswith(".")
    assert entry.source and entry.touches
    assert set(entry.steps) <= {*rule_kinds(), HOLDINGS, INDEX_SHARES}
    assert set(entry.indices) <= {*catalogue_ids(), *volatility_ids(), *families}
    assert Touches.RESULTS in entry.touches or set(entry.steps) <= {HOLDINGS}


def test_a_correction_of_levels_says_what_must_have_happened():
    assert [each.id for each in rule_corrections() if Touches.LEVELS in each.touches and not each.only_if] == []


def occurs(occasion, sample, held="A", first=date(2025, 5, 1), last=date(2025, 5, 30), index="sp500-esg"):
    return occasion(Scope(catalogue_definition(index), sample.market(), set(held), first, last))


def test_a_new_list_is_an_occasion_only_for_a_held_line_that_leaves_within_the_days():
    sample = Sample(Line("A"), Line("B"), Line("C"), Line("B2", company="B", lists=()))
    sample.new_list("2025-05-12", ["C", "B2"])
    assert [occurs(occasions.left_the_parent, sample, each) for each in "ABC"] == [True, True, False]
    assert [occurs(occasions.changed_listing, sample, each) for each in "ABC"] == [False, True, False]
    assert not occurs(occasions.left_the_parent, sample, first=date(2025, 5, 13))
    assert not occurs(occasions.left_the_parent, sample, last=date(2025, 5, 9))


def test_spin_offs_and_changes_of_domicile_are_occasions_on_their_dates():
    sample = Sample(Line("A"), Line("B", lists=()))
    assert not occurs(occasions.changed_domicile, sample)
    sample.add("securities", **sample.rows["securities"][1] | {"date": "2025-05-12", "domicile": "CA"})
    for row in sample.rows["securities"]:
        row.setdefault("date", "2018-01-02")
    sample.add(
        "corporate_actions", ex_date="2025-05-12", security_id="A", type="spin_off", new_security_id="B", ratio=1
    )
    assert occurs(occasions.changed_domicile, sample)
    assert [occurs(occasions.spun_off, sample, each) for each in "AB"] == [False, True]
    assert [occurs(occasions.spin_off_until(date(2025, 5, day)), sample) for day in (9, 12)] == [False, True]


def test_holidays_reviews_and_the_end_of_a_calendar_are_occasions():
    sample, memorial_day = Sample(Line("A")), date(2025, 5, 26)
    assert occurs(occasions.index_holiday, sample)
    assert not occurs(occasions.index_holiday, sample, last=date(2025, 5, 23))
    assert [occurs(occasions.review, sample, last=date(2025, month, 25)) for month in (5, 6)] == [False, True]
    assert [occurs(occasions.closed_on((each, memorial_day)), sample) for each in ("XNYS", "XKRX")] == [True, False]
    sample.rows["securities"][0]["exchange"] = "XSHG"
    assert [occurs(occasions.beyond_a_calendar, sample, last=date(y, 6, 1)) for y in (2025, 2040)] == [False, True]
