import re

import icalendar
from django.utils import timezone

from tests.committee import EFFECTIVE, csv_rows


def entry(session, index):
    rows = csv_rows(session.get("/calendar/?month=2025-04&what=Effective&export=csv").content)
    (row,) = (each for each in rows if each["index"] == index and each["day"] == "2025-04-30")
    return row["status"], row["address"]


def test_an_entry_leads_to_its_rebalance_or_to_preparing_it_or_to_the_index(desk, page, client_user):
    rebalance, analyst, canada = desk.submitted(), page(desk.analyst), "S&P Canada LargeMidCap ESG Index"
    assert entry(analyst, "S&P 500 ESG Index") == ("submitted", rebalance.get_absolute_url())
    assert entry(page(client_user), "S&P 500 ESG Index") == ("scheduled", "/indices/sp500-esg/")
    assert entry(page(desk.approver), canada) == ("not prepared", "/indices/canada-esg/")
    preparing_page = analyst.get(entry(analyst, canada)[1])
    assert [row["value"] for row in preparing_page.context["rows"]] == ["canada-esg:2025-04-30::"]


def test_the_feed_gives_each_entry_its_status_and_address(desk, page, client, client_user, monkeypatch):
    rebalance = desk.draft()
    monkeypatch.setattr(timezone, "localdate", lambda: EFFECTIVE)

    def effective(user):
        address = re.search(r'href="(http[^"]+\.ics)"', page(user).get("/calendar/").text)[1]
        entries = icalendar.Calendar.from_ical(client.get(address).content).walk("VEVENT")
        (found,) = (each for each in entries if each["uid"] == "sp500-esg-2025-04-30-effective@indexdesk")
        return found["description"].partition(".")[0], found["status"], found["url"].removeprefix("http://testserver")

    assert effective(desk.analyst) == ("Draft", "TENTATIVE", rebalance.get_absolute_url())
    assert effective(client_user) == ("Scheduled", "TENTATIVE", "/indices/sp500-esg/")
