"""A signed closure, and everything that follows it."""

from datetime import date

import pytest
from django.utils import timezone

from indexapp.calendars import services
from indexapp.calendars.endings import endings, note_endings
from indexapp.calendars.proposal import ClosureProposal
from indexapp.closes import corrections, daily
from indexapp.closes.models import Correction
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.desk.drafts import prepare_due_drafts
from indexapp.distribution.models import Announcement, PublishedFile
from indexapp.indices import catalogue
from indexapp.indices.catalogue import definition_of
from indexapp.indices.models import LiveIndex
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import withdraw
from indexapp.marketdata.snapshots import current_imports, market_of
from indexapp.rebalances.inputs import Inputs
from indexapp.replay.replaying import recorded_lines
from indexapp.signing import changes
from methodologies import ScheduleError
from methodologies.evidence.pack import Pack, pack_files
from tests.closes.market import MAY_2, MAY_5, MAY_6, MAY_7, daily_sample, levels, prices, sent_by, table

APRIL_29, APRIL_30, MAY_8 = date(2025, 4, 29), date(2025, 4, 30), date(2025, 5, 8)


def adopted(desk, *days, exchange="XNYS", **terms):
    change = services.propose(desk.analyst, exchange, days, "A storm", **terms)
    changes.approve(desk.approver, ClosureProposal(change))
    assert [job.error for job in desk.run_jobs() if job.error] == []
    assert desk.settled(change).status == "adopted"
    return change


def decided(desk, restate=True):
    found = Correction.objects.get(status="open")
    return desk.settled(corrections.decide(desk.approver, found, "Checked", restate=restate))


def rows(kind, day):
    return table(PublishedFile.objects.filter(kind=kind, date=day).latest("revision"))


def test_a_closure_of_tomorrow_skips_the_day_and_renames_the_next_open(live, page):
    adopted(live, MAY_7)
    assert {row["EFFECTIVE DATE"] for row in rows("open", MAY_6)} == {"20250508"}
    assert "The calendar has changed" in PublishedFile.objects.get(kind="open", date=MAY_6, revision=2).note
    live.add(prices=prices(MAY_8, A=10.5))
    assert MAY_7 not in levels() and levels()[MAY_8] == pytest.approx(102)
    assert not Correction.objects.exists()
    assert "New York Stock Exchange is shut" in page(live.analyst).get("/calendar/?month=2025-05").text


def test_a_published_day_that_is_shut_stands_until_its_retraction_is_signed(live, make_user, page):
    live.add(prices=prices(MAY_7, A=10.5))
    live.analyst = make_user("both", "analyst", "approver")
    change = adopted(live, MAY_7)
    found = Correction.objects.get()
    assert (found.shut_days, found.retracted_from, levels()[MAY_7]) == ([MAY_7], None, pytest.approx(102))
    assert "New York Stock Exchange shut on 2025-05-07" in found.case.cause
    with pytest.raises(NotAllowed, match="You proposed the change of calendar"):
        corrections.decide(change.by, found, "Mine", restate=True)

    live.add(prices=prices(MAY_8, A=11))
    assert levels()[MAY_8] == pytest.approx(104) and not LiveIndex.objects.get().stop_reason
    assert float(rows("levels", MAY_8)[0]["DAILY RETURN"]) == pytest.approx(104 / 102 - 1)

    assert decided(live).status == "retracted"
    assert MAY_7 not in levels() and rows("levels", MAY_7) == []
    assert float(rows("levels", MAY_8)[0]["DAILY RETURN"]) == pytest.approx(0.04)
    assert {row["EFFECTIVE DATE"] for row in rows("open", MAY_6)} == {"20250508"}
    assert Correction.objects.count() == 1
    session = page(live.approver)
    for address in ("", f"{MAY_7}/", f"{MAY_8}/"):
        assert session.get(f"/close/indices/sp500-esg/{address}").status_code in (200, 404)
    assert session.get("/indices/sp500-esg/").status_code == 200

    adopted(live, MAY_7, is_closed=False)
    assert MAY_7 not in levels() and "open on 2025-05-07" in Correction.objects.get(status="open").case.cause
    assert decided(live).status == "restated" and levels()[MAY_7] == pytest.approx(102)


