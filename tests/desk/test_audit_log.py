from datetime import UTC, datetime

import pytest
from django.db import connection

from indexapp.core.models import AuditEvent
from tests.committee import csv_rows


@pytest.fixture
def events(db):
    moments = ((1, 23, 59), (2, 0, 0), (3, 23, 59), (4, 0, 0))
    made = [
        AuditEvent.objects.create(
            at=datetime(2025, 5, *moment, tzinfo=UTC),
            actor_name="system",
            action="rebalance.noted",
            summary=f"=Day {moment[0]} <b>",
            details={"result_hash": f"abc{moment[0]}"},
        )
        for moment in moments
    ]
    connection.check_constraints()
    return made


def test_the_page_filters_by_day_searches_details_and_exports_the_chain(events, page, auditor):
    session = page(auditor)
    rows = csv_rows(session.get("/audit/?first=2025-05-02&last=2025-05-03&export=csv").content)
    assert [(row["summary"], row["position"]) for row in rows] == [("'=Day 3 <b>", "3"), ("'=Day 2 <b>", "2")]
    assert [row["position"] for row in csv_rows(session.get("/audit/?q=abc4&export=csv").content)] == ["4"]
    assert 'type="hidden" name="first" value="2025-05-02"' in session.get("/audit/?first=2025-05-02").text
    for query, cause in (("first=May", "Enter a valid date"), ("first=2025-05-03&last=2025-05-02", "ends before")):
        refused = session.get(f"/audit/?{query}&export=csv")
        assert refused.status_code == 400 and cause in refused.text
    assert session.get("/audit/?first=03/04/2025").status_code == 400
    text = session.get(f"/audit/{events[1].pk}/").text
    assert "Day 2 &lt;b&gt;" in text and "abc2" in text and rows[1]["hash"] in text


def test_the_api_has_the_same_filters_and_the_same_readers(events, api, page, auditor, admin, client_user):
    client, one = api(auditor), f"audit/{events[0].pk}/"
    found = client.get("/api/v1/audit/?first=2025-05-02&last=2025-05-04&q=day+abc3&action=rebalance.noted").json()
    assert [(each["position"], each["details"]) for each in found["results"]] == [(3, {"result_hash": "abc3"})]
    for query in ("last=soon", "first=2025-05-03&last=2025-05-02"):
        assert client.get(f"/api/v1/audit/?{query}").status_code == 400
    for user, status in ((auditor, 200), (admin, 404), (client_user, 403)):
        assert api(user).get(f"/api/v1/{one}").status_code == page(user).get(f"/{one}").status_code == status
