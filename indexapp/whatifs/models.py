import hashlib
import json
from functools import lru_cache

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.indices.catalogue import current_catalogue
from indexapp.signing.models import Signature, SignatureQuerySet
from methodologies import Definition, installed_catalogue
from methodologies.host import parse_definition


class Status(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    ADOPTED = "adopted"
    DISCARDED = "discarded"


def parsed(text: str) -> Definition:
    """A what-if's definition. The indices that it rests on are those that the committee has approved by now."""
    return current_catalogue().link(_parsed(text))


@lru_cache(maxsize=32)
def _parsed(text: str) -> Definition:
    return parse_definition(json.loads(text), "The what-if", installed_catalogue())


class WhatIf(models.Model):
    """A changed copy of an index. It has no id among the indices, so nothing can rebalance or publish it."""

    title = models.TextField()
    base_id = models.TextField()
    draft = models.TextField(help_text="The definition, as JSON text.")
    origin = models.TextField(blank=True, help_text="The rules that its edits are made on, as JSON text.")
    is_new_index = models.BooleanField(db_default=False, default=False, help_text="Its base is only compared with it.")
    status = models.TextField(choices=Status, default=Status.DRAFT)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    editors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+", help_text="None of them may approve.")
    changed_at = models.DateTimeField(default=timezone.now)

    proposal = models.TextField(blank=True, help_text="The whole index as approval would leave it, as JSON text.")
    effective = models.DateField(null=True, help_text="The date of a proposed version; empty for a new index.")
    round = models.PositiveIntegerField(default=1, help_text="Rises when a proposal ends without being adopted.")
    adopted_as = models.OneToOneField("indices.StoredDefinition", models.PROTECT, null=True, related_name="+")

    rejection = models.TextField(blank=True, help_text="The reason, until it is proposed again.")
    rejected_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    rejected_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("whatif", args=[self.pk])

    @property
    def definition(self) -> Definition:
        return parsed(self.draft)

    @property
    def proposed(self) -> Definition | None:
        return parsed(self.proposal) if self.proposal else None

    @property
    def proposal_hash(self) -> str:
        """The definition's hash. It is taken from the stored text, so that signatures outlast an upgrade."""
        return hashlib.sha256(self.proposal.encode()).hexdigest() if self.proposal else ""

    @property
    def is_open(self) -> bool:
        return self.status in (Status.DRAFT, Status.SUBMITTED)

    @property
    def is_rejected(self) -> bool:
        return self.status == Status.DRAFT and self.rejected_at is not None

    @property
    def approvals(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    def valid_approvals(self) -> SignatureQuerySet:
        return self.approvals.filter(round=self.round, digest=self.proposal_hash)


class Approval(models.Model):
    """An approval as release 0.1.0 stored it. Each has been copied to a signature, and none is added."""

    whatif = models.ForeignKey(WhatIf, models.PROTECT, related_name="+")
    approver = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    round = models.PositiveIntegerField()
    definition_hash = models.CharField(max_length=64)
    comment = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["whatif", "approver", "round"], name="one_whatif_signature")]

    def __str__(self) -> str:
        return f"{self.approver} approved {self.definition_hash[:12]}"


class Comparison(models.Model):
    """Back-tests of a what-if and its base, as both stood when it was asked for. The tables are Parquet."""

    whatif = models.ForeignKey(WhatIf, models.PROTECT, related_name="comparisons")
    job = models.ForeignKey("core.Job", models.PROTECT, related_name="+")
    draft = models.TextField()
    base = models.TextField()
    first = models.DateField(null=True, help_text="Empty for as early as the data allows.")
    last = models.DateField()
    import_ids = models.JSONField()

    figures = models.JSONField(null=True, help_text="Empty until the job has succeeded.")
    levels = models.BinaryField(null=True)
    lines = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"Comparison {self.pk}"

    @property
    def definitions(self) -> tuple[Definition, Definition]:
        """The what-if's, then the base's."""
        return parsed(self.draft), parsed(self.base)
