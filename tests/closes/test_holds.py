"""What holds a day, and who can clear it."""

from datetime import date

import pytest
from django.db import connection

from indexapp.closes import closing, corrections, daily, limit_changes
from indexapp.closes.gate import Limits, Report
from indexapp.closes.limit_changes import LimitProposal
from indexapp.closes.limits import limits_of
from indexapp.closes.models import Correction, DayReport, Hold
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.jobs import run_job
from indexapp.core.models import Job
from indexapp.distribution.models import PublishedFile
from indexapp.distribution.proformas import publish
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import queue_import, withdraw
from indexapp.quality import checking
from indexapp.quality.marking import mark_checked
from indexapp.quality.models import Finding
from indexapp.signing import changes
from methodologies import quality
from tests.closes.market import MAY_5, MAY_6, MAY_7, daily_sample, levels, prices, sent_by, two_indices, upload
from tests.closes.test_daily_close import special
from tests.committee import csv_rows

INDEX, DAY_PAGE = "sp500-esg", "/close/indices/sp500-esg/2025-05-07/"
TEN_TIMES_THE_SHARES = "date,security_id,shares,iwf\n2025-05-07,D,60000,1\n"


@pytest.fixture
def both(make_user):
    return make_user("both", "analyst", "approver")


def held():
    return Hold.objects.get(status="open", index_id=INDEX)


def release(desk, person):
    daily.release_holds(person, [held().pk], "The exchange confirms it")
    desk.run_jobs()


def jump():
    return Finding.objects.holding().get(kind="price_jump")


def test_a_wrong_close_that_moves_the_level_by_less_than_a_fifth_reaches_nobody_until_it_is_corrected(live, page):
    upload(live, live.analyst, prices=prices(MAY_7, D=30))
    assert max(levels()) == MAY_6 and not PublishedFile.objects.filter(date=MAY_7).exists()
    (row,) = csv_rows(page(live.analyst).get("/close/?export=csv").content)
    assert (row["day"], row["state"], row["mover"]) == ("2025-05-07", "held", "D Inc. +200.0%")
    assert float(row["move"]) == pytest.approx(0.12)
    upload(live, live.analyst, prices=prices(MAY_7, D=10.5))
    assert levels()[MAY_7] == pytest.approx(100.3)
    assert (LiveIndex.objects.get().stop_reason, Hold.objects.get().status) == ("", "ended")
    (row,) = csv_rows(page(live.analyst).get("/close/?date=2025-05-06&export=csv").content)
    assert (row["state"], float(row["pr"]), float(row["move"])) == ("published", pytest.approx(100), 0)


def test_whoever_brought_the_price_can_neither_release_it_nor_vouch_for_it(live, both, page):
    upload(live, both, prices=prices(MAY_7, D=30))
    with pytest.raises(NotAllowed, match=r"You made import .* someone else must approve"):
        release(live, both)
    assert 'data-opens="release"' not in page(both).get(DAY_PAGE).text
    mark_checked(both, jump(), "Looks fine")
    live.run_jobs()
    assert MAY_7 not in levels()
    assert "who brought the data, so that does not count" in page(live.approver).get(DAY_PAGE).text
    release(live, live.approver)
    assert levels()[MAY_7] == pytest.approx(112)
    assert "Released by approver: The exchange confirms it" in page(both).get(DAY_PAGE).text


def test_nor_after_someone_else_has_sent_the_next_day(live, both):
    upload(live, both, prices=prices(MAY_7, D=30))
    upload(live, live.analyst, prices=prices("2025-05-08"))
    mark_checked(both, Finding.objects.holding().get(kind="price_spike"), "Looks fine")
    live.run_jobs()
    with pytest.raises(NotAllowed):
        release(live, both)


def test_a_finding_that_a_second_person_has_checked_holds_nothing(live, both):
    upload(live, both, prices=prices(MAY_7, D=30))
    mark_checked(live.analyst, jump(), "A takeover bid")
    live.run_jobs()
    assert levels()[MAY_7] == pytest.approx(112)


def test_a_release_needs_the_quorum_and_its_signatures_lapse_with_the_figures(live, both, settings):
    settings.APPROVAL_QUORUM = 2
    live.add(prices=prices(MAY_7, D=30))
    release(live, live.approver)
    with pytest.raises(Refused, match="another approver"):
        release(live, live.approver)
    live.add(prices=prices(MAY_7, D=30, A=10.1))
    release(live, both)
    assert MAY_7 not in levels()
    release(live, live.approver)
    assert levels()[MAY_7] == pytest.approx(112.4)


