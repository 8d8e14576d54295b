import hashlib
import io

import openpyxl
import pytest
from django.db import IntegrityError, transaction

from indexapp.distribution.layouts.constituents import FORMATS
from indexapp.distribution.models import PublishedFile
from indexapp.distribution.proformas import proforma, publish
from tests.committee import WEIGHTS, csv_rows, sample


@pytest.fixture
def published(empty_desk):
    """A has 80,000 shares, half of them float, and a name that a spreadsheet would run."""
    market = sample().put("shares", date="2018-01-02", security_id="A", shares=80_000, iwf=0.5)
    market.rows["securities"][0] |= {"name": "=1+1", "cusip": "037833100"}
    empty_desk.load(market)
    return empty_desk.published()


def test_the_csv_has_identifiers_prices_shares_and_weights(published):
    first = csv_rows(proforma(published, "csv")[1])[0]
    expected = {"security_id": "A", "name": "'=1+1", "cusip": "037833100", "price": "10", "index_shares": "40000"}
    assert expected.items() <= first.items()
    assert (first["weight"], first["effective_date"]) == ("0.4", "2025-04-30")


def test_the_workbook_keeps_text_as_text_and_numbers_as_numbers(published):
    header, *rows = openpyxl.load_workbook(io.BytesIO(proforma(published, "xlsx")[1])).active.iter_rows()
    rows = [dict(zip((cell.value for cell in header), row, strict=True)) for row in rows]
    assert (rows[0]["name"].value, rows[0]["name"].data_type, rows[0]["cusip"].value) == ("=1+1", "s", "037833100")
    assert {row["security_id"].value: row["weight"].value for row in rows} == pytest.approx(WEIGHTS)


def test_the_sdc_has_the_layout_that_clients_load(published):
    header, *rows, last = (line.split("\t") for line in proforma(published, "sdc")[1].decode().splitlines())
    assert (len(header), header[0], header[33], header[-1]) == (38, "INDEX NAME", "INDEX WEIGHT", "NET DIVIDEND")
    assert last == ["LINE COUNT:", "5"]
    assert {len(row) for row in rows} == {38}
    first = dict(zip(header, rows[0], strict=True))
    expected = {"EFFECTIVE DATE": "20250430", "SHARES OUTSTANDING": "80000", "IWF": "0.5", "AWF": "1", "RIC": ""}
    sizes = {"MARKET CAP": "800000", "INDEX SHARES": "40000", "INDEX MARKET CAP": "400000", "INDEX WEIGHT": "0.4"}
    assert (expected | sizes).items() <= first.items()


def test_before_publication_the_file_is_marked_as_a_draft(desk):
    assert proforma(desk.approved(), "csv")[0] == "sp500-esg_20250430_proforma_DRAFT.csv"
    assert not PublishedFile.objects.exists()


def test_a_published_file_never_changes(published):
    file = published.files.get(format="csv")
    assert file.sha256 == hashlib.sha256(file.content).hexdigest()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        published.files.update(content=b"")


def test_a_correction_is_a_new_revision_that_says_what_it_replaces(desk, api, client_user):
    first, rival = desk.published(), desk.draft()
    desk.add(gss="date,company_id,status\n2025-03-03,D,non_compliant\n")
    second = desk.published()
    assert (desk.settled(first).status, desk.settled(rival).status, second.replaces) == (
        "superseded",
        "superseded",
        first,
    )
    file = second.files.get(format="csv")
    assert (file.revision, file.name) == (2, "sp500-esg_20250430_proforma_r2.csv")
    assert file.note.startswith("Replaces sp500-esg_20250430_proforma.csv.")
    old = csv_rows(api(client_user).get(f"/api/v1/rebalances/{first.pk}/proforma.csv").content)
    assert {row["security_id"] for row in old} == WEIGHTS.keys()


def test_if_a_file_cannot_be_written_nothing_is_published(desk, monkeypatch):
    def full_disk(constituents):
        raise OSError("no space")

    rebalance = desk.approved()
    monkeypatch.setitem(FORMATS, "sdc", full_disk)
    with pytest.raises(OSError, match="no space"):
        publish(desk.approver, rebalance)
    assert (desk.settled(rebalance).status, PublishedFile.objects.count()) == ("approved", 0)


def test_the_portal_links_the_latest_files(published, page, client_user):
    text = page(client_user).get("/portal/").text
    assert [file.get_absolute_url() in text for file in published.files.all()] == [True] * 3
