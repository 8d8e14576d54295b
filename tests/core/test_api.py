import re
from contextlib import closing

import pytest
from django.contrib.staticfiles import finders
from django.db import OperationalError, connections

from indexapp.core.api import exception_handler
from indexapp.core.errors import InvalidInput, NotAllowed, Refused
from indexapp.core.jobs.locks import announce_worker
from indexapp.core.models import Instance
from methodologies.errors import MethodologyError


@pytest.mark.parametrize(
    ("kind", "status"), [(InvalidInput, 400), (MethodologyError, 400), (NotAllowed, 403), (Refused, 409)]
)
def test_a_refusal_is_answered_with_its_message(kind, status):
    response = exception_handler(kind("Because."), {})
    assert (response.status_code, response.data) == (status, {"detail": "Because."})


def test_schema_and_docs_need_no_login_and_no_other_host(db, client):
    assert client.get("/api/v1/schema/").json()["openapi"].startswith("3.")
    assets = re.findall(r'(?:src|href)="([^"]+)"', client.get("/api/v1/docs/").text)
    assert assets
    assert all(finders.find(asset.removeprefix("/static/")) for asset in assets)


def test_an_address_without_a_route_is_json_in_the_api_and_a_page_elsewhere(db, client):
    program, person = client.get("/api/v1/rebalances/first/"), client.get("/rebalances/first/")
    assert (program.status_code, program.json()) == (404, {"detail": "No route has this address."})
    assert (person.status_code, person["Content-Type"]) == (404, "text/html; charset=utf-8")


def test_only_plotlys_script_is_served(db, client):
    assert b"plotly.js" in next(client.get("/static/plotly/plotly.min.js").streaming_content)
    assert client.get("/static/plotly/widgetbundle.js").status_code == 404


def test_health_says_what_is_missing(db, client):
    def health():
        response = client.get("/healthz")
        return response.status_code, response.json()["detail"]

    assert health() == (503, "No worker is running. The first data is not loaded yet.")
    with closing(connections.create_connection("default")) as worker:
        announce_worker(worker, "default")
        assert health() == (503, "The first data is not loaded yet.")
        Instance.objects.update(ready=True)
        assert health() == (200, "All is well.")


def test_health_reports_a_database_that_is_down(db, client):
    def down(*args):
        raise OperationalError

    with connections["default"].execute_wrapper(down):
        response = client.get("/healthz")
    assert (response.status_code, response.json()["database"]) == (503, False)
