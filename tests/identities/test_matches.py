"""A match that is given once, in one file's part of a preview."""

import re

import pytest

from indexapp.marketdata import previews
from indexapp.marketdata.withdrawing import withdraw
from tests.identities.files import BY_TICKER, SECURITIES, closes, security, stored

LATER = BY_TICKER + "2024-01-03,ZED,11\n"


@pytest.fixture
def matched(empty_desk, page, confirm):
    desk, session = empty_desk, page(empty_desk.analyst)
    desk.add(securities=SECURITIES + security("Z1", "Zedlar", ticker="ZDR"))
    files = [
        ("prices.csv", BY_TICKER + "2024-01-02,ZED,10\n"),
        ("esg_scores.csv", "date,ticker,score\n2024-01-02,ZED,5\n"),
    ]
    delivery = desk.settled(previews.upload(desk.analyst, [(name, text.encode()) for name, text in files]))
    field = re.search(
        r'name="([^"]+)"[^>]*aria-label="Security for ZED"', session.get(delivery.get_absolute_url()).text
    )
    session.post(f"{delivery.get_absolute_url()}decide/", {"job": delivery.job_id, field[1]: "Z1"})
    return confirm(desk.settled(delivery))


def test_it_holds_for_the_whole_upload_and_later_ones_until_its_import_is_withdrawn(matched, empty_desk, page):
    assert closes() == ["Z1 2024-01-02 10.0"] and stored("esg_scores", "company_id") == ["Z1"]
    assert empty_desk.add(prices=LATER).status == "succeeded" and "Z1 2024-01-03 11.0" in closes()
    assert "Zedlar" in page(empty_desk.approver).get("/data/securities/?q=zed").text
    withdraw(empty_desk.analyst, matched, "The wrong security")
    assert "'ZED' is unmatched" in empty_desk.add(prices=LATER).error


def test_it_can_be_forgotten_and_that_can_be_withdrawn(matched, empty_desk, page, confirm):
    session, address = page(empty_desk.analyst), "/data/security/identity/?id=Z1"
    sent = {"kind": "forget", "identifier": "ZED", "reason": "It is another company's now"}
    delivery = previews.Delivery.objects.get(pk=session.post(address, sent).url.split("/")[-2])
    record = confirm(empty_desk.settled(delivery))
    assert "'ZED' is unmatched" in empty_desk.add(prices=LATER).error and closes() == ["Z1 2024-01-02 10.0"]
    assert "can no longer be made" in session.post(address, sent).text
    assert "matched afresh" in session.get(f"/data/imports/{record.pk}/").text
    withdraw(empty_desk.analyst, record, "It was right")
    assert empty_desk.add(prices=LATER).status == "succeeded"
