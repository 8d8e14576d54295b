from datetime import date

import pytest
from django.core.management import CommandError, call_command

from indexapp.closes import daily
from indexapp.closes.tasks import close_if_due
from indexapp.core.errors import NotAllowed, Refused
from indexapp.core.frames import unpack
from indexapp.core.models import Job
from indexapp.distribution.models import PublishedFile
from indexapp.distribution.proformas import proforma, publish
from indexapp.indices.models import DailyClose, Holdings, LiveIndex
from indexapp.indices.published import published_log
from indexapp.rebalances.services import deciding, preparing
from tests.closes.market import MAY_1, MAY_2, MAY_5, MAY_6, MAY_7, daily_sample, levels, prices, table
from tests.committee import EFFECTIVE, csv_rows
from tests.whatifs.test_upgrades import ESG, definition_json, store

ACTIONS = "ex_date,security_id,type,amount,ratio,new_security_id\n"


def file(kind, day):
    return PublishedFile.objects.filter(kind=kind, date=day).latest("revision")


def stored():
    return [model.objects.count() for model in (DailyClose, Holdings, PublishedFile)]


def test_it_catches_up_from_the_effective_date(live):
    assert levels() == dict.fromkeys([EFFECTIVE, MAY_1, MAY_2, MAY_5, MAY_6], pytest.approx(100))
    assert PublishedFile.objects.filter(rebalance=None).count() == 5 * 4


def test_running_it_again_changes_nothing(live):
    before = stored()
    assert live.settled(daily.queue_close(live.analyst)).outcome == {"sp500-esg": "nothing new"}
    assert stored() == before


def test_beat_queues_a_close_only_when_something_has_changed(live):
    close_if_due()
    assert not Job.objects.filter(status="queued", kind=daily.CLOSE_JOB).exists()
    LiveIndex.objects.update(checked_inputs="yesterday's")
    close_if_due()
    close_if_due()
    assert Job.objects.filter(status="queued", kind=daily.CLOSE_JOB).count() == 1


def test_a_new_day_gets_its_levels_and_files(live):
    # A is 40% of the index. It rises by 5% and pays 2% of its price, of which 30% is withheld.
    live.add(
        prices=prices(MAY_7, A=10.5),
        corporate_actions=ACTIONS + "2025-05-07,A,dividend,0.2,,\n2025-05-08,B,split,,2,\n",
    )
    values = {row["RETURN TYPE"]: float(row["INDEX VALUE"]) for row in table(file("levels", MAY_7))}
    assert values == pytest.approx({"PR": 102, "TR": 102.8, "NTR": 102.56})
    close, next_open = ({row["STOCK KEY"]: row for row in table(file(kind, MAY_7))} for kind in ("close", "open"))
    assert float(close["A"]["DAILY PRICE RETURN"]) == pytest.approx(0.05)
    assert float(close["A"]["NET DIVIDEND"]) == pytest.approx(0.14)
    described = ("EFFECTIVE DATE", "LOCAL PRICE", "INDEX SHARES")
    assert [close["B"][name] for name in described] == ["20250507", "10", "22000"]
    assert [next_open["B"][name] for name in described] == ["20250508", "5", "44000"]
    assert [(row["EVENT"], row["STOCK KEY"], row["RATIO"]) for row in table(file("events", MAY_7))] == [
        ("SPLIT", "B", "2")
    ]


def test_late_news_for_tomorrow_revises_the_next_open_and_nothing_else(live):
    live.add(corporate_actions=ACTIONS + "2025-05-07,B,split,,2,\n")
    assert (file("open", MAY_6).revision, file("close", MAY_6).revision, file("levels", MAY_6).revision) == (2, 1, 1)


def test_the_divisor_log_gives_the_cause_and_the_market_value_on_both_sides(live):
    assert published_log("sp500-esg", "USD").empty
    live.add(prices=prices(MAY_7, A=9), corporate_actions=ACTIONS + "2025-05-07,A,special_dividend,1,,\n")
    (change,) = published_log("sp500-esg", "USD").itertuples()
    assert (change.date.date(), change.cause, change.security_id) == (MAY_7, "special_dividend", "A")
    assert change[-4:] == pytest.approx((1_000_000, 960_000, 10_000, 9_600))


def special(desk, day):
    desk.add(gss="date,company_id,status\n2025-05-01,D,non_compliant\n")
    rebalance = desk.settled(preparing.prepare_special(desk.analyst, "sp500-esg", MAY_6, day, "A test"))
    rebalance = deciding.submit(desk.analyst, rebalance)
    return deciding.approve(desk.approver, rebalance, rebalance.run.result_hash)


def test_an_unpublished_rebalance_never_takes_effect_and_raises_an_alert(live, page):
    rebalance = special(live, MAY_7)
    live.add(prices=prices(MAY_7))
    assert live.settled(rebalance).status == "approved"
    assert "D" in {row["STOCK KEY"] for row in table(file("open", MAY_7))}
    assert "the special rebalance was due on 2025-05-07" in page(live.analyst).get("/rebalances/").text


