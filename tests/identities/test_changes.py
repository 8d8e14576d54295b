"""Splits and joins: what they store, and that later files follow them."""

import pytest

from indexapp.core.errors import NotAllowed, Refused
from indexapp.core.models import AuditEvent
from indexapp.marketdata import previews
from indexapp.marketdata.snapshots import current_imports
from indexapp.marketdata.withdrawing import withdraw
from tests.closes.market import upload
from tests.identities.files import (
    BY_TICKER,
    CLOSES,
    SCORES,
    SECURITIES,
    closes,
    companies,
    holdings,
    security,
    stored,
)

LISTS = "date,universe,security_id\n"


@pytest.fixture
def add(empty_desk):
    return lambda **texts: upload(empty_desk, empty_desk.analyst, **texts)


@pytest.fixture
def reused(add):
    """RVT was Rivet Mills in 2020, and is Rovato Labs in 2023."""
    return add(
        securities=SECURITIES + security("RVT", "Rivet Mills") + security("KLM", "Kelm"),
        prices=CLOSES + "2020-03-02,RVT,5\n2020-03-02,KLM,7\n2023-06-01,RVT,80\n2023-07-03,RVT,81\n",
        shares="date,security_id,shares,iwf\n2020-03-02,RVT,100,1\n2023-06-01,RVT,100,1\n",
        corporate_actions="ex_date,security_id,type,amount\n2020-03-02,RVT,dividend,0.1\n2023-07-03,RVT,dividend,2\n",
        memberships=LISTS + "2020-03-02,sp500,RVT\n2023-06-01,sp500,RVT\n2023-06-01,sp500,KLM\n",
        esg_scores=SCORES + "2020-03-02,RVT,20\n2023-06-01,RVT,70\n",
    )


SPLIT = {"day": "2023-06-01", "side": "from", "name": "Rovato Labs", "delisted": True}


def test_a_split_takes_each_dataset_along_and_its_withdrawal_brings_all_back(reused, preview, confirm, analyst):
    before, delivery = closes(), preview("split_security", "RVT", **SPLIT)
    assert current_imports() == [reused.pk]
    record = confirm(delivery)
    assert closes() == ["KLM 2020-03-02 7.0", "RVT 2020-03-02 5.0", "RVT~2 2023-06-01 80.0", "RVT~2 2023-07-03 81.0"]
    assert stored("shares", "security_id", "date") == ["RVT 2020-03-02", "RVT~2 2023-06-01"]
    assert stored("corporate_actions", "security_id", "ex_date", "type") == [
        *("RVT 2020-03-02 dividend", "RVT 2023-06-01 delisting", "RVT~2 2023-07-03 dividend")
    ]
    assert stored("memberships", "date", "security_id") == ["2020-03-02 RVT", "2023-06-01 KLM", "2023-06-01 RVT~2"]
    assert stored("esg_scores", "company_id", "score") == ["RVT 20.0", "RVT~2 70.0"]
    assert AuditEvent.objects.get(action="data.identity_changed").summary.endswith("Reason: Why")
    assert closes(import_ids=[reused.pk]) == before
    with pytest.raises(Refused, match=f"import {record.pk} take values from this one"):
        withdraw(analyst, reused, "Its rows would live on under the new id")
    withdraw(analyst, record, "A mistake")
    assert closes() == before and companies() == ["KLM KLM", "RVT RVT"]


@pytest.mark.parametrize(
    ("terms", "earlier", "later"), [({}, "RVT", "RVT~2"), ({"side": "before", "name": "Old Rivet"}, "RVT~2", "RVT")]
)
def test_later_files_follow_a_split_by_their_dates(reused, change, add, analyst, terms, earlier, later):
    record = change("split_security", "RVT", **SPLIT | terms)
    name = "Rovato Labs" if later == "RVT~2" else "Rivet Mills"
    add(prices=BY_TICKER + "2020-03-03,RVT,6\n2023-07-05,RVT,82\n")
    add(prices=CLOSES + "2020-03-04,RVT,6.5\n2023-07-06,RVT,83\n", esg_scores=SCORES + "2023-08-01,RVT,71\n")
    add(ivv=holdings("Aug 01, 2023", ("RVT", name), ("KLM", "Kelm")))
    add(securities=SECURITIES + security("RVT", name))
    assert {(row.split()[0], row.split()[1][:4]) for row in closes() if row[0] == "R"} == {
        *((earlier, "2020"), (later, "2023"))
    }
    assert len(closes()) == 8 and f"{later} 71.0" in stored("esg_scores", "company_id", "score")
    assert f"2023-08-01 {later}" in stored("memberships", "date", "security_id")
    assert stored("securities", "security_id", "date") == sorted(["KLM", earlier, f"{later} 2023-06-01"])
    with pytest.raises(Refused, match="Withdraw the later import first"):
        withdraw(analyst, record, "Later rows would be nobody's")


@pytest.fixture
def renamed(add):
    """OLD became NEW on 2024-05-02, and the files made two securities of it."""
    return add(
        securities=SECURITIES + security("OLD", "Olden") + security("NEW", "Newen"),
        prices=CLOSES + "2024-04-30,OLD,10\n2024-05-02,NEW,11\n",
        corporate_actions="ex_date,security_id,type\n2024-05-01,OLD,delisting\n",
        memberships=LISTS + "2024-04-30,sp500,OLD\n2024-05-02,sp500,NEW\n",
        esg_scores=SCORES + "2024-01-02,OLD,40\n",
        gss="date,company_id,status\n2024-01-02,OLD,compliant\n2024-05-02,NEW,watchlist\n",
    )