def test_a_declined_retraction_is_not_raised_again(live):
    adopted(live, MAY_5)
    decided(live, restate=False)
    live.add(prices=prices(MAY_7))
    assert {MAY_5, MAY_7} <= set(levels()) and Correction.objects.count() == 1


def test_taking_a_closure_back_ends_its_undecided_correction(live):
    adopted(live, MAY_2)
    adopted(live, MAY_2, is_closed=False)
    assert [each.status for each in Correction.objects.all()] == ["superseded"]


def test_shutting_the_first_day_starts_the_index_on_the_day_before(live):
    adopted(live, APRIL_30)
    assert decided(live).status == "restated"
    assert APRIL_30 not in levels() and levels()[APRIL_29] == 100
    assert not LiveIndex.objects.get().stop_reason


def test_an_upgrade_brings_a_level_of_a_regional_holiday_to_the_committee(empty_desk, monkeypatch):
    """Memorial Day, on an index that an earlier release calculated on every weekday."""

    index, holiday, after = "sp500-esg", date(2025, 5, 26), date(2025, 5, 27)
    shipped = catalogue.shipped_definition
    with monkeypatch.context() as earlier:
        on_weekdays = shipped(index).model_copy(update={"calendar": "weekdays"})
        earlier.setattr(catalogue, "shipped_definition", lambda name: on_weekdays if name == index else shipped(name))
        market = daily_sample("2025-04-30")
        for day in _weekdays(date(2025, 5, 1), after):
            for each in "ABCDEFG" * (day != holiday):
                market.add("prices", date=str(day), security_id=each, close=10)
        empty_desk.load(market)
        empty_desk.published()
    assert holiday in levels()
    daily.queue_close()
    empty_desk.add(prices=prices(date(2025, 5, 28)))
    assert Correction.objects.get(status="open").shut_days == [holiday]
    assert {holiday, date(2025, 5, 28)} <= set(levels())
    assert decided(empty_desk).status == "retracted" and holiday not in levels()


def _weekdays(first, last):
    days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
    return [day for day in days if day.weekday() < 5]


def test_an_approved_rebalance_moves_and_is_signed_anew_and_each_run_keeps_its_closures(empty_desk):
    empty_desk.load(daily_sample("2025-04-25"))
    rebalance = empty_desk.approved()
    first = rebalance.run
    change = services.propose(empty_desk.analyst, "XNYS", [APRIL_30], "A storm")
    shown = {term.label: term.text for term in ClosureProposal(change).terms}
    assert "the effective date moves from 2025-04-30 to 2025-04-29" in shown["Open rebalance"]
    assert "S&P 500 ESG Index" in shown["Indices"] and "North America" not in shown["Indices"]
    changes.approve(empty_desk.approver, ClosureProposal(change))
    empty_desk.settled(rebalance)
    assert (rebalance.effective_date, rebalance.scheduled_date, rebalance.status) == (APRIL_29, APRIL_29, "draft")
    assert not rebalance.valid_approvals()
    with pytest.raises(ScheduleError, match="not a rebalance date"):
        empty_desk.draft(APRIL_30)

    second = rebalance.run
    adopted(empty_desk, APRIL_30, is_closed=False)
    assert empty_desk.settled(rebalance).effective_date == APRIL_30
    for run, is_open in ((first, True), (second, False)):
        inputs = Inputs.of_run(run)
        market = market_of(inputs.import_ids)
        pack = Pack.of_files(pack_files(inputs.case(market), market, recorded_lines(run), run.result_hash, "0"))
        assert pack.market.calendar("XNYS").is_open(APRIL_30) == is_open
        assert pack.case.calculate(pack.market).hash == run.result_hash


def test_a_published_rebalance_still_stands_for_its_event(empty_desk):

    empty_desk.load(daily_sample("2025-04-25"))
    adopted(empty_desk, APRIL_30)
    rebalance = empty_desk.published(APRIL_29)
    adopted(empty_desk, APRIL_30, is_closed=False)
    rebalance.refresh_from_db()
    assert (rebalance.effective_date, rebalance.scheduled_date) == (APRIL_29, APRIL_30)
    assert prepare_due_drafts() == []


