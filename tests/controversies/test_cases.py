import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from indexapp.controversies.cases import import_cases, record_case
from indexapp.controversies.impact import impacts
from indexapp.controversies.models import Case
from indexapp.core.errors import InvalidInput, NotAllowed
from methodologies import DataError

HEADER = "company_id,category,evidence,date\n"


def test_a_company_is_found_by_id_ticker_or_name(desk):
    assert {record_case(desk.analyst, text, "fraud", "Seen").company_id for text in ("B", "b", "b inc.")} == {"B"}
    with pytest.raises(InvalidInput, match="No company"):
        record_case(desk.analyst, "Z", "fraud", "Seen")
    with pytest.raises(NotAllowed):
        record_case(desk.approver, "B", "fraud", "Seen")


def test_a_file_is_imported_once(desk, page):
    content = f'{HEADER}A,Human rights,"One, two",2025-05-02\nB,fraud,Three,\n'.encode()
    for expected in ("Imported 2 cases; 0", "Imported 0 cases; 2"):
        sent = {"importing": "yes", "file": SimpleUploadedFile("cases.csv", content)}
        assert expected in page(desk.analyst).post("/controversies/new/", sent, follow=True).text
    assert str(Case.objects.get(category="human_rights", evidence="One, two").raised_on) == "2025-05-02"


@pytest.mark.parametrize(("row", "cause"), [("Z,fraud,x,", "row 3: No company"), ("B,rudeness,x,", "row 3: category")])
def test_a_bad_row_is_named_and_nothing_is_recorded(desk, row, cause):
    with pytest.raises((InvalidInput, DataError), match=f"cases.csv, {cause}"):
        import_cases(desk.analyst, "cases.csv", f"{HEADER}A,fraud,x,\n{row}\n".encode())
    assert not Case.objects.exists()


def test_the_effect_of_removal_is_worked_out_for_each_place_that_holds_it(live):
    (held,) = impacts("B")
    assert (held.index_id, held.pending_on, held.count) == ("sp500-esg", None, (5, 4))
    assert (held.weight, *held.largest, *held.sector) == pytest.approx((0.22, 0.4, 40 / 78, 0.77, 55 / 78))
    assert held.score == pytest.approx((72.7, (7270 - 22 * 80) / 78))
    assert impacts("E") == []