def test_a_hold_is_stale_until_the_close_has_seen_new_data(live):
    live.add(prices=prices(MAY_7, D=30))
    job = queue_import(live.analyst, "The right close", [("prices.csv", prices(MAY_7).encode())])
    run_job(job.pk)
    with pytest.raises(Refused, match=r"The data has changed .* analyst made import \d+ \(The right close\)"):
        daily.release_holds(live.approver, [held().pk], "It is real")


def test_one_release_covers_every_index_that_the_finding_holds_and_only_once(empty_desk, page):
    desk = two_indices(empty_desk)
    desk.add(prices=prices(MAY_7, C=20))
    session = page(desk.approver)
    assert session.get("/close/").text.count("See the cause and the way out") == 1
    action, form = sent_by(session, DAY_PAGE, "release")
    assert len(form["holds"]) == 2
    assert "Released." in session.post(action, form | {"reason": "A bid"}, follow=True).text
    desk.run_jobs()
    assert set(LiveIndex.objects.values_list("last_day", flat=True)) == {MAY_7}
    assert "is released already" in session.post(action, form | {"reason": "Again"}, follow=True).text


def test_a_doubtful_share_count_is_kept_out_of_the_next_open_and_one_release_lasts(live):
    def opens():
        return PublishedFile.objects.filter(kind="open", date=MAY_6).count()

    live.add(shares=TEN_TIMES_THE_SHARES)
    assert (opens(), LiveIndex.objects.get().stopped_on) == (1, MAY_7)
    release(live, live.approver)
    assert opens() == 2
    live.add(prices=prices(MAY_7))
    assert MAY_7 in levels()


def test_a_wrong_price_for_the_last_published_day_does_not_slip_into_its_next_open(live):
    live.add(prices=prices(MAY_6, D=30))
    assert Correction.objects.get().doubts and not PublishedFile.objects.filter(revision=2).exists()


def test_a_doubtful_change_to_an_earlier_day_is_not_carried_into_a_new_one(live):
    live.add(corporate_actions=f"ex_date,security_id,type,ratio\n{MAY_5},D,split,3\n", prices=prices(MAY_7))
    assert max(levels()) == MAY_6
    assert "Doubtful changes to earlier days would move this one by 1,200.0 bp" in LiveIndex.objects.get().stop_reason


def test_a_pending_proforma_is_not_reissued_on_a_doubtful_share_count_until_it_is_checked(live, page):
    rebalance = live.settled(publish(live.approver, special(live, date(2025, 5, 12))))
    live.add(shares="date,security_id,shares,iwf,announced\n2025-05-09,B,220000,1,2025-05-06\n")
    assert rebalance.files.count() == 3
    assert "cannot be brought up to date" in page(live.analyst).get("/").text
    mark_checked(live.analyst, Finding.objects.get(kind="share_count_jump"), "A merger")
    live.run_jobs()
    assert rebalance.files.count() == 6 and "cannot be brought" not in page(live.analyst).get("/").text


def test_the_first_catch_up_publishes_its_findings_and_lists_them(empty_desk, page):
    empty_desk.load(daily_sample().put("prices", date="2025-05-02", security_id="D", close=20))
    empty_desk.published()
    assert max(levels()) == MAY_6
    assert "caught up on this day" in page(empty_desk.analyst).get("/close/indices/sp500-esg/2025-05-02/").text


