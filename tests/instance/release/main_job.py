"""The committee's main job through the API of a running instance that has the small market."""

import pytest
import requests

from indexapp.instance.locks import wait_until
from tests.committee import EFFECTIVE, WEIGHTS, csv_rows


def session(**headers):
    made = requests.Session()
    made.trust_env = False
    made.headers.update(headers)
    return made


def run_main_job(url, manage, *, index="sp500-esg", weights=WEIGHTS, client="client", **headers):
    """`manage` runs a management command and returns its output. Returns the published rebalance's id."""
    tokens = {name: manage("token", name).splitlines()[-1] for name in ("analyst", "approver", client)}

    def call(name, method, path, **body):
        with session(Authorization=f"Bearer {tokens[name]}", **headers) as caller:
            address = f"{url}/api/v1/rebalances/{path}"
            response = caller.request(method, address, json=body or None, timeout=120, allow_redirects=False)
        assert response.status_code in (200, 201), (path, response.status_code, response.text)
        return response

    number = call("analyst", "POST", "", index=index, effective_date=str(EFFECTIVE)).json()["id"]
    assert wait_until(lambda: call("analyst", "GET", f"{number}/").json()["status"] != "calculating", 180)
    result_hash = call("analyst", "POST", f"{number}/submit/").json()["result_hash"]
    call("approver", "POST", f"{number}/approve/", result_hash=result_hash)
    call("approver", "POST", f"{number}/publish/")
    rows = csv_rows(call(client, "GET", f"{number}/proforma.csv").content)
    assert {row["security_id"]: float(row["weight"]) for row in rows} == pytest.approx(weights)
    return number
