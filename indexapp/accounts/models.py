from typing import Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.crypto import salted_hmac


class Role(models.TextChoices):
    ANALYST = "analyst"
    APPROVER = "approver"
    AUDITOR = "auditor"
    CLIENT = "client"
    ADMIN = "admin"


class Organisation(models.Model):
    """A client firm. Its people share its entitlements."""

    name = models.CharField(max_length=150, unique=True)

    def __str__(self) -> str:
        return self.name

    def index_ids(self) -> set[str]:
        return set(self.entitlements.values_list("index_id", flat=True))


class Entitlement(models.Model):
    """Lets an organisation read what is published for one index."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="entitlements")
    index_id = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["organisation", "index_id"], name="one_entitlement")]

    def __str__(self) -> str:
        return f"{self.organisation}: {self.index_id}"


class User(AbstractBaseUser):
    """A person. Never deleted, only deactivated, because the audit log names them."""

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    email = models.EmailField(blank=True, help_text="Where a client is sent announcements.")
    roles = ArrayField(models.TextField(choices=Role), default=list)
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="people")
    is_active = models.BooleanField(default=True)
    must_change_password = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    reactivations = models.PositiveIntegerField(default=0, db_default=0)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"

    class Meta:
        constraints = [models.UniqueConstraint(Lower("username"), name="one_username_in_any_case")]

    @property
    def credential(self) -> str:
        """What sessions and secret addresses are derived from. A new password or a reactivation changes it."""
        return f"{self.password} {self.reactivations}" if self.reactivations else self.password

    def get_session_auth_hash(self) -> str:
        if not self.reactivations:
            return super().get_session_auth_hash()
        return salted_hmac("session", self.credential, algorithm="sha256").hexdigest()

    def has_role(self, *roles: str) -> bool:
        """Whether this person holds any of the roles."""
        return any(role in self.roles for role in roles)

    @property
    def is_analyst(self) -> bool:
        return self.has_role(Role.ANALYST)

    @property
    def is_approver(self) -> bool:
        return self.has_role(Role.APPROVER)

    @property
    def is_auditor(self) -> bool:
        return self.has_role(Role.AUDITOR)

    @property
    def is_client(self) -> bool:
        return self.has_role(Role.CLIENT)

    @property
    def is_admin(self) -> bool:
        return self.has_role(Role.ADMIN)

    @property
    def is_committee(self) -> bool:
        """Whether this person sees unpublished work."""
        return self.has_role(Role.ANALYST, Role.APPROVER, Role.AUDITOR)

    def entitled_indices(self) -> set[str]:
        """The ids of the indices this person reads as a client. Empty without that role."""
        if not self.is_client or self.organisation_id is None:
            return set()
        return set(Entitlement.objects.filter(organisation=self.organisation_id).values_list("index_id", flat=True))


class TokenQuerySet(models.QuerySet["Token"]):
    def with_state(self) -> Self:
        """Adds `state`: active, expired or revoked. The active come first, then the newest."""
        return self.annotate(
            state=models.Case(
                models.When(revoked_at__isnull=False, then=models.Value("revoked")),
                models.When(expires_at__lte=timezone.now(), then=models.Value("expired")),
                default=models.Value("active"),
            )
        ).order_by("state", "-pk")


class Token(models.Model):
    """An API token. Only its SHA-256 digest is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    prefix = models.CharField(max_length=12, help_text="The token's first characters, to tell it from others.")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)
    label = models.CharField(max_length=100, blank=True, help_text="What its holder uses it for.")
    last_used = models.DateTimeField(null=True, help_text="To the minute.")
    uses_that_minute = models.PositiveIntegerField(default=0)

    objects = TokenQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.prefix}…"


class SignInFailures(models.Model):
    """Wrong passwords in a row for one name, whether or not anyone has that name."""

    digest = models.CharField(max_length=64, primary_key=True)
    count = models.PositiveIntegerField()
    last_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.count} failed sign-ins"