def test_clients_are_told_of_a_closure_ahead_and_of_the_close_at_which_a_pro_forma_now_acts(empty_desk, page):
    empty_desk.load(daily_sample("2025-04-25"))
    rebalance = empty_desk.published()
    adopted(empty_desk, APRIL_30)
    assert Announcement.objects.get(title__endswith="change of calendar").text == (
        "New York Stock Exchange is shut on 2025-04-30, so the index has no level then. "
        "The reconstitution that was published for 2025-04-30 takes effect after the close of 2025-04-29."
    )
    assert "acts after the close of <b>2025-04-29" in page(empty_desk.analyst).get(rebalance.get_absolute_url()).text


def test_closures_come_and_go_only_with_a_signature(desk):
    job = desk.add(closures="date,exchange,status\n2025-05-07,XNYS,closed\n")
    assert job.status == "failed" and "need a signature" in job.error
    adopted(desk, MAY_7)
    with pytest.raises(Refused, match="take it back"):
        withdraw(desk.analyst, Import.objects.latest("pk"), "No storm")


def test_it_takes_a_second_person_once(desk, make_user):
    both = make_user("both", "analyst", "approver")
    change = services.propose(both, "XNYS", [MAY_7], "A storm")
    with pytest.raises(NotAllowed, match="You proposed"):
        changes.approve(both, ClosureProposal(change))
    with pytest.raises(Refused, match="must be settled first"):
        services.propose(desk.analyst, "XNYS", [MAY_8], "Another")
    changes.reject(desk.approver, ClosureProposal(change), "It passed")
    with pytest.raises(Refused, match="rejected already"):
        changes.approve(desk.approver, ClosureProposal(change))


@pytest.mark.parametrize(
    ("exchange", "day", "terms", "message"),
    [
        ("XNYS", "2025-05-26", {}, "shut on 2025-05-26 already"),
        ("XNYS", "2025-05-27", {"is_closed": False}, "open on 2025-05-27 already"),
        ("XNYS", "2025-05-24", {}, "is a Saturday"),
        ("XNYS", "2205-05-27", {}, "too far off"),
        ("XNYS", "2025-05-27", {"complete_until": date(2025, 12, 31)}, "known to 2060-12-31 already"),
        ("europe", "2025-05-27", {}, "not an exchange"),
    ],
)
def test_a_proposal_that_changes_nothing_or_is_mistyped_is_refused(analyst, exchange, day, terms, message):
    with pytest.raises(InvalidInput, match=message):
        services.propose(analyst, exchange, [date.fromisoformat(day)], "Why", **terms)


def test_a_page_from_before_the_day_was_published_signs_nothing(live, page):
    change, session = services.propose(live.analyst, "XNYS", [MAY_7], "A storm"), page(live.approver)
    address, fields = sent_by(session, change.get_absolute_url(), "approve")
    live.add(prices=prices(MAY_7))
    assert "retract its level of 2025-05-07" in session.post(address, fields, follow=True).text
    assert live.settled(change).status == "waiting"


def test_a_calendar_is_warned_of_from_two_months_before_its_end(desk):
    def warned(today):
        note_endings(definition_of("sp500-esg"), market_of(current_imports()), ["XSHG", "XNAS", "ZZZZ"], today)
        return [(each.exchange, each.last_day) for each in endings()]

    assert warned(date(2026, 10, 30)) == []
    assert warned(date(2026, 10, 31)) == warned(date(2027, 3, 1)) == [("XSHG", date(2026, 12, 31))]


def test_the_close_warns_on_home_and_the_board_until_the_holidays_are_added(empty_desk, page, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *_: date(2026, 11, 2))
    market = daily_sample()
    market.rows["securities"][0]["exchange"] = "XSES"
    empty_desk.load(market)
    empty_desk.published()

    def warned():
        pages = (page(empty_desk.analyst).get(address).text for address in ("/", "/close/"))
        return ["The calendar of Singapore Exchange" in each for each in pages]

    assert warned() == [True, True]
    adopted(empty_desk, date(2027, 1, 1), date(2027, 3, 26), exchange="XSES", complete_until=date(2027, 12, 31))
    assert warned() == [False, False]
    adopted(empty_desk, date(2027, 3, 26), exchange="XSES", is_closed=False)
    assert warned() == [False, False]
