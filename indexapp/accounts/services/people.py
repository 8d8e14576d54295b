from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import F

from indexapp.accounts.access import require_admin
from indexapp.accounts.models import Organisation, Role, User
from indexapp.accounts.services.organisations import entitle, hold
from indexapp.accounts.services.passwords import generate_password
from indexapp.accounts.services.tokens import revoke_tokens
from indexapp.core import audit
from indexapp.core.errors import InvalidInput, Refused


@transaction.atomic
def add_person(
    actor: User | None,
    name: str,
    roles: Collection[str],
    *,
    indices: Collection[str] = (),
    organisation: str = "",
    email: str = "",
    must_change_password: bool = True,
) -> tuple[User, str]:
    """Return the new person and their generated password.

    A client joins the named organisation, which is made if it is new, or else gets one of their own.
    `indices` are added to that organisation's entitlements.
    """
    require_admin(actor, "manage people")
    person = User(
        username=User.normalize_username(name), roles=_checked(roles), must_change_password=must_change_password
    )
    password = generate_password()
    person.set_password(password)
    try:
        person.clean_fields()
        if organisation:
            _require_client(person)
            Organisation(name=organisation).clean_fields()
            person.organisation = Organisation.objects.get_or_create(name=organisation)[0]
        person.save()
    except ValidationError as error:
        raise InvalidInput(f"That name cannot be used. {' '.join(error.messages)}") from error
    except IntegrityError as error:
        raise InvalidInput(f"The name {name!r} is taken.") from error
    summary = f"Added {person} as {' and '.join(person.roles)}."
    audit.record(actor, "person.added", person, summary, roles=person.roles, organisation=organisation)
    if person.is_client and not organisation:
        _own_organisation(person)
    set_email(actor, person, email)
    if person.organisation:
        hold(person.organisation)
    set_entitlements(actor, person, person.entitled_indices() | set(indices))
    return person, password


@transaction.atomic
def set_roles(actor: User | None, person: User, roles: Collection[str]) -> None:
    require_admin(actor, "manage people")
    before, after = person.roles, _checked(roles)
    if after == before:
        return
    if Role.ADMIN not in after:
        _keep_an_admin(person)
    person.roles = after
    person.save(update_fields=["roles"])
    summary = f"Made {person} {' and '.join(after)}."
    audit.record(actor, "person.roles_changed", person, summary, before=before, after=after)


@transaction.atomic
def set_entitlements(actor: User | None, person: User, indices: Collection[str]) -> None:
    """Replace the entitlements of the person's organisation, for everyone in it."""
    require_admin(actor, "manage people")
    if set(indices) != (person.organisation.index_ids() if person.organisation else set()):
        _require_client(person)
        entitle(actor, person.organisation or _own_organisation(person), indices)


@transaction.atomic
def set_organisation(actor: User | None, person: User, organisation: Organisation | None) -> None:
    """With none, a client has no indices."""
    require_admin(actor, "manage people")
    if organisation == person.organisation:
        return
    if organisation:
        _require_client(person)
    before, person.organisation = person.organisation, organisation
    person.save(update_fields=["organisation"])
    summary = f"Moved {person} from {before or 'no organisation'} to {organisation or 'no organisation'}."
    audit.record(actor, "person.moved", person, summary)


@transaction.atomic
def set_email(actor: User | None, person: User, email: str) -> None:
    """An empty address stops the person's e-mail."""
    require_admin(actor, "manage people")
    if email == person.email:
        return
    try:
        User._meta.get_field("email").clean(email, person)
    except ValidationError as error:
        raise InvalidInput(f"{email!r} is not an e-mail address.") from error
    before, person.email = person.email, email
    person.save(update_fields=["email"])
    summary = f"Changed the e-mail address of {person}."
    audit.record(actor, "person.email_changed", person, summary, before=before, after=email)


@transaction.atomic
def deactivate(actor: User | None, person: User) -> None:
    """End the person's access and revoke their tokens."""
    require_admin(actor, "manage people")
    if person.is_active:
        _keep_an_admin(person)
        revoke_tokens(actor, person)
        person.is_active = False
        person.save(update_fields=["is_active"])
        audit.record(actor, "person.deactivated", person, f"Deactivated {person}.")


@transaction.atomic
def reactivate(actor: User | None, person: User) -> None:
    """Let the person sign in again. No session or token from before comes back."""
    require_admin(actor, "manage people")
    if not person.is_active:
        # One may have been issued just as they were deactivated.
        revoke_tokens(actor, person)
        User.objects.filter(pk=person.pk).update(is_active=True, reactivations=F("reactivations") + 1)
        person.refresh_from_db(fields=["is_active", "reactivations"])
        audit.record(actor, "person.reactivated", person, f"Reactivated {person}.")


def _require_client(person: User) -> None:
    if not person.is_client:
        raise InvalidInput(f"Only a client has an organisation and indices, and {person} is not a client.")


def _checked(roles: Collection[str]) -> list[str]:
    if not roles or not set(roles) <= set(Role.values):
        raise InvalidInput(f"Give one or more of the roles {', '.join(Role.values)}.")
    return [role for role in Role.values if role in roles]


def _keep_an_admin(leaving: User) -> None:
    # Locked, so that two admins cannot remove each other at the same moment.
    admins = User.objects.filter(is_active=True, roles__contains=[Role.ADMIN]).order_by("pk")
    if list(admins.select_for_update(no_key=True)) == [leaving]:
        raise Refused(f"{leaving} is the last admin. Make someone else an admin first.")


def _own_organisation(person: User) -> Organisation:
    organisation, is_new = Organisation.objects.get_or_create(name=person.username)
    if not is_new:
        raise InvalidInput(f"An organisation is already called {person}. Name it to join it, or choose another name.")
    person.organisation = organisation
    person.save(update_fields=["organisation"])
    return organisation
