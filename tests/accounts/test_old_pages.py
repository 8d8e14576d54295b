"""Forms and sessions from before something changed."""

import pytest

from indexapp.accounts import services
from indexapp.accounts.models import Organisation, User
from indexapp.accounts.services.tokens import find_token
from tests.conftest import PASSWORD
from tests.core.forms import browser_of, hidden, opened, said


def shown(response):
    """What the form on this answer would send, untouched."""
    form = response.context["form"]
    return hidden(response) | {field.name: field.value() for field in form if field.value()}


def test_a_stale_person_form_restores_nothing_and_keeps_what_was_typed(admin, make_user):
    person, other = make_user("fund", "auditor", "client", indices=["sp500-esg"]), make_user("other", "admin")
    tab, address = browser_of(admin), f"/people/{person.pk}/"
    form = shown(tab.get(address)) | {"email": "ops@fund.example", "roles": ["analyst", "auditor", "client"]}
    services.set_organisation(other, person, None)
    services.set_roles(other, person, ["client"])
    services.deactivate(other, person)

    def stored():
        return User.objects.values_list("roles", "organisation", "is_active", "email").get(pk=person.pk)

    refused = tab.post(address, form)
    assert stored() == (["client"], None, False, "")
    assert (
        "Roles: Auditor removed. Organisation was “fund” and is now empty. Active was “yes” and is now “no”. "
        "The last change was by other, at"
    ) in refused.text
    tab.post(address, shown(refused))
    assert stored() == (["analyst", "client"], None, False, "ops@fund.example")


def test_a_stale_form_is_still_stale_after_an_error_of_its_own(admin, analyst):
    tab, address = browser_of(admin), f"/people/{analyst.pk}/"
    form = shown(tab.get(address))
    services.deactivate(None, analyst)
    mistyped = tab.post(address, form | {"email": "nonsense"})
    assert "has changed since" in tab.post(address, shown(mistyped) | {"email": ""}).text
    assert not User.objects.get(pk=analyst.pk).is_active


def test_signing_in_does_not_make_a_persons_form_stale(admin, analyst):
    tab, address = browser_of(admin), f"/people/{analyst.pk}/"
    form = shown(tab.get(address))
    browser_of(analyst)
    assert tab.post(address, form).status_code == 302


def test_a_stale_organisation_form_restores_no_entitlement(admin):
    fund = services.save_organisation(None, None, "Fund", ["sp500-growth-esg", "sp500-esg"])
    tab, address = browser_of(admin), f"/people/organisations/{fund.pk}/"
    form = shown(tab.get(address)) | {"name": "Fund plc"}
    services.save_organisation(None, fund, "Fund", ["sp500-growth-esg", "b3-ibovespa-vix"])
    refused = tab.post(address, form)
    assert "added; S&amp;P 500 ESG Index removed." in refused.text
    assert (Organisation.objects.get().name, fund.index_ids()) == ("Fund", {"sp500-growth-esg", "b3-ibovespa-vix"})
    tab.post(address, shown(refused))
    assert (Organisation.objects.get().name, fund.index_ids()) == ("Fund plc", {"sp500-growth-esg", "b3-ibovespa-vix"})


def test_a_form_whose_version_cannot_be_read_comes_back_as_things_stand(admin):
    fund = services.save_organisation(None, None, "Fund", [])
    tab, address = browser_of(admin), f"/people/organisations/{fund.pk}/"
    refused = tab.post(address, opened(tab, address, name="Fund", indices=["sp500-growth-esg"], opened_version="?"))
    assert "indices" not in shown(refused) and not fund.index_ids()


def test_reactivating_revives_no_session_and_no_token(analyst):
    for _ in range(2):
        tab, old_copy = browser_of(analyst), User.objects.get(pk=analyst.pk)
        assert tab.get("/tokens/").status_code == 200
        tokens = [services.issue_token(None, analyst)]
        services.deactivate(None, analyst)
        tokens.append(services.issue_token(old_copy, old_copy))
        services.reactivate(None, analyst)
        assert tab.get("/tokens/").url.startswith("/login/")
        assert [find_token(each) for each in tokens] == [None, None]


def test_a_withdrawn_role_leaves_open_sessions_and_tokens_at_once(api, analyst):
    tab, program = browser_of(analyst), api(analyst)
    assert (tab.get("/what-ifs/").status_code, program.get("/api/v1/audit/").status_code) == (200, 200)
    services.set_roles(None, analyst, ["client"])
    assert (tab.get("/what-ifs/").status_code, program.get("/api/v1/audit/").status_code) == (403, 403)


def test_a_reset_says_which_tokens_outlive_it(admin, analyst, page):
    services.issue_token(None, analyst)
    assert "analyst has 1 API token, which still works." in page(admin).post(f"/people/{analyst.pk}/reset/").text


@pytest.mark.parametrize(
    ("referrer", "landing"), [("http://testserver/people/?q=a", "/people/?q=a"), ("http://other.example/people/", "/")]
)
def test_a_button_pressed_after_the_session_ended_leads_back_to_its_page(admin, referrer, landing):
    tab = browser_of(admin)
    form = opened(tab, "/people/")
    tab.session.flush()
    sign_in = tab.post(f"/people/{admin.pk}/reset/", form, headers={"Referer": referrer}).url
    assert "nothing was done" in tab.get(sign_in).text
    assert tab.post(sign_in, opened(tab, sign_in, username="admin", password=PASSWORD)).url == landing
    assert "was not done" in said(tab.get("/people/"))[0]


@pytest.mark.parametrize(
    ("name", "sentence"), [("admin", "already signed in as admin"), ("analyst", "still signed in")]
)
def test_a_second_sign_in_tab_goes_on_as_the_person_who_is_signed_in(admin, analyst, name, sentence):
    tab = browser_of()
    second = opened(tab, "/login/?next=/people/", username=name, password=PASSWORD)
    tab.post("/login/", opened(tab, "/login/", username="admin", password=PASSWORD))
    landed = tab.post("/login/", second, follow=True)
    assert (landed.redirect_chain[-1][0], landed.context["user"]) == ("/people/", admin)
    assert sentence in said(landed)[0]


def test_an_outdated_sign_in_page_signs_nobody_in_and_offers_a_fresh_one(admin):
    tab, login = browser_of(), {"username": "admin", "password": PASSWORD}
    refused = tab.post("/login/", login | {"next": "/people/"})
    assert (refused.status_code, "You are not signed in" in refused.text) == (403, True)
    assert tab.post("/login/", hidden(refused) | login).url == "/people/"


def test_a_failed_csrf_check_and_a_wrong_method_have_our_own_pages(admin):
    tab, address = browser_of(admin), f"/people/{admin.pk}/reset/"
    old, wrong = tab.post(address, headers={"Referer": "http://testserver/people/"}), tab.get(address)
    assert (old.status_code, wrong.status_code, wrong["Allow"]) == (403, 405, "POST")
    assert all("<h1>Nothing was done</h1>" in each.text for each in (old, wrong))
    assert 'href="/people/">Open the page again' in old.text
    assert f'href="/people/{admin.pk}/">Open the page again' in wrong.text
