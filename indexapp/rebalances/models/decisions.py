"""What the committee decides and says."""

from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.rebalances.models.rebalance import STANDING, Rebalance


class RemovalQuerySet(models.QuerySet["Removal"]):
    def current(self) -> Self:
        """Rows are never changed, so a new price for an open removal is a later row of the same rebalance."""
        same = {name: models.OuterRef(name) for name in ("rebalance", "company_id")}
        return self.exclude(models.Exists(Removal.objects.filter(**same, pk__gt=models.OuterRef("pk"))))

    def in_force(self, own: Rebalance | None = None) -> Self:
        """Those that are approved and, for the rebalance that carries one out, that one too."""
        approved = models.Q(rebalance=None) | models.Q(rebalance__status__in=STANDING)
        return self.current().filter(approved | models.Q(rebalance=own) if own else approved)


class Removal(models.Model):
    """A company's removal from an index, which also bars its return. It has no rebalance if the company is not held."""

    index_id = models.TextField(db_index=True)
    company_id = models.TextField()
    effective_date = models.DateField()
    prices = models.JSONField(default=dict, help_text="By security id, prices that replace the last close.")
    rebalance = models.ForeignKey(Rebalance, models.PROTECT, null=True, related_name="removals")

    objects = RemovalQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.company_id} leaves {self.index_id} on {self.effective_date}"


class CommitteeException(models.Model):
    """A departure from the methodology for one rebalance. It is previewed first, and counts only while `saved`."""

    class Kind(models.TextChoices):
        KEEP_IN = "keep_in", "Keep in"
        KEEP_OUT = "keep_out", "Keep out"
        RELAX = "relax", "Relax a parameter"
        MOVE = "move_date", "Move a date"

    class State(models.TextChoices):
        PREVIEW = "preview"
        SAVED = "saved"
        WITHDRAWN = "withdrawn"

    rebalance = models.ForeignKey(Rebalance, models.PROTECT, related_name="exceptions")
    kind = models.TextField(choices=Kind)
    subject = models.TextField(help_text="A security id, a `RULE.PARAM` path, or the name of a date.")
    value = models.JSONField(help_text="Text, or a list of texts.")
    was = models.TextField(blank=True)
    wording = models.TextField(help_text="What it does, without the reason. Clients are told this.")
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    state = models.TextField(choices=State, default=State.PREVIEW)
    job = models.ForeignKey("core.Job", models.PROTECT, related_name="+")
    effect = models.JSONField(null=True, help_text="What the preview found, and the inputs that it used.")

    def __str__(self) -> str:
        return self.wording

    def get_absolute_url(self) -> str:
        return reverse("exception", args=[self.rebalance_id, self.pk])


class Comment(models.Model):
    """Part of the committee's discussion. It is never changed, and clients never see it."""

    rebalance = models.ForeignKey(Rebalance, models.PROTECT, related_name="comments")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField()

    def __str__(self) -> str:
        return f"{self.by}: {self.text}"
