from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from rest_framework.decorators import api_view
from rest_framework.response import Response
from rest_framework.test import APIRequestFactory

from indexapp.accounts import services
from indexapp.accounts.models import Token
from indexapp.core.errors import NotAllowed
from indexapp.core.models import AuditEvent


@api_view()
def whoami(request):
    return Response(request.user.username)


def ask(token=None):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return whoami(APIRequestFactory().get("/", headers=headers))


def test_the_commands_last_line_is_a_token_that_is_stored_nowhere(analyst, capsys):
    call_command("token", "analyst")
    token = capsys.readouterr().out.splitlines()[-1]
    assert ask(token).data == "analyst"
    assert token not in str([*Token.objects.values(), *AuditEvent.objects.values()])


@pytest.mark.parametrize("token", [None, "idx_mistyped", "ünïcode"])
def test_no_valid_token_gives_401(db, token):
    assert ask(token).status_code == 401


@pytest.mark.parametrize(("minutes", "status"), [(1, 200), (-1, 401)])
def test_a_token_works_until_it_expires(analyst, minutes, status):
    token = services.issue_token(None, analyst, expires_at=timezone.now() + timedelta(minutes=minutes))
    assert ask(token).status_code == status


def test_a_revoked_token_stops_working(analyst):
    token = services.issue_token(None, analyst)
    call_command("token", "analyst", "--revoke")
    assert ask(token).status_code == 401


def test_reactivating_a_person_does_not_revive_their_tokens(analyst):
    token = services.issue_token(None, analyst)
    services.deactivate(None, analyst)
    services.reactivate(None, analyst)
    assert ask(token).status_code == 401


def test_an_analyst_cannot_issue_an_approvers_token(analyst, approver):
    with pytest.raises(NotAllowed, match="You need the admin role to issue a token for someone else"):
        services.issue_token(analyst, approver)


def test_the_command_names_an_unknown_person(db):
    with pytest.raises(CommandError, match="Nobody is called 'nobody'"):
        call_command("token", "nobody")
