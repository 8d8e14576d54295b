from typing import Self

from django.conf import settings
from django.db import models
from django.utils import timezone


def reference(subject: models.Model) -> str:
    """How a signature names the record that holds its proposal, such as `rebalances.rebalance:12`."""
    return f"{subject._meta.label_lower}:{subject.pk}"


class SignatureQuerySet(models.QuerySet["Signature"]):
    def on(self, subject: models.Model) -> Self:
        """Oldest first, void ones included."""
        return self.filter(subject=reference(subject)).select_related("approver").order_by("pk")


class Signature(models.Model):
    """An approver's word on one proposal as it then stood. The database refuses to change or delete it."""

    subject = models.TextField(help_text="The record that holds the proposal.")
    round = models.PositiveIntegerField(default=1, help_text="It counts while this is the proposal's round.")
    digest = models.CharField(max_length=64, help_text="Of what would take effect.")
    terms = models.JSONField(default=list, help_text="What the signer was shown; empty if an earlier release took it.")
    approver = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    comment = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)

    objects = SignatureQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["subject", "round", "digest", "approver"], name="one_signature_a_person")
        ]

    def __str__(self) -> str:
        return f"{self.approver} approved {self.digest[:12]}"

    @property
    def result_hash(self) -> str:
        """A rebalance's name for the digest."""
        return self.digest

    @property
    def definition_hash(self) -> str:
        """A rule change's name for the digest."""
        return self.digest


class ProposedChange(models.Model):
    """A change that one analyst proposes and nobody edits. `signing.changes` has its steps."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        ADOPTED = "adopted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    status = models.TextField(choices=Status, default=Status.WAITING)
    ending = models.TextField(blank=True, help_text="Who decided, and why.")

    class Meta:
        abstract = True
