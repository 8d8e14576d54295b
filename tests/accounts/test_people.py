import pytest
from django.core.management import CommandError, call_command

from indexapp.accounts import services
from indexapp.accounts.access import require_role
from indexapp.accounts.models import Organisation, User
from indexapp.core import audit
from indexapp.core.errors import NotAllowed, Refused


def test_adduser_prints_a_one_time_password_last(db, capsys):
    call_command("adduser", "fund", "--role", "client", "--role", "auditor", "--index", "sp500-esg")
    person = User.objects.get()
    assert person.check_password(capsys.readouterr().out.splitlines()[-1])
    assert person.must_change_password
    assert (person.roles, person.organisation.name) == (["auditor", "client"], "fund")
    assert person.entitled_indices() == {"sp500-esg"}
    assert [event.action for event in audit.history(person)] == ["person.added"]


def test_a_client_with_no_indices_gets_an_organisation_too(db):
    call_command("adduser", "fund", "--role", "client")
    assert str(User.objects.get().organisation) == "fund"


def test_colleagues_share_their_organisations_entitlements(db):
    call_command("adduser", "one", "--role", "client", "--organisation", "Fund", "--index", "sp500-esg")
    call_command("adduser", "two", "--role", "client", "--organisation", "Fund")
    assert User.objects.get(username="two").entitled_indices() == {"sp500-esg"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fund", "--role", "client", "--index", "sp5000"], "Unknown index: sp5000"),
        (["fund", "--role", "analyst", "--index", "sp500-esg"], "fund is not a client"),
        (["Analyst", "--role", "approver"], "'Analyst' is taken"),
        (["two words", "--role", "approver"], "That name cannot be used"),
        (["firm", "--role", "client", "--index", "sp500-esg"], "An organisation is already called firm"),
    ],
)
def test_a_mistake_in_adduser_changes_nothing(analyst, arguments, message):
    Organisation.objects.create(name="firm")
    with pytest.raises(CommandError, match=message) as refusal:
        call_command("adduser", *arguments)
    assert refusal.value.returncode == 2
    assert (User.objects.count(), Organisation.objects.count()) == (1, 1)


def test_a_refusal_says_which_role_is_needed(analyst):
    with pytest.raises(NotAllowed, match="You need the approver role to approve a rebalance; your role is analyst"):
        require_role(analyst, "approver", action="approve a rebalance")


def test_an_admin_sees_no_index_data(admin):
    assert not admin.is_committee
    assert admin.entitled_indices() == set()


def test_entitlements_end_with_the_client_role(admin, client_user):
    services.set_roles(admin, client_user, ["admin"])
    assert client_user.entitled_indices() == set()
    assert audit.history(client_user).get().details == {"before": ["client"], "after": ["admin"]}


def test_only_an_admin_changes_roles(analyst):
    with pytest.raises(NotAllowed):
        services.set_roles(analyst, analyst, ["approver"])


@pytest.mark.parametrize(
    "remove", [services.deactivate, lambda actor, person: services.set_roles(actor, person, ["auditor"])]
)
def test_the_last_admin_stays(admin, make_user, remove):
    remove(admin, make_user("second-admin", "admin"))
    with pytest.raises(Refused, match="admin is the last admin"):
        remove(admin, admin)


def test_resetpassword_replaces_the_password(admin, capsys):
    call_command("resetpassword", "admin")
    admin.refresh_from_db()
    assert admin.check_password(capsys.readouterr().out.splitlines()[-1])
    assert admin.must_change_password
