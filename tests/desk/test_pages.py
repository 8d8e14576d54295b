import pytest

from indexapp.desk import agenda
from indexapp.indices import catalogue
from indexapp.indices.installation import Installation
from indexapp.marketdata.models import Import
from tests.committee import csv_rows

COMMITTEE_PAGES = ("/rebalances/", "/indices/", "/data/", "/data/imports/", "/jobs/", "/jobs/activity/")


@pytest.mark.parametrize(("who", "home"), [("client_user", "/portal/"), ("admin", "/people/")])
def test_clients_and_admins_have_their_own_home(request, page, who, home):
    assert page(request.getfixturevalue(who)).get("/").url == home


def test_an_empty_instance_says_what_to_do_first(page, analyst):
    assert "import_data" in page(analyst).get("/rebalances/").text
    assert "needs data that is not loaded" in page(analyst).get("/rebalances/new/").text


def test_committee_pages_are_for_the_committee(desk, page, auditor, client_user, client):
    job = desk.published().job
    for address in (*COMMITTEE_PAGES, "/audit/", f"/jobs/{job.pk}/", f"/data/imports/{Import.objects.get().pk}/"):
        assert page(auditor).get(address).status_code == 200
        assert page(client_user).get(address).status_code == 403
        assert client.get(address).url.startswith("/login/")


def test_an_admin_sees_only_the_audit_events_about_people(desk, page, api, admin, auditor):
    api(desk.draft().prepared_by)

    def subjects(user):
        return {row["action"].split(".")[0] for row in csv_rows(page(user).get("/audit/?export=csv").content)}

    assert subjects(admin) == {"token"}
    assert subjects(auditor) == {"token", "data", "rebalance"}


def test_home_opens_when_a_published_index_is_withheld(page, analyst, monkeypatch):
    monkeypatch.setattr(agenda, "last_published", lambda: {"own": None})
    monkeypatch.setattr(
        catalogue, "installation", lambda: Installation(["sp500-esg"], withheld={"own": "It cannot be read."})
    )
    assert page(analyst).get("/").status_code == 200
