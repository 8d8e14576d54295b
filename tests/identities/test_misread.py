"""Imports as release 0.1.0 stored them: each misreading raises a finding, and following its advice mends the data."""

from functools import partial

import pytest

from indexapp.marketdata import previews
from indexapp.marketdata.withdrawing import withdraw
from indexapp.quality import survey_job
from indexapp.quality.checking import check_data
from indexapp.quality.models import Finding
from tests.identities.files import closes, companies, stored
from tests.identities.released.storing import upgrade


@pytest.fixture
def upgraded(empty_desk):
    return partial(upgrade, empty_desk)


@pytest.fixture
def mend(empty_desk, confirm):
    def read_again(record, **answers):
        delivery = empty_desk.settled(previews.read_again(empty_desk.analyst, record))
        if answers:
            assert delivery.status == "questions"
            delivery = previews.answer(empty_desk.analyst, delivery, {record.files.first().name: answers})
        return confirm(empty_desk.settled(delivery))

    return read_again


def findings():
    check_data()
    return list(Finding.objects.holding().filter(kind="misread_import").order_by("raised_by"))


def test_padded_cusips_and_the_company_and_score_that_they_misled(upgraded, mend, empty_desk):
    first, _, _, scores = upgraded("cusips")
    codes, score = findings()
    assert (codes.raised_by, codes.security_ids, score.raised_by) == (first, ["HRW", "HZL"], scores)
    assert "HRW has 041754110 instead of 417541109" in codes.text and "HZL with HRW" in codes.text
    assert companies() == ["HRW HRW", "HZL HRW"]
    survey_job.queue_rereading()
    assert not empty_desk.run_jobs()
    record = mend(first)
    assert stored("securities", "company_id", "cusip", "gics") == ["HRW 417541109 20106020", "HZL 417548203 55"]
    assert findings() == [score]
    mend(scores)
    assert stored("esg_scores", "company_id", "score") == ["HZL 81.0"] and not findings()
    assert record.mends == first


def test_another_markets_closes_give_way_to_what_lay_beneath_and_later_corrections_stay(upgraded, mend, analyst):
    record = upgraded("market")[2]
    (finding,) = findings()
    assert (finding.raised_by, finding.security_ids) == (record, ["VX1"]) and "VXL GY" in finding.text
    before, mended = closes(), mend(record)
    assert closes() == ["VX1 2024-02-01 20.0", "WO1 2024-02-01 7.0", "WO1 2024-02-02 8.5"] and not findings()
    withdraw(analyst, mended, "To see")
    assert closes() == before and len(findings()) == 1
    withdraw(analyst, record, "Another way to be rid of it")
    assert not findings()


@pytest.mark.parametrize(
    ("story", "told", "answers", "columns", "rows"),
    [
        ("pence", "pence", {"units": "minor"}, ("prices", "close"), ["4.0"]),
        ("currency", "VX1 has CAD instead of USD", {"date": "2025-03-03"}, ("securities", "currency"), ["USD", "USD"]),
        ("fund", "may be the fund's currency", {"currency": "local"}, ("securities", "currency"), ["EUR"]),
        ("dividend", "VX1", {"repeats": "once"}, ("corporate_actions", "amount"), ["0.4"]),
        ("merged", "score blank instead of 47", {}, ("esg_scores", "score"), ["47.0", "47.0"]),
        ("epoch", "from 1904", {}, ("esg_scores", "date"), ["2024-03-28"]),
    ],
)
def test_reading_again_mends_it(upgraded, mend, story, told, answers, columns, rows):
    record = upgraded(story)[-1]
    (finding,) = findings()
    assert finding.raised_by == record and finding.security_ids
    assert told in finding.text and f"open import {record.pk}, choose Read again" in finding.text
    mend(record, **answers)
    assert stored(*columns) == rows and not findings()


def test_a_formula_that_was_never_calculated_is_cured_by_a_corrected_file(upgraded, empty_desk):
    upgraded("formula")
    (finding,) = findings()
    assert "formula" in finding.text and finding.security_ids == ["VX1"]
    empty_desk.add(esg_scores="date,company_id,score\n2024-03-28,VX,58\n")
    assert not findings()


def test_a_reused_ticker_is_told_once_and_mended_by_a_split(upgraded, change):
    record = upgraded("reused")[2]
    (finding,) = findings()
    assert finding.raised_by == record and "AURORA GENOMICS INC, in the list of 2023-05-02" in finding.text
    change("split_security", "PLV", day="2023-05-02", side="from", name="AURORA GENOMICS INC")
    assert closes() == ["PLV 2018-02-01 10.0", "PLV~2 2023-05-02 70.0"] and not findings()


def test_days_in_pence_do_not_vouch_for_each_other(upgraded, mend):
    *_, second, third = upgraded("daily")
    assert [each.raised_by for each in findings()] == [second, third]
    for record in (third, second):
        mend(record, units="minor")
    assert stored("prices", "close") == ["4.0", "4.1", "4.2"] and not findings()


def test_a_preferred_line_that_was_a_company_of_its_own(upgraded, mend, change):
    (record,) = upgraded("classes")
    kind, kin = sorted(findings(), key=lambda each: len(each.security_ids))
    assert "MOR3 has common instead of preferred" in kind.text and "MOR3 and MOR" in kin.text
    mend(record)
    assert findings() == [kin]
    change("join_company", "MOR3", other_id="MOR")
    assert stored("securities", "company_id", "type") == ["MOR common", "MOR preferred"] and not findings()


def test_a_finding_and_its_mending_follow_the_rows_to_the_security_that_took_them(upgraded, mend, change):
    record = upgraded("dividend")[-1]
    change("join_securities", "WO1", other_id="VX1")
    assert len(findings()) == 1
    mend(record, repeats="once")
    assert stored("corporate_actions", "security_id", "amount") == ["WO1 0.4"] and not findings()
