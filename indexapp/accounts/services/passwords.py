from django.db import transaction
from django.utils.crypto import get_random_string

from indexapp.accounts.access import require_admin
from indexapp.accounts.models import User
from indexapp.accounts.services.lockout import unlock
from indexapp.core import audit

UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


def generate_password() -> str:
    """Four groups of five characters: 99 bits, and easy to read out."""
    return "-".join(get_random_string(5, UNMISTAKABLE) for _ in range(4))


@transaction.atomic
def reset_password(actor: User | None, person: User) -> str:
    """Return a new one-time password. The person's browser sessions and any lockout end; their tokens still work."""
    require_admin(actor, "reset a password")
    password = generate_password()
    _store(person, password, one_time=True)
    audit.record(actor, "person.password_reset", person, f"Reset the password of {person}.")
    unlock(actor, person)
    return password


@transaction.atomic
def change_password(person: User, password: str) -> None:
    _store(person, password, one_time=False)
    audit.record(person, "person.password_changed", person, "Changed their password.")


def _store(person: User, password: str, *, one_time: bool) -> None:
    person.set_password(password)
    person.must_change_password = one_time
    person.save(update_fields=["password", "must_change_password"])
