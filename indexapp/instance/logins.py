"""The logins that a new instance gets, one for each role."""

from django.db import transaction

from indexapp.accounts.catalogue import entitleable_ids
from indexapp.accounts.models import Role, User
from indexapp.accounts.services import add_person
from indexapp.core import audit
from indexapp.core.models import AuditEvent
from indexapp.instance.home import Home, write_private

CREATED = "instance.logins_created"
NEVER_SHOWN = "logins-never-shown"


@transaction.atomic
def create_logins(home: Home) -> None:
    """Only once for a database. A name that `adduser` has taken already is left as it is."""
    if AuditEvent.objects.filter(action=CREATED).exists():
        return
    lines = []
    for role in Role.values:
        if not User.objects.filter(username__iexact=role).exists():
            indices = entitleable_ids() if role == Role.CLIENT else []
            _, password = add_person(None, role, [role], indices=indices, must_change_password=False)
            lines.append(f"{role:<10}{password}\n")
    audit.record(None, CREATED, None, "Created the first logins.")
    # Before the commit, so that no login exists whose password was lost.
    write_private(home.logins, "".join(lines))
    (home.path / NEVER_SHOWN).touch()


def announce(home: Home, address: str) -> None:
    """Print the address, with the passwords the first time and their file after that."""
    lines = ["", f"Index Desk is running at {address}", ""]
    never_shown = home.path / NEVER_SHOWN
    if home.logins.exists():
        if never_shown.exists():
            lines += [f"  {'Login':<10}Password", *(f"  {line}" for line in home.logins.read_text().splitlines()), ""]
        lines.append(f"The first logins and passwords are in {home.logins}")
    print(*lines, "Press Ctrl-C to stop.", sep="\n", flush=True)
    never_shown.unlink(missing_ok=True)
