"""Wrong passwords lock a name for a while. A name that nobody has is treated alike, so a lock gives nothing away."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from indexapp.accounts.access import require_admin
from indexapp.accounts.models import SignInFailures, User
from indexapp.core import audit
from indexapp.core.locks import lock_until_commit


def _digest(name: str) -> str:
    # Keyed, because what was typed as a name may be a password.
    return salted_hmac("sign-in", name, algorithm="sha256").hexdigest()


def _period() -> timedelta:
    return timedelta(minutes=settings.LOCKOUT_MINUTES)


def _recent() -> QuerySet[SignInFailures]:
    return SignInFailures.objects.filter(last_at__gt=timezone.now() - _period())


def take_sign_in_turn(name: str) -> None:
    """Attempts at one name go one by one, so that guesses sent together are all counted."""
    lock_until_commit(f"sign-in {_digest(name)}")


def locked_until(name: str) -> datetime | None:
    locked = _recent().filter(digest=_digest(name), count__gte=settings.LOCKOUT_ATTEMPTS).first()
    return locked.last_at + _period() if locked else None


def locked_people() -> list[int]:
    digests = set(_recent().filter(count__gte=settings.LOCKOUT_ATTEMPTS).values_list("digest", flat=True))
    return [pk for pk, name in User.objects.values_list("pk", "username") if _digest(name) in digests]


def count_failure(name: str, address: str | None) -> None:
    """The caller holds the name's lock. An attempt during a lock is audited, but does not lengthen it."""
    # An unknown name is not audited: it may be a password typed into the wrong box.
    person = User.objects.filter(username=name).first()
    if person:
        audit.record(None, "person.sign_in_failed", person, f"Refused a sign-in as {person}.", address=address)
    if locked_until(name):
        return
    earlier = _recent().filter(digest=_digest(name)).first()
    count = earlier.count + 1 if earlier else 1
    SignInFailures(digest=_digest(name), count=count, last_at=timezone.now()).save()
    stale = SignInFailures.objects.filter(last_at__lte=timezone.now() - _period())
    SignInFailures.objects.filter(pk__in=stale.select_for_update(skip_locked=True)).delete()
    if person and count >= settings.LOCKOUT_ATTEMPTS:
        summary = f"Locked {person} out for {settings.LOCKOUT_MINUTES} minutes after {count} failed sign-ins."
        audit.record(None, "person.locked_out", person, summary, address=address)


def forget_failures(name: str) -> None:
    SignInFailures.objects.filter(digest=_digest(name)).delete()


@transaction.atomic
def unlock(actor: User | None, person: User) -> bool:
    """Whether the person was locked out."""
    require_admin(actor, "unlock a person")
    was_locked = locked_until(person.username) is not None
    forget_failures(person.username)
    if was_locked:
        audit.record(actor, "person.unlocked", person, f"Unlocked {person}.")
    return was_locked