def test_nothing_is_published_while_the_data_checks_cannot_finish(live, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(quality, "check_market", lambda market: 1 / 0)
        live.add(prices=prices(MAY_7))
    assert MAY_7 not in levels() and "stopped the data checks" in LiveIndex.objects.get().stop_reason
    assert Job.objects.filter(kind=daily.CLOSE_JOB).latest("pk").status == "failed" and daily.is_due()


@pytest.mark.parametrize(("cancellations", "status"), [(1, "succeeded"), (3, "failed")])
def test_a_cancelled_statement_is_tried_again_and_never_reads_as_success(live, monkeypatch, cancellations, status):
    left, record_day = [cancellations], closing.record_day

    def cancelled(*arguments):
        left[0] -= 1
        if left[0] >= 0:
            connection.cursor().execute("SELECT pg_cancel_backend(pg_backend_pid()), pg_sleep(5)")
        record_day(*arguments)

    monkeypatch.setattr(closing, "record_day", cancelled)
    live.add(prices=prices(MAY_7))
    assert Job.objects.filter(kind=daily.CLOSE_JOB).latest("pk").status == status
    assert (MAY_7 in levels(), daily.is_due()) == (status == "succeeded", status == "failed")


def test_prices_that_are_withdrawn_during_the_close_are_not_published(live, monkeypatch):
    """The withdrawal arrives after the close has read its imports, as another session's would."""
    check_data, withdrawn = checking.check_data, []

    def then_withdrawn():
        run = check_data()
        withdrawn.append(run)
        if len(withdrawn) == 1:
            withdraw(live.analyst, Import.objects.latest("pk"), "The wrong file")
        return run

    monkeypatch.setattr(closing, "check_data", then_withdrawn)
    live.add(prices=prices(MAY_7, A=10.2))
    assert max(levels()) == MAY_6
    assert not Correction.objects.exists() and not DayReport.objects.filter(date=MAY_7).exists()


def test_limits_change_only_when_a_second_person_signs_and_then_apply_at_once(live, both, page):
    live.add(prices=prices(MAY_7, D=30))
    with pytest.raises(InvalidInput, match="has already"):
        limit_changes.propose(both, INDEX, Limits(), "No change")
    change = limit_changes.propose(both, INDEX, Limits(warning_bp=1500), "A small index")
    with pytest.raises(Refused, match="must be decided first"):
        limit_changes.propose(live.analyst, INDEX, Limits(note_bp=1), "Another")
    with pytest.raises(NotAllowed, match="You proposed this change of limits"):
        changes.approve(both, LimitProposal(change))
    assert limits_of(INDEX) == Limits()
    session = page(live.approver)
    assert "Otherwise: 2" in session.get(change.get_absolute_url()).text
    session.post(*sent_by(session, change.get_absolute_url(), "approve"))
    live.run_jobs()
    assert (limits_of(INDEX).warning_bp, max(levels())) == (1500, MAY_7)
    with pytest.raises(Refused, match="adopted already"):
        changes.withdraw(both, LimitProposal(change))


FALSE_SPLIT = f"ex_date,security_id,type,ratio\n{MAY_5},D,split,3\n"


def test_declining_a_doubtful_correction_does_not_send_its_data_out_and_its_maker_cannot_release(live, both):
    upload(live, both, corporate_actions=FALSE_SPLIT)
    live.add(prices=prices(MAY_7))
    corrections.decide(live.approver, Correction.objects.get(), "The split is wrong", restate=False)
    live.run_jobs()
    assert max(levels()) == MAY_6 and not PublishedFile.objects.filter(revision=2).exists()
    assert Report.recorded(held().report).move == pytest.approx(0.12)
    with pytest.raises(NotAllowed, match="changes to earlier days"):
        release(live, both)


def test_a_large_change_to_earlier_days_holds_the_next_until_it_is_decided_even_with_no_finding(live):
    live.add(corporate_actions=f"ex_date,security_id,type,amount\n{MAY_5},A,dividend,0.5\n", prices=prices(MAY_7))
    assert "Changes to earlier days would move this one by 200.0 bp" in LiveIndex.objects.get().stop_reason
    live.settled(corrections.decide(live.approver, Correction.objects.get(), "It was paid", restate=True))
    assert levels("tr")[MAY_7] == pytest.approx(102)


def test_a_release_ends_with_the_retraction_of_its_day(live, page):
    record = upload(live, live.analyst, prices=prices(MAY_7, D=30))
    release(live, live.approver)
    withdraw(live.analyst, record, "The wrong file")
    live.run_jobs()
    live.settled(corrections.decide(live.approver, Correction.objects.get(), "It was wrong", restate=True))
    assert "would be" not in page(live.analyst).get(DAY_PAGE).text
    upload(live, live.analyst, prices=prices(MAY_7, D=30))
    assert (max(levels()), held().date) == (MAY_6, MAY_7)


def test_whoever_brought_the_price_cannot_clear_a_hold_by_changing_the_second_source(live, both):
    live.add(second_prices=prices(MAY_7))
    upload(live, both, prices=prices(MAY_7, A=11))
    upload(live, both, second_prices=prices(MAY_7, A=11))
    upload(live, both, prices=prices(MAY_7, A=11.01))
    assert "11.01 against 10" in LiveIndex.objects.get().stop_reason


def test_someone_else_can_put_the_second_source_right(live, both):
    upload(live, both, prices=prices(MAY_7, A=11), second_prices=prices(MAY_7))
    assert MAY_7 not in levels()
    upload(live, live.analyst, second_prices=prices(MAY_7, A=11))
    assert levels()[MAY_7] == pytest.approx(104)


def test_one_persons_mark_does_not_stand_in_for_a_quorum_of_two(live, settings):
    settings.APPROVAL_QUORUM = 2
    live.add(prices=prices(MAY_7, D=30))
    mark_checked(live.analyst, jump(), "A takeover bid")
    live.run_jobs()
    assert MAY_7 not in levels()
