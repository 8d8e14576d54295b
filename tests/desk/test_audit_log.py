from datetime import UTC, datetime

import pytest
from django.db import connection

from indexapp.core import audit
from indexapp.core.models import AuditEvent, AuditLink, Instance
from indexapp.indices.models import LiveIndex
from tests.committee import csv_rows
from tests.flush import without_triggers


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


def verified(session, run_jobs, **sent):
    for _ in range(2):
        session.post("/audit/verify/", sent)
    (job,) = run_jobs()
    connection.check_constraints()
    return job.outcome, " ".join(session.get("/audit/").text.split())


@pytest.mark.parametrize("who", ["auditor", "admin"])
def test_the_page_verifies_the_chain_and_says_who_did_and_what_was_found(events, page, run_jobs, request, who):
    session = page(request.getfixturevalue(who))
    connection.check_constraints()
    count, head = AuditEvent.objects.count(), str(AuditLink.objects.latest("position"))
    assert "Nobody has verified" in session.get("/audit/").text
    found, text = verified(session, run_jobs)
    assert (found["events"], found["head"], found["problems"]) == (count, head, [])
    assert f"The chain was intact.</b> Last verified by {who} at" in text and f"{count} events" in text and head in text
    assert AuditEvent.objects.get(action="audit.verified").actor_name == who


def test_the_page_says_where_the_chain_breaks(events, page, auditor, run_jobs):
    changed = events[2].pk
    without_triggers(f"UPDATE core_auditevent SET summary = 'Other' WHERE id = {changed}")
    _, text = verified(page(auditor), run_jobs)
    assert "The chain is broken" in text and f"Event {changed} does not match link 3" in text
    assert f'href="/audit/{changed}/">Open event' in text and "Chain broken" in page(auditor).get("/jobs/").text


def test_a_tail_cut_off_since_the_last_verification_shows_every_time(events, page, auditor, run_jobs):
    session = page(auditor)
    verified(session, run_jobs)
    without_triggers(
        "DELETE FROM core_auditlink WHERE position > 2", f"DELETE FROM core_auditevent WHERE id > {events[1].pk}"
    )
    for _ in range(2):
        found, _ = verified(session, run_jobs)
        assert "the head of the last verification" in found["problems"][0]


def test_a_kept_head_is_checked_and_only_readers_of_the_log_may_ask(events, page, auditor, client_user, run_jobs):
    assert page(client_user).post("/audit/verify/").status_code == 403
    assert "is not a head" in page(auditor).post("/audit/verify/", {"kept_head": "4"}, follow=True).text
    assert run_jobs() == []
    found, _ = verified(page(auditor), run_jobs, kept_head=f"2:{'0' * 64}")
    assert found["problems"] == ["Link 2 is not the kept head: the chain was written again at or before it."]


def test_subjects_and_indices_are_named_and_the_export_keeps_what_was_recorded(desk, page, auditor):
    desk.draft()
    said = "Held back sp500-esg. See sp500-esg.csv."
    event = audit.record(None, "close.held_back", LiveIndex(index_id="sp500-esg"), said, indices=["sp500-esg"])
    audit.record(None, "vix.noted", Instance.get(), "Noted.")
    session = page(auditor)
    text = session.get("/audit/").text
    for words in ("Held back S&amp;P 500 ESG Index. See sp500-esg.csv.", "VIX noted", "Instance 1"):
        assert words in text
    assert '<dd class="hash">S&amp;P 500 ESG Index</dd>' in session.get(f"/audit/{event.pk}/").text
    rows = {row["action"]: row for row in csv_rows(session.get("/audit/?q=500+ESG+Index&export=csv").content)}
    assert rows["rebalance.calculated"]["subject_name"] == "S&P 500 ESG Index, reconstitution of 2025-04-30"
    assert (rows["close.held_back"]["summary"], rows["close.held_back"]["subject_name"]) == (said, "S&P 500 ESG Index")
