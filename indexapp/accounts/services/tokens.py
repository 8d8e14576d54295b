import hashlib
import secrets
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, Token, User
from indexapp.core import audit
from indexapp.core.errors import Refused


@transaction.atomic
def issue_token(actor: User | None, person: User, *, expires_at: datetime | None = None, label: str = "") -> str:
    """Return a new token. It cannot be shown again. With no `expires_at` it lasts until revoked."""
    if actor and actor != person:
        require_role(actor, Role.ADMIN, action="issue a token for someone else")
    if not person.is_active:
        raise Refused(f"{person} is deactivated, so cannot have a token.")
    secret = f"idx_{secrets.token_hex(32)}"
    token = Token.objects.create(
        user=person, digest=_digest(secret), prefix=secret[:12], expires_at=expires_at, label=label
    )
    audit.record(actor, "token.issued", person, f"Issued the API token {token} to {person}.", expires_at=expires_at)
    return secret


@transaction.atomic
def revoke_tokens(actor: User | None, person: User) -> int:
    """Revoke all the person's tokens, and return how many there were."""
    if actor and actor != person:
        require_role(actor, Role.ADMIN, action="revoke someone else's tokens")
    count = person.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    if count:
        audit.record(actor, "token.revoked", person, f"Revoked the API tokens of {person}.", count=count)
    return count


@transaction.atomic
def revoke_token(actor: User, token: Token) -> None:
    if actor != token.user:
        require_role(actor, Role.ADMIN, action="revoke someone else's token")
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record(actor, "token.revoked", token.user, f"Revoked the API token {token} of {token.user}.", count=1)


def find_token(secret: str) -> Token | None:
    """The token, unless it is unknown, revoked or expired, or its holder is deactivated."""
    # Every API request pays for this, and building conditions costs the ORM more than checking them here.
    try:
        token = Token.objects.select_related("user").get(digest=_digest(secret))
    except Token.DoesNotExist:
        return None
    expired = token.expires_at is not None and token.expires_at <= timezone.now()
    return None if expired or token.revoked_at or not token.user.is_active else token


def _digest(secret: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