@pytest.mark.parametrize(("kept", "gone"), [("OLD", "NEW"), ("NEW", "OLD")])
def test_two_securities_become_one_and_stay_one(renamed, change, add, page, analyst, kept, gone):
    change("join_securities", kept, other_id=gone)
    assert stored("securities", "security_id", "date", "ticker") == [f"{kept}  OLD", f"{kept} 2024-05-02 NEW"]
    assert not stored("corporate_actions", "type") and f"{kept} 40.0" in stored("esg_scores", "company_id", "score")
    assert len([each for each in stored("gss", "company_id") if each == kept]) == 1
    add(ivv=holdings("May 03, 2024", ("NEW", "Newen")))
    add(prices=CLOSES + f"2024-05-03,{gone},12\n", esg_scores=SCORES + f"2024-05-03,{gone},45\n")
    add(securities=SECURITIES + security(gone, "Again"), prices=CLOSES + f"2024-05-06,{gone},13\n")
    assert closes() == [f"{kept} 2024-{each}.0" for each in ("04-30 10", "05-02 11", "05-03 12", "05-06 13")]
    assert stored("memberships", "security_id") == [kept] * 3 and set(companies()) == {f"{kept} {kept}"}
    assert f"{kept} 45.0" in stored("esg_scores", "company_id", "score")
    session = page(analyst)
    assert session.get(f"/data/security/?id={gone}").url == f"/data/security/?id={kept}"
    for text in ("Olden", "Newen"):
        found = session.get(f"/data/securities/?q={text}").text
        assert f"?id={kept}" in found and f"?id={gone}" not in found


def test_where_both_have_a_record_the_one_that_stays_wins_and_the_preview_says_so(add, preview, confirm):
    add(
        securities=SECURITIES + security("P", "Pell") + security("Q", "Pell Corp"),
        prices=CLOSES + "2024-01-02,P,10\n2024-01-02,Q,12\n2024-01-03,Q,11\n",
        memberships=LISTS + "2024-01-02,sp500,P\n2024-01-02,sp500,Q\n",
    )
    delivery = preview("join_securities", "P", other_id="Q")
    assert "They differ by up to 20.0%, on 2024-01-02" in " ".join(delivery.change["notes"])
    confirm(delivery)
    assert closes() == ["P 2024-01-02 10.0", "P 2024-01-03 11.0"] and stored("memberships", "security_id") == ["P"]


def test_lines_join_and_leave_a_company_whatever_later_files_say(add, change):
    lines = SECURITIES + security("TA", "Tarn Class A", "T") + security("TB", "Tarn Class B", "T")
    lines += security("U", "Ulm")
    add(securities=lines, esg_scores=SCORES + "2024-01-02,T,60\n2024-02-01,U,30\n")
    change("split_company", "TB", copy=True)
    change("join_company", "U", other_id="TA")
    add(ivv=holdings("May 03, 2024", ("TA", "Tarn Class A"), ("TB", "Tarn Class B"), ("U", "Ulm")))
    record = add(securities=lines, esg_scores=SCORES + "2024-06-03,U,\n2024-07-01,U,62\n")
    assert companies() == ["TA T", "TB TB~2", "U T"]
    assert stored("esg_scores", "company_id", "score") == ["T 60.0", "T 62.0", "TB~2 60.0", "U 30.0"]
    assert "TB stays in the company TB~2, not T" in " ".join(record.warnings)
    change("join_company", "TB", other_id="TA")
    add(securities=lines)
    assert companies() == ["TA T", "TB T", "U T"]


def test_a_change_that_cannot_be_is_refused_with_its_cause(reused, add, preview, approver):
    add(securities=SECURITIES + security("RVT.DE", "Rivet Mills", "RVT", "EUR", "DE", "XETR"))
    refusals = {
        "different currencies, USD and EUR": preview("join_securities", "RVT", other_id="RVT.DE"),
        "lines of one company already": preview("join_company", "RVT", other_id="RVT.DE"),
        "the only line of its company": preview("split_company", "KLM"),
        "so 2020-03-02 does not divide them": preview("split_security", "RVT", **SPLIT | {"day": "2020-03-02"}),
        "no security 'GONE'": preview("join_company", "RVT", other_id="GONE"),
    }
    assert all(each.status == "refused" and cause in each.error for cause, each in refusals.items())
    with pytest.raises(NotAllowed):
        previews.change_identity(approver, "split_company", "Split", "Why", security_id="RVT")


def test_a_preview_that_other_data_has_overtaken_is_made_again(renamed, preview, confirm, add, empty_desk):
    first, second = (preview("join_securities", "OLD", other_id="NEW") for _ in range(2))
    add(fx="date,currency,per_usd\n2024-05-02,EUR,0.9\n")
    first = empty_desk.settled(previews.confirm(empty_desk.analyst, first))
    assert first.status == "ready" and "nothing was imported" in first.error
    confirm(first)
    assert empty_desk.settled(previews.confirm(empty_desk.analyst, second)).status == "refused"


def test_a_list_with_both_securities_of_a_join_is_asked_about(add, change, empty_desk):
    add(ivv=holdings("May 02, 2024", ("P", "Pell Corp"), ("Q", "Quince Corp")))
    change("join_securities", "P", other_id="Q")
    job = empty_desk.add(ivv=holdings("May 03, 2024", ("P", "Pell Corp"), ("Q", "Quince Corp")))
    assert job.status == "failed" and "joined it to P, which the file has too" in job.error
    assert companies() == ["P P"]
