"""Far dates draw a question, and pages give names where the data has ids."""

import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import strip_tags

from indexapp.controversies.cases import record_case
from indexapp.controversies.models import Case, Ruling
from indexapp.rebalances.exception_terms import relaxable
from indexapp.rebalances.models import CommitteeException, Rebalance
from methodologies import event_on, load_definition
from tests.committee import EFFECTIVE

FAR, INDEX, WHY = "2062-05-07", "sp500-esg", {"reason": "Agreed"}


def test_every_form_and_call_questions_a_far_date(desk, page, api):
    rebalance, case = desk.draft(), record_case(desk.analyst, "B", "fraud", "A report")
    new_case = {"company": "C", "category": "fraud", "evidence": "A report", "raised_on": FAR}
    ruling = {"indices": [INDEX], "outcome": "keep", "day": FAR, "date": FAR, **WHY}
    special = {"form": "special", "index": INDEX, "reference_date": "2025-03-31", "effective_date": FAR, **WHY}
    moved = {"kind": "move_date", "subject": "effective_date", "value": FAR, **WHY}
    file = SimpleUploadedFile("cases.csv", f"company_id,category,evidence,date\nC,fraud,A report,{FAR}\n".encode())
    session, client = page(desk.analyst), api(desk.analyst)
    for address, body in (
        ("/controversies/new/", new_case),
        ("/controversies/new/", {"importing": "yes", "file": file}),
        (f"/controversies/{case.pk}/propose/", ruling),
        ("/rebalances/new/", special),
        ("/rebalances/required-removal/", {"index_id": INDEX, "effective_date": FAR}),
        (f"/rebalances/{rebalance.pk}/exceptions/?kind=move_date", moved),
    ):
        assert "years from now" in session.post(address, body).text, address
    for address, body in (
        ("controversies/", new_case),
        (f"controversies/{case.pk}/propose/", ruling),
        ("rebalances/", special),
        (f"rebalances/{rebalance.pk}/exceptions/", moved),
    ):
        assert "years from now" in client.post(f"/api/v1/{address}", body | {"confirm_far_dates": False}).text, address
    assert [each.objects.count() for each in (Case, Rebalance, Ruling, CommitteeException)] == [1, 1, 0, 0]
    assert client.post("/api/v1/controversies/", new_case).status_code == 201


def test_pages_and_refusals_name_the_index_and_its_parent(desk, page):
    address, session = desk.draft().get_absolute_url(), page(desk.analyst)
    case = record_case(desk.analyst, "B", "fraud", "A report").get_absolute_url()
    tabs = ("", "securities/", "exclusions/", "security/?id=A", "security/?id=E", "record/", "exceptions/?kind=relax")
    saturday = {"form": "special", "reference_date": "2025-03-31", "effective_date": "2025-05-03", **WHY}
    pages = [
        *(session.get(address + tab) for tab in tabs),
        session.get(case),
        session.post("/rebalances/new/", saturday),
    ]
    assert "not a business day of" in pages[-1].text
    assert [found for each in pages for found in re.findall(r".{0,40}sp500.{0,20}", strip_tags(each.text))] == []


def test_a_parameter_goes_by_its_name(db):
    definition = load_definition(INDEX)
    assert "target (%): 75" in relaxable(definition, event_on(definition, EFFECTIVE))["selection.target_pct"]
