"""Clients' files when an index has several removals to come. Every close is 10, so weights follow index shares."""

from datetime import date
from itertools import permutations

import pytest

from indexapp.controversies import rulings
from indexapp.controversies.cases import record_case
from indexapp.distribution import proformas
from indexapp.distribution.layouts.constituents import FORMATS, from_csv
from indexapp.distribution.models import Announcement, PublishedFile
from indexapp.rebalances.services import deciding, preparing
from tests.closes.market import MAY_6, MAY_7, daily_sample, prices, table
from tests.committee import WEIGHTS, csv_rows

MAY_8, MAY_9 = date(2025, 5, 8), date(2025, 5, 9)
SPLIT = "ex_date,security_id,type,ratio\n2025-05-08,{},split,4\n"


def proposed(desk, company, day):
    case = record_case(desk.analyst, company, "fraud", "Seen")
    (ruling,) = rulings.propose(desk.analyst, case, ["sp500-esg"], "remove", day, "Grave")
    return desk.settled(ruling).rebalance


def published(desk, rebalance, settle=True):
    """In spite of whatever has been published since it was calculated."""
    rebalance.refresh_from_db()
    rebalance = deciding.approve(desk.approver, rebalance, rebalance.run.result_hash, accept_new_data=True)
    rebalance = proformas.publish(desk.approver, rebalance, accept_new_data=True)
    return desk.settled(rebalance) if settle else rebalance


def without(*leavers, weights=WEIGHTS):
    staying = {name: weight for name, weight in weights.items() if name not in leavers}
    return pytest.approx({name: weight / sum(staying.values()) for name, weight in staying.items()}, abs=1e-15)


def current(day, format="csv"):
    return PublishedFile.objects.latest_revisions().get(kind="removal", date=day, format=format)


def weights(content):
    return {row["security_id"]: float(row["weight"]) for row in csv_rows(content)}


@pytest.mark.parametrize("calculated", ["together", "in turn"])
@pytest.mark.parametrize("order", list(permutations("BCD")), ids="".join)
def test_no_file_lists_a_company_that_leaves_by_its_date(live, api, page, client_user, order, calculated):
    days, removals = {"B": MAY_7, "C": MAY_9, "D": MAY_9}, {}
    if calculated == "together":
        removals = {company: proposed(live, company, days[company]) for company in order}
    for count, company in enumerate(order, start=1):
        removals[company] = published(live, removals.get(company) or proposed(live, company, days[company]))
        for each in order[:count]:
            expected = without(*(other for other in order[:count] if days[other] <= days[each]))
            answer = api(client_user).get(f"/api/v1/rebalances/{removals[each].pk}/proforma.csv").content
            assert answer == bytes(current(days[each]).content)
            assert weights(answer) == expected
            rows = table(current(days[each], "sdc"))
            assert {row["STOCK KEY"]: float(row["INDEX WEIGHT"]) for row in rows} == expected
    ((_, *last, _, sooner),) = page(client_user).get("/portal/").context["published"]
    assert [(each.constituents, each.deletions, files[0]) for each, files in (*sooner, last)] == [
        (4, 1, current(MAY_7)),
        (2, 2, current(MAY_9)),
    ]
    files = PublishedFile.objects.filter(kind="removal").count()
    live.add(prices=prices(MAY_7) + prices(MAY_8).partition("\n")[2] + prices(MAY_9).partition("\n")[2])
    held = api(client_user).get(f"/api/v1/indices/sp500-esg/constituents/?date={MAY_9}&at=open&format=csv")
    assert weights(held.content) == without("B", "C", "D")
    assert PublishedFile.objects.filter(kind="removal").count() == files


def test_a_revision_keeps_a_split_and_is_announced_once(live):
    published(live, proposed(live, "C", MAY_9))
    live.add(corporate_actions=SPLIT.format("A") + "2025-05-08,B,split,2\n")
    published(live, proposed(live, "B", MAY_7), settle=False)
    file = current(MAY_9)
    first = csv_rows(file.content)[0]
    assert (file.revision, first["price"], first["index_shares"]) == (3, "2.5", "160000")
    assert weights(file.content) == without("B", "C")
    live.run_jobs()
    assert current(MAY_9) == file
    assert Announcement.objects.filter(text__contains="no longer lists B Inc.").count() == 1


def test_a_corporate_event_does_not_bring_a_leaver_back(live):
    for company, day in (("C", MAY_9), ("D", MAY_9), ("B", MAY_7)):
        published(live, proposed(live, company, day))
    before = current(MAY_9).revision
    live.add(corporate_actions=SPLIT.format("A"))
    assert (current(MAY_9).revision, weights(current(MAY_9).content)) == (before + 1, without("B", "C", "D"))


def test_a_rebalance_published_ahead_of_a_removal_revises_its_file(live):
    published(live, proposed(live, "C", MAY_9))
    live.add(corporate_actions=SPLIT.format("A"), gss="date,company_id,status\n2025-05-01,D,non_compliant\n")
    special = live.settled(preparing.prepare_special(live.analyst, "sp500-esg", MAY_6, MAY_7, "A test"))
    published(live, deciding.submit(live.analyst, special))
    # Without D, software has 71 of 100, and E's 10 would take it further from 75.
    assert weights(current(MAY_9).content) == without("C", "D")
    assert csv_rows(current(MAY_9).content)[0]["index_shares"] == "160000"


def test_the_close_mends_a_file_that_an_earlier_release_left_wrong(live, monkeypatch):
    published(live, proposed(live, "C", MAY_9))
    monkeypatch.setattr(proformas, "_revise_later_removals", lambda rebalance: None)
    published(live, proposed(live, "B", MAY_7), settle=False)
    assert "B" in weights(current(MAY_9).content)
    live.run_jobs()
    assert weights(current(MAY_9).content) == without("B", "C")


def test_a_list_read_from_its_csv_gives_the_same_files(empty_desk):
    market = daily_sample().put("shares", date="2018-01-02", security_id="A", shares=70_001, iwf=0.57)
    market.rows["securities"][0] |= {"name": '=1+1, "NA"', "ticker": "NA", "cusip": "037833100"}
    empty_desk.load(market)
    files = {file.format: bytes(file.content) for file in empty_desk.published().files.all()}
    read = from_csv(files["csv"], "sp500-esg", "S&P 500 ESG Index")
    assert {format: write(read) for format, write in FORMATS.items()} == files
