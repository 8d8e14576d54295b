"""The home page, the calendar, automatic drafts and search."""

import re
from datetime import date

import icalendar
from django.utils import timezone

from indexapp.desk.drafts import prepare_due_drafts
from indexapp.rebalances.services import deciding
from tests.closes.market import prices, upload
from tests.committee import csv_rows


def test_home_lists_what_waits_for_each_role_and_what_has_failed(desk, page, auditor):
    desk.submitted()
    desk.draft(date(2026, 4, 30))
    desk.draft(date(2025, 6, 20))

    def entries(user, part):
        return [(entry.action, entry.state) for entry in page(user).get("/").context[part]]

    assert entries(desk.analyst, "waiting") == [("Review and submit", "draft")]
    assert entries(desk.approver, "waiting") == [("Review and approve", "submitted")]
    assert entries(auditor, "waiting") == [("Open", "submitted"), ("Open", "draft")]
    assert entries(auditor, "failed") == [("", "failed")]


def test_a_draft_starts_by_itself_once_its_reference_date_is_priced_and_only_once(live, page):
    assert prepare_due_drafts() == []
    live.add(prices=prices("2025-05-30"))
    (draft,) = prepare_due_drafts()
    assert (live.settled(draft).status, draft.effective_date, draft.prepared_by) == ("draft", date(2025, 6, 20), None)
    assert "Prepared automatically" in page(live.analyst).get(draft.get_absolute_url()).text
    assert page(live.analyst).get("/").context["due"][0].state == "overdue"
    deciding.withdraw(live.analyst, draft, "Not this time")
    assert prepare_due_drafts() == []


def test_the_calendar_has_all_four_dates_and_hides_unpublished_work_from_clients(desk, page, client_user):
    desk.submitted()

    def dates(user, month):
        rows = csv_rows(page(user).get(f"/calendar/?month={month}&export=csv").content)
        return [
            (row["what"], row["day"], row["status"])
            for row in rows
            if row["index"] == "S&P 500 ESG Index" and row["effective"] == "2025-04-30"
        ]

    assert dates(client_user, "2025-03") == [
        ("Reference", "2025-03-31", "scheduled"),
        ("Price", "2025-03-31", "scheduled"),
    ]
    assert dates(desk.analyst, "2025-04") == [
        ("Pro-forma", "2025-04-23", "submitted"),
        ("Effective", "2025-04-30", "submitted"),
    ]
    assert page(client_user).get("/calendar/?month=2025-13").status_code == 404


def test_the_feed_needs_no_sign_in_and_ends_with_the_password(page, client, client_user):
    address = re.search(r'href="(http[^"]+\.ics)"', page(client_user).get("/calendar/").text)[1]
    entries = icalendar.Calendar.from_ical(client.get(address).content).walk("VEVENT")
    coming = [each.start for each in entries if each["summary"] == "Effective date: S&P 500 ESG Index, reconstitution"]
    assert min(day for day in coming if day >= timezone.localdate()).month == 4
    assert len({each["uid"] for each in entries}) == len(entries) and all(
        "500 ESG" in each["summary"] for each in entries
    )
    client_user.set_password("another")
    client_user.save()
    assert client.get(address).status_code == 404


def test_search_finds_indices_and_securities_and_shows_a_client_only_their_own(desk, page, client_user):
    desk.draft()

    def found(user, text):
        return {
            title: [hit[0] for hit in hits]
            for title, hits, _ in page(user).get("/search/", {"q": text}).context["groups"]
        }

    assert found(desk.analyst, "spxesut") == {"Indices": ["S&P 500 ESG Index"]}
    assert found(desk.analyst, "g")["Securities"][0] == "G Inc."
    assert list(found(desk.analyst, "500 2025-04")) == ["Rebalances"]
    assert found(client_user, "esg") == {"Indices": ["S&P 500 ESG Index"]}
    assert found(client_user, "inc.") == {}


def test_home_leads_with_the_close_what_waits_for_me_and_coming_actions(live, page, make_user):
    both = make_user("both", "analyst", "approver")
    live.add(corporate_actions="ex_date,security_id,type,ratio\n2025-05-12,B,split,4\n2025-05-12,F,split,2\n")
    home = page(both).get("/")
    assert "1 index is published for 2025-05-06" in home.text
    assert [entry.detail for entry in home.context["coming"]] == ["2025-05-12: Split of 4 for 1. In S&P 500 ESG Index."]
    upload(live, both, prices=prices("2025-05-07", D=30))
    assert "1 is held back" in page(both).get("/").text
    waiting = [[entry.action for entry in page(each).get("/").context["waiting"]] for each in (both, live.approver)]
    assert waiting == [[], ["Review the day"]]
