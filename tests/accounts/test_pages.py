import pytest
from django.urls import reverse

from indexapp.accounts import services
from indexapp.accounts.models import User
from indexapp.core import audit
from tests.conftest import PASSWORD


def sign_in(client, name, password):
    return client.post(reverse("login"), {"username": name, "password": password})


def test_a_page_needs_a_login(db, client):
    assert client.get(reverse("people")).url == "/login/?next=/people/"


def test_sign_ins_are_audited(analyst, client):
    assert sign_in(client, "analyst", "mistyped").status_code == 200
    assert sign_in(client, "analyst", PASSWORD).url == "/"
    assert [event.action for event in audit.history(analyst)] == ["person.sign_in_failed", "person.signed_in"]


def test_a_one_time_password_must_be_replaced_first(db, client):
    def change_to(new):
        fields = {"old_password": password, "new_password1": new, "new_password2": new}
        return client.post(reverse("password-change"), fields)

    _, password = services.add_person(None, "newcomer", ["admin"])
    sign_in(client, "newcomer", password)
    assert change_to(password).context["form"].errors
    assert client.get(reverse("people")).url == reverse("password-change")
    change_to("a phrase of my own choosing")
    assert client.get(reverse("people")).status_code == 200


@pytest.mark.parametrize("role", ["analyst", "approver", "auditor", "client"])
def test_only_an_admin_manages_people(make_user, client, role):
    person = make_user("someone", role)
    client.force_login(person)
    for name, args in [("people", []), ("person-add", []), ("person-edit", [person.pk]), ("person-reset", [person.pk])]:
        assert client.post(reverse(name, args=args)).status_code == 403


def test_an_admin_adds_a_client_and_sees_the_password_once(admin, client):
    client.force_login(admin)
    response = client.post(reverse("person-add"), {"username": "fund", "roles": ["client"], "indices": ["sp500-esg"]})
    person = User.objects.get(username="fund")
    assert person.check_password(response.context["password"])
    assert "no-store" in response["Cache-Control"]
    assert person.entitled_indices() == {"sp500-esg"}


def test_an_admin_edits_a_person(admin, client_user, client):
    client.force_login(admin)
    client.post(
        reverse("person-edit", args=[client_user.pk]), {"roles": ["client", "auditor"], "email": "a@fund.example"}
    )
    client_user.refresh_from_db()
    assert (client_user.roles, client_user.is_active) == (["auditor", "client"], False)
    assert (client_user.entitled_indices(), client_user.email) == (set(), "a@fund.example")


def test_a_refused_edit_says_why_and_saves_no_part(admin, client):
    client.force_login(admin)
    response = client.post(reverse("person-edit", args=[admin.pk]), {"roles": ["admin", "auditor"]})
    assert "last admin" in response.context["form"].non_field_errors()[0]
    admin.refresh_from_db()
    assert (admin.roles, admin.is_active) == (["admin"], True)


def test_a_reset_ends_the_persons_sessions_but_not_the_admins(admin, make_user, client):
    other, elsewhere = make_user("other", "admin"), type(client)()
    client.force_login(admin)
    elsewhere.force_login(other)
    client.post(reverse("person-reset", args=[other.pk]))
    assert elsewhere.get(reverse("people")).url.startswith("/login/")
    assert client.get(reverse("people")).status_code == 200
