from datetime import date

import pytest

from indexapp.closes.models import Correction
from indexapp.controversies.cases import record_case
from indexapp.controversies.models import Case
from indexapp.corrections.models import CorrectionCase
from indexapp.distribution.announcements import announce, write
from indexapp.marketdata.models import Import
from indexapp.rebalances.models import Rebalance
from indexapp.rebalances.services import preparing
from indexapp.whatifs.services.editing import clone
from tests.closes.market import prices


@pytest.fixture
def found(page):
    def search(user, text, group=None):
        groups = page(user).get("/search/", {"q": text}).context["groups"]
        addresses = {title: [address for _, _, address in hits] for title, hits, _ in groups}
        return addresses.get(group, []) if group else addresses

    return search


def test_every_name_that_a_page_shows_finds_its_thing_in_any_order(desk, found):
    user, rebalance, record = desk.analyst, desk.draft(), Import.objects.get()
    special = preparing.prepare_special(user, "sp500-esg", date(2025, 5, 30), date(2025, 6, 6), "A merger")
    case, whatif = record_case(user, "B", "labour", "A strike"), clone(user, "sp500-esg", "Coal (50%), “strict”")
    draft = write(user, ["sp500-esg"], "Consultation: Société\u2019s rules", "Words")
    for group, address, names in (
        ("Rebalances", rebalance.get_absolute_url(), [str(rebalance), "S&P 500 ESG Index: reconstitution."]),
        ("Rebalances", special.get_absolute_url(), ["special rebalance", str(special), "2025\u201106\u201106"]),
        ("Controversies", case.get_absolute_url(), [f"Case {case.pk}", str(case), "B Inc.: labour disputes"]),
        ("What-ifs", whatif.get_absolute_url(), [f"What-if {whatif.pk}", whatif.title]),
        ("Imports", f"/data/imports/{record.pk}/", [f"Import {record.pk}: test files"]),
        ("Announcement drafts", draft.get_absolute_url(), [draft.title, "SOCIÉTÉ's"]),
    ):
        for name in names:
            for text in (name, " ".join(reversed(name.split()))):
                assert found(user, text, group) == [address], text
    assert found(user, f"Rebalance No. {special.pk}", "Rebalances")[0] == special.get_absolute_url()
    assert found(user, "“S&P 500 ESG Index”,", "Indices")[0] == "/indices/sp500-esg/"
    assert found(user, "B Inc.", "Securities")[0].endswith("?id=B")


def test_a_number_finds_its_own_record_first_however_many_mention_it(desk, found):
    about = {"company_id": "B", "company_name": "B Inc.", "category": "fraud", "raised_on": date(2025, 1, 2)}
    Case.objects.bulk_create(
        Case(pk=pk, evidence="2 fines" if pk > 12 else "In 2022", recorded_by=desk.analyst, **about)
        for pk in range(1, 40)
    )
    cases = found(desk.analyst, "Case 2", "Controversies")
    assert cases[0] == Case(pk=2).get_absolute_url() and Case(pk=12).get_absolute_url() not in cases


def test_each_person_finds_only_what_they_may_open(desk, found, page, client_user, admin):
    name = str(desk.published())
    announce("canada-esg", "A secret of Canada", "Words")
    write(desk.analyst, ["sp500-esg"], "A secret draft", "Words")
    (address,) = found(client_user, name)["Announcements"]
    assert page(client_user).get(address).context["table"].count == 1
    assert list(found(client_user, name)) == ["Announcements"]
    assert set(found(desk.analyst, "secret")) == {"Announcements", "Announcement drafts"}
    assert found(client_user, "secret") == found(admin, "secret") == found(admin, name) == {}
    assert list(found(admin, "approver")) == ["People"] and found(desk.analyst, "approver") == {}


@pytest.mark.parametrize("text", ["(", "[zz-", "\\", ".*", "%", "_", "²", "9" * 40, "z\0z", "x-" * 900])
def test_nothing_typed_is_read_as_a_pattern(desk, found, text):
    assert found(desk.analyst, text) == {}


def test_a_removal_is_named_as_on_its_page_and_found_by_its_company(desk, page):
    first = desk.draft()
    Rebalance.objects.update(kind="removal", company_names="Acme, Inc.", corrects=first)
    first.refresh_from_db()
    for text in (str(first), "acme"):
        groups = {title: hits for title, hits, _ in page(desk.analyst).get("/search/", {"q": text}).context["groups"]}
        assert [name for name, _, _ in groups["Rebalances"]] == [str(first)]


def test_a_correction_is_found_by_its_number_and_its_index(live, found, page):
    CorrectionCase.objects.create(key="another", causes=[])
    live.add(prices=prices("2025-05-02", A=11))
    part = Correction.objects.get()
    for text in (str(part), str(part.case), "correction 500 ESG"):
        assert found(live.analyst, text, "Corrections")[0] == part.case.get_absolute_url()
    assert page(live.analyst).get("/audit/?q=correction").status_code == 200
