from datetime import UTC, datetime, timedelta

from django.test import Client
from django.utils import timezone

from indexapp.accounts.models import Organisation, Token
from indexapp.core import audit
from tests.committee import csv_rows

FILES = "/api/v1/files/"


def status_with(secret):
    return Client().get(FILES, headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_person_issues_sees_once_and_revokes_their_own_tokens(client_user, analyst, admin, page):
    own = page(client_user)
    assert own.post("/tokens/", {"label": "For ever", "days": 9999}).context["form"].errors
    first, second = (own.post("/tokens/", {"label": label, "days": 30}) for label in ("<b>Loader", "Spare"))
    secret, token = first.context["secret"], Token.objects.get(label="<b>Loader")
    assert secret in first.text and "no-store" in first["Cache-Control"] and "<b>Loader" not in first.text
    assert secret not in own.get("/tokens/").text + str(list(Token.objects.values()))
    assert round((token.expires_at - timezone.now()) / timedelta(1)) == 30
    assert page(analyst).post(f"/tokens/{token.pk}/revoke/").status_code == 404
    assert token.prefix not in page(analyst).get("/tokens/").text
    assert status_with(secret) == 200
    own.post(f"/tokens/{token.pk}/revoke/")
    assert (status_with(secret), status_with(second.context["secret"])) == (401, 200)
    rows = csv_rows(page(admin).get("/people/tokens/?export=csv").content)
    assert {row["label"]: row["state"] for row in rows} == {"<b>Loader": "revoked", "Spare": "active"}
    page(admin).post(f"/tokens/{Token.objects.get(label='Spare').pk}/revoke/")
    assert status_with(second.context["secret"]) == 401


def test_each_token_has_its_own_allowance_for_each_minute(client_user, api, page, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 2
    busy, other, browser = api(client_user), api(client_user), page(client_user)
    now = datetime(2025, 5, 6, 9, 0, 45, tzinfo=UTC)
    monkeypatch.setattr(timezone, "now", lambda: now)
    answers = [busy.get(FILES) for _ in range(3)]
    assert ([each.status_code for each in answers], answers[-1]["Retry-After"]) == ([200, 200, 429], "15")
    assert {each.get(FILES).status_code for each in (other, browser, browser, browser)} == {200}
    now += timedelta(seconds=15)
    assert busy.get(FILES).status_code == 200
    # As another web process would leave it.
    Token.objects.update(uses_that_minute=2)
    assert busy.get(FILES).status_code == 429


def test_an_admin_keeps_organisations_and_moves_people_between_them(admin, client_user, analyst, page):
    session, add = page(admin), "/people/organisations/add/"
    session.post(add, {"name": "Fund", "indices": ["b3-quality", "b3-ibovespa-vix"]})
    fund = Organisation.objects.get(name="Fund")
    assert "already called Fund" in session.post(add, {"name": "Fund"}).text
    assert session.post(add, {"name": "Other", "indices": ["nothing"]}).context["form"].errors
    session.post(f"/people/{client_user.pk}/", {"roles": ["client"], "organisation": fund.pk, "is_active": "on"})
    client_user.refresh_from_db()
    assert client_user.entitled_indices() == {"b3-quality", "b3-ibovespa-vix"}
    address = f"/people/organisations/{fund.pk}/"
    form = session.get(address).text
    assert 'value="b3-quality" checked' in form and 'value="sp500-esg">' in form
    session.post(address, {"name": "Fund II", "indices": ["b3-quality", "sp500-esg"]})
    assert client_user.entitled_indices() == {"b3-quality", "sp500-esg"}
    *_, renamed, changed = audit.history(fund)
    assert renamed.action == "organisation.renamed"
    assert changed.details == {"granted": ["sp500-esg"], "withdrawn": ["b3-ibovespa-vix"]}
    rows = csv_rows(session.get("/people/organisations/?export=csv&q=fund").content)
    assert [(row["name"], row["members"], row["indices"]) for row in rows] == [("Fund II", "1", "2")]
    assert (
        "not a client" in session.post(f"/people/{analyst.pk}/", {"roles": ["analyst"], "organisation": fund.pk}).text
    )
    for path in (add, address, "/people/organisations/", "/people/tokens/"):
        assert page(analyst).post(path).status_code == 403
