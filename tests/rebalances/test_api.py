import pytest
from django.core.management import call_command
from rest_framework.test import APIClient

from tests.committee import WEIGHTS, csv_rows

ROUTE = "/api/v1/rebalances/"
APRIL = {"index": "sp500-esg", "effective_date": "2025-04-30"}


def test_from_analyst_to_approver_to_client(desk, api, client_user):
    analyst, approver, client = api(desk.analyst), api(desk.approver), api(client_user)
    created = analyst.post(ROUTE, APRIL)
    assert (created.status_code, created.json()["status"], created.json()["result_hash"]) == (201, "calculating", None)
    address = f"{ROUTE}{created.json()['id']}/"
    desk.run_jobs()
    result_hash = analyst.get(address).json()["result_hash"]
    assert analyst.post(f"{address}submit/").json()["status"] == "submitted"
    assert analyst.post(f"{address}approve/", {"result_hash": result_hash}).status_code == 403
    assert approver.post(f"{address}approve/", {}).status_code == 400
    assert approver.post(f"{address}approve/", {"result_hash": "0" * 64}).status_code == 409
    assert approver.post(f"{address}approve/", {"result_hash": result_hash}).json()["status"] == "approved"
    assert analyst.post(f"{address}publish/").status_code == 403
    assert approver.post(f"{address}publish/").json()["status"] == "published"
    rows = csv_rows(client.get(f"{address}proforma.csv", HTTP_ACCEPT="text/csv").content)
    assert {row["security_id"]: float(row["weight"]) for row in rows} == pytest.approx(WEIGHTS, abs=1e-15)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({**APRIL, "index": "sp50-esg"}, "Did you mean sp500-esg"),
        ({**APRIL, "index": "../catalogue/esg/sp500-esg.yaml"}, "There is no index"),
        ({**APRIL, "effective_date": "2025-05-01"}, "2025-04-30 (reconstitution)"),
        ({**APRIL, "effective_date": "0001-01-01"}, "not for 1"),
        ({"index": "sp500-esg"}, "effective_date"),
        ([], "Expected a dictionary"),
    ],
)
def test_a_bad_request_says_why(analyst, api, body, cause):
    response = api(analyst).post(ROUTE, body)
    assert response.status_code == 400
    assert cause in response.text


def test_before_publication_it_does_not_exist_for_a_client(desk, api, page, client_user):
    pk, client = desk.approved().pk, api(client_user)
    assert client.get(ROUTE).json() == {"count": 0, "next": None, "previous": None, "results": []}
    assert client.get("/api/v1/files/").json()["results"] == []
    absent = client.get(f"{ROUTE}{pk + 1}/")
    for tail in ("", "securities/", "proforma.csv", "proforma.xlsx", "proforma.sdc"):
        response = client.get(f"{ROUTE}{pk}/{tail}")
        assert (response.status_code, response.json()) == (404, absent.json())
    for step in ("submit", "approve", "reject", "publish"):
        assert client.post(f"{ROUTE}{pk}/{step}/").status_code == 404
    assert page(client_user).get(f"/rebalances/{pk}/").status_code == 404
    assert "2025-04-30" not in page(client_user).get("/portal/").text


def test_after_publication_a_client_sees_the_result_but_not_the_discussion(desk, api, client_user):
    pk, client = desk.published().pk, api(client_user)
    seen = client.get(f"{ROUTE}{pk}/").json()
    assert seen["constituents"] == 5
    assert not {"prepared_by", "approvals", "reason", "notices", "detail"} & seen.keys()
    assert client.get(ROUTE).json()["results"] == [seen]
    assert client.get(f"{ROUTE}{pk}/securities/").status_code == 403


def test_a_client_of_another_index_and_an_admin_never_see_it(desk, api, make_user, admin):
    rebalance = desk.published()
    for person in (make_user("other", "client", indices=["sp400-esg"]), admin):
        assert api(person).get(f"{ROUTE}{rebalance.pk}/proforma.csv").status_code == 404
        assert api(person).get(rebalance.files.first().get_absolute_url()).status_code == 404
        assert api(person).get("/api/v1/indices/sp500-esg/").status_code == 404


def test_an_auditor_reads_every_verdict_and_changes_nothing(desk, api, auditor):
    pk = desk.submitted().pk
    lines = {line["security_id"]: line for line in api(auditor).get(f"{ROUTE}{pk}/securities/").json()["results"]}
    assert lines["F"]["reason"] == "Thermal coal power is 12% of revenue; the limit is 5%."
    assert api(auditor).post(f"{ROUTE}{pk}/reject/").status_code == 403
    assert api(auditor).post(ROUTE, APRIL).status_code == 403


def test_a_token_is_needed(db):
    assert APIClient().get(ROUTE).status_code == 401


def test_the_schema_is_valid_and_generates_without_a_warning(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/rebalances/{id}/proforma.sdc" in (tmp_path / "schema.yaml").read_text()
