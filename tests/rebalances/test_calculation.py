import json
from datetime import date

import pytest

from indexapp.core.errors import InvalidInput, NotAllowed
from indexapp.core.frames import unpack
from indexapp.core.jobs import Job, run_job
from indexapp.marketdata.models import Import
from indexapp.rebalances.inputs import Inputs
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import preparing
from methodologies import ScheduleError
from tests.committee import EFFECTIVE, WEIGHTS, sample


def test_a_draft_holds_the_weights_and_what_it_saw(desk):
    rebalance = desk.draft()
    assert rebalance.status == "draft"
    assert rebalance.run.constituents()["weight"].to_dict() == pytest.approx(WEIGHTS, abs=1e-15)
    assert rebalance.run.import_ids == [Import.objects.get().pk]


def test_the_headline_figures_and_the_funnel(desk):
    summary = desk.draft().run.summary
    assert (summary["additions"], summary["deletions"], summary["turnover"]) == (5, 0, None)
    assert summary["esg"]["score"]["index"] == pytest.approx((40 * 90 + 22 * 80 + 9 * 70 + 6 * 60 + 23 * 40) / 100)
    assert summary["esg"]["score"]["parent"] == pytest.approx((7270 + 10 * 50 + 13 * 95) / 123)
    losses = [(step["id"], step["remaining"]) for step in summary["funnel"] if step["excluded"]]
    assert losses == [("business-activities", 6), ("selection", 5)]


def test_the_next_rebalance_starts_from_what_was_published(desk):
    desk.published()
    desk.add(gss="date,company_id,status\n2025-05-15,C,non_compliant\n")
    review = desk.draft(date(2025, 6, 20)).run
    assert (review.summary["additions"], review.summary["deletions"]) == (0, 1)
    assert review.summary["turnover"] == pytest.approx(0.09)
    assert review.constituents()["weight"]["A"] == pytest.approx(40 / 91)


def test_an_approved_but_unpublished_rebalance_is_not_the_current_index(desk):
    desk.approved()
    assert desk.draft(date(2026, 4, 30)).run.summary["is_first"]


def test_a_missing_dataset_fails_it_by_name_and_it_can_be_tried_again(empty_desk):
    market = sample()
    gss = market.frames()["gss"].to_csv(index=False)
    empty_desk.load(market.drop("gss", lambda row: True))
    rebalance = empty_desk.draft()
    assert rebalance.status == "failed"
    assert "gss (for rule global-compact)" in rebalance.ending
    empty_desk.add(gss=gss)
    assert empty_desk.recalculated(rebalance).status == "draft"


def test_a_date_off_the_schedule_names_the_nearest_and_creates_nothing(desk):
    with pytest.raises(ScheduleError, match=r"2025-03-21 .* and 2025-04-30"):
        preparing.prepare(desk.analyst, "sp500-esg", date(2025, 4, 29))
    assert not Rebalance.objects.exists()


def test_only_an_analyst_prepares(desk):
    with pytest.raises(NotAllowed, match="analyst role"):
        preparing.prepare(desk.approver, "sp500-esg", EFFECTIVE)


def test_a_special_rebalance_needs_a_reason(desk):
    dates = (date(2025, 5, 30), date(2025, 6, 10))
    with pytest.raises(InvalidInput, match="reason"):
        preparing.prepare_special(desk.analyst, "sp500-esg", *dates, " ")
    rebalance = desk.settled(preparing.prepare_special(desk.analyst, "sp500-esg", *dates, "New scores"))
    assert (rebalance.kind, rebalance.status) == ("special", "draft")


def test_a_job_that_runs_again_after_its_commit_adds_no_run(desk):
    rebalance = desk.draft()
    Job.objects.filter(pk=rebalance.job_id).update(status="queued")
    run_job(rebalance.job_id)
    assert rebalance.runs.count() == 1


def test_the_stored_figures_are_the_engines_as_json(desk):
    run = desk.draft().run
    stored = unpack(run.verdicts)["figures"].tolist()
    assert stored == [json.dumps(each) for each in Inputs.of_run(run).calculate().result.explanations()["figures"]]
    assert "[]" in stored and '[["ESG score", "90"], ["Dated", "2018-01-02"]]' in stored
