import re
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from django.utils.html import strip_tags

from indexapp.core.models import AuditEvent
from indexapp.indices.reviews import reviews_due
from indexapp.whatifs import drafts
from indexapp.whatifs.models import WhatIf
from indexapp.whatifs.services import editing
from tests.whatifs.steps import ready

SERIES = "S&P ESG Index Series Methodology"


def test_clients_never_see_a_what_if_and_only_analysts_change_one(analyst, auditor, client_user, page, api):
    url = editing.clone(analyst, "sp500-esg", "Secret plan").get_absolute_url()
    client, reader = page(client_user), page(auditor)
    for path in ("/what-ifs/", url, f"{url}comparison/", f"{url}history/", f"{url}definition.yaml"):
        assert (client.get(path).status_code, reader.get(path).status_code) == (403, 200)
    for path in ("/api/v1/what-ifs/", f"/api/v1{url}", f"/api/v1{url}yaml/"):
        assert (api(client_user).get(path).status_code, api(auditor).get(path).status_code) == (403, 200)
    assert reader.post(f"{url}arrange/", {"remove": "msa-bar"}).status_code == 403
    assert api(auditor).patch(f"/api/v1{url}", {"changes": [{"remove": "msa-bar"}]}).status_code == 403
    assert api(analyst).post(f"/api/v1{url}discard/").data["status"] == "discarded"


def test_mistakes_are_shown_where_they_are_and_save_nothing(analyst, page, api):
    whatif, session = editing.clone(analyst, "sp500-esg"), page(analyst)
    url = whatif.get_absolute_url()
    typed = {"save": "", "p.id": "fmc", "p.title": "By score", "p.section": "Ours", "p.by": "fmc, beta"}
    form = session.post(f"{url}add/proportional/", typed).context["form"]
    assert form.field("by").errors == ["No rule before this one gives the measure beta."]
    form = session.post(f"{url}add/proportional/", typed | {"p.by": "fmc"}).context["form"]
    assert "used twice" in form.field("id").errors[0]
    assert "reads the measure fmc" in session.post(f"{url}arrange/", {"remove": "fmc"}, follow=True).text
    for settings, cause in (({"calendar": "XXXX"}, "no calendar 'XXXX'"), ({"id": "x"}, "id is not a setting")):
        refused = api(analyst).patch(f"/api/v1{url}", {"changes": [{"remove": "msa-bar"}], "settings": settings})
        assert refused.status_code == 400 and cause in refused.data["detail"]
    upload = {"importing": "", "import-file": SimpleUploadedFile("mine.yaml", b"id: a\nid: b")}
    assert "mine.yaml, line 2: the key id is repeated" in session.post("/what-ifs/new/", upload).text
    assert WhatIf.objects.get().draft == whatif.draft

    session.post(f"{url}add/proportional/", typed | {"p.id": "by-score", "p.by": "fmc, esg-score"})
    assert drafts.item_of(WhatIf.objects.get().definition, "by-score").by == ("fmc", "esg-score")


def test_a_review_falls_due_a_year_after_the_last(analyst, approver, api, page):
    today = timezone.localdate()

    def record(user, days_ago):
        review = {"methodology": SERIES, "date": today - timedelta(days_ago), "conclusion": "No change."}
        return api(user).post("/api/v1/methodology-reviews/", review)

    assert reviews_due() == []
    assert (record(analyst, 0).status_code, record(approver, -1).status_code) == (403, 400)
    assert record(approver, 370).data["overdue"]
    assert "Overdue" in page(analyst).get("/indices/sp500-esg/methodology/").text
    record(approver, 320)
    (due,) = reviews_due()
    assert (due.methodology, due.overdue) == (SERIES, False) and (due.due - today).days in (45, 46)
    page(approver).post("/methodology-reviews/", {"methodology": SERIES, "day": today, "conclusion": "Sound."})
    assert reviews_due() == [] and "Sound." in page(analyst).get("/methodology-reviews/").text
    assert AuditEvent.objects.filter(action="methodology.reviewed", actor=approver).count() == 3


def test_a_far_date_is_taken_only_once_it_is_confirmed(desk, page, api):
    whatif, session, client = ready(desk), page(desk.analyst), api(desk.analyst)
    url, far = whatif.get_absolute_url(), "2207-04-30"
    typed = {"as": "version", "version-effective": far, "version-summary": "Narrower."}
    assert "years from now" in session.post(f"{url}propose/", typed).text
    asked = {"effective": far, "summary": "Narrower."}
    careful = {"confirm_far_dates": False}
    assert "years from now" in client.post(f"/api/v1{url}propose-version/", asked | careful).text
    edit = {"settings": {"base_date": far}} | careful
    assert "years from now" in client.patch(f"/api/v1{url}", edit, format="json").text
    entry = {"save": "", "p.id": "extra", "p.kind": "Special rebalance", "p.section": "Ours", "p.once": far}
    entry |= {"p.reference.day": "third_friday", "p.reference.months_before": "1"}
    assert "years from now" in session.post(f"{url}add-event/", entry).text
    assert (desk.settled(whatif).status, far in whatif.draft) == ("draft", False)

    assert client.post(f"/api/v1{url}propose-version/", asked).data["effective"] == far
    session.post(f"{url}add-event/", entry | {"p.once-confirmed": far})
    assert str(drafts.item_of(WhatIf.objects.get().definition, "extra").once) == far


def test_pages_use_names_and_the_list_is_searched_by_them(analyst, page):
    session, url = page(analyst), editing.clone(analyst, "sp500-esg", "Mine").get_absolute_url()
    for address in ("/what-ifs/?q=S%26P+500", url, f"{url}settings/", f"{url}history/", f"{url}propose/", f"{url}add/"):
        text = strip_tags(session.get(address).text)
        assert "Mine" in text and not re.search(r"sp500|XNYS|\bpct\b|\w_\w", text), address
