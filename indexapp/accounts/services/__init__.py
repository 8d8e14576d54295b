"""Every change to people and tokens, each with its audit event. An actor of None is the operator at the shell."""

from indexapp.accounts.services.passwords import change_password, reset_password
from indexapp.accounts.services.people import add_person, deactivate, reactivate, set_entitlements, set_roles
from indexapp.accounts.services.tokens import issue_token, revoke_tokens

__all__ = [
    "add_person",
    "change_password",
    "deactivate",
    "issue_token",
    "reactivate",
    "reset_password",
    "revoke_tokens",
    "set_entitlements",
    "set_roles",
]