def test_a_published_rebalance_waits_for_its_date_and_is_reissued_for_a_split(live):
    rebalance = live.settled(publish(live.approver, special(live, date(2025, 5, 8))))
    assert (rebalance.status, rebalance.files.count()) == ("published", 3)
    for _ in range(2):
        live.add(corporate_actions=ACTIONS + "2025-05-08,A,split,,4,\n")
    name, content = proforma(rebalance, "csv")
    first = csv_rows(content)[0]
    assert (name, first["price"], first["index_shares"]) == ("sp500-esg_20250508_proforma_r2.csv", "2.5", "160000")
    assert rebalance.approvals.count() == 1
    live.add(prices=prices(MAY_7) + prices("2025-05-08", A=2.5).partition("\n")[2])
    assert live.settled(rebalance).status == "effective"
    assert "D" not in {row["STOCK KEY"] for row in table(file("open", date(2025, 5, 8)))}
    assert levels()[date(2025, 5, 8)] == pytest.approx(100)


def test_a_day_with_a_quarter_unpriced_is_published_with_a_warning(live):
    live.add(prices=prices(MAY_7, G=None))
    assert MAY_7 in levels()
    assert "G (1 day)" in " ".join(LiveIndex.objects.get().warnings)


def test_a_day_that_is_largely_unpriced_is_held_back_until_the_prices_come(live):
    live.add(prices=prices(MAY_7, A=None))
    state = LiveIndex.objects.get()
    assert (state.last_day, state.stopped_on) == (MAY_6, MAY_7)
    assert "40.0% of the weight have no close" in state.stop_reason
    with pytest.raises(CommandError, match="Held back: sp500-esg"):
        call_command("daily_close")
    live.add(prices=prices(MAY_7))
    assert (LiveIndex.objects.get().stop_reason, max(levels())) == ("", MAY_7)


def test_an_approver_can_release_a_failed_check_but_only_the_one_they_saw(live):
    live.add(prices=prices(MAY_7, A=4))
    shown = LiveIndex.objects.get().stop_reason
    assert "falls by 24.0%" in shown
    with pytest.raises(NotAllowed):
        daily.release(live.analyst, "sp500-esg", MAY_7, shown, "It is real")
    with pytest.raises(Refused):
        daily.release(live.approver, "sp500-esg", MAY_7, "another level", "It is real")
    daily.release(live.approver, "sp500-esg", MAY_7, shown, "It is real")
    live.run_jobs()
    assert levels()[MAY_7] == pytest.approx(76)


@pytest.mark.parametrize(
    "actions",
    [
        "2025-05-07,A,dividend,11,,\n",
        "2025-05-07,A,spin_off,,1,NOBODY\n",
        "2025-05-07,A,spin_off,,1,\n",
        "2025-05-07,A,split,,2,\n2025-05-07,A,split,,2.0001,\n",
    ],
)
def test_impossible_data_stops_the_index_with_the_security_and_date(live, actions):
    assert live.add(prices=prices(MAY_7), corporate_actions=ACTIONS + actions).status == "succeeded"
    state = LiveIndex.objects.get()
    assert (state.stopped_on, state.can_release, max(levels())) == (MAY_7, False, MAY_6)
    assert " A" in state.stop_reason and "2025-05-07" in state.stop_reason and "row" in state.stop_reason


def test_other_indices_carry_on(empty_desk):
    market = daily_sample().new_list("2018-01-02", "BCDG", "sp-united-states-largemidcap")
    empty_desk.load(market)
    for index in ("sp500-esg", "united-states-esg"):
        empty_desk.published(EFFECTIVE, index)
    empty_desk.add(prices=prices(MAY_7), corporate_actions=ACTIONS + "2025-05-07,A,dividend,11,,\n")
    assert dict(LiveIndex.objects.values_list("index_id", "last_day")) == {
        "sp500-esg": MAY_6,
        "united-states-esg": MAY_7,
    }


def test_the_page_says_why_an_index_is_held_and_a_client_is_told_no_more_than_that(live, page, client_user):
    live.add(prices=prices(MAY_7, A=None))
    assert "have no close" in page(live.approver).get("/close/").text
    text = page(client_user).get("/indices/sp500-esg/").text
    assert "Held back from 2025-05-07" in text and "have no close" not in text


def test_an_index_whose_definition_cannot_be_read_is_held_back_with_the_cause(live, page):
    store(ESG, date(2026, 4, 30), definition_json(ESG).replace("group_coverage", "retired_kind"))
    assert daily.is_due()
    assert live.settled(daily.queue_close()).outcome["sp500-esg"].startswith("stopped: This release cannot read")
    assert "retired_kind" in page(live.analyst).get("/close/").text


def test_the_parents_levels_follow_each_close(live):
    live.add(prices=prices(MAY_7, A=11))
    # A is 40 of the parent's 123.
    assert unpack(LiveIndex.objects.get().parent)["pr"].iloc[-2:].tolist() == pytest.approx([100, 100 * 127 / 123])
