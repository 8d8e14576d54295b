"""Every change to people and tokens, each with its audit event. An actor of None is the operator at the shell."""

from indexapp.accounts.services.lockout import unlock
from indexapp.accounts.services.organisations import save_organisation
from indexapp.accounts.services.passwords import change_password, reset_password
from indexapp.accounts.services.people import (
    add_person,
    deactivate,
    reactivate,
    set_email,
    set_organisation,
    set_roles,
)
from indexapp.accounts.services.tokens import issue_token, revoke_token, revoke_tokens

__all__ = [
    "add_person",
    "change_password",
    "deactivate",
    "issue_token",
    "reactivate",
    "reset_password",
    "revoke_token",
    "revoke_tokens",
    "save_organisation",
    "set_email",
    "set_organisation",
    "set_roles",
    "unlock",
]
