from typing import Self

from django.db import models
from django.utils import timezone

from indexapp.corrections.models import CorrectionPart
from indexapp.indices.catalogue import index_name

RETRACTED = "retracted"


class VixValueQuerySet(models.QuerySet["VixValue"]):
    def standing(self, *, first_revision: bool = False) -> Self:
        """One for each snapshot, in order of time: as last restated, or as first published."""
        return self.order_by("time", "revision" if first_revision else "-revision").distinct("time")

    def closing(self, *, first_revision: bool = False) -> Self:
        """Each day's last snapshot within publication hours."""
        order = ("date", "-time", "revision" if first_revision else "-revision")
        rows = self if first_revision else self.current().exclude(status=RETRACTED)
        return rows.exclude(status="closed").order_by(*order).distinct("date")

    def current(self) -> Self:
        """Those that no later revision has replaced."""
        same = {name: models.OuterRef(name) for name in ("index_id", "time")}
        return self.filter(~models.Exists(VixValue.objects.filter(**same, revision__gt=models.OuterRef("revision"))))


class VixValue(models.Model):
    """The value published for one snapshot of quotes. A correction adds a revision."""

    index_id = models.TextField()
    time = models.DateTimeField()
    date = models.DateField(help_text="In the index's time zone.")
    revision = models.PositiveIntegerField(default=1)
    vix = models.FloatField(null=True)
    status = models.TextField()
    reason = models.TextField(blank=True)
    calculated_at = models.DateTimeField(null=True, help_text="The snapshot that the value comes from.")
    quote_file_ids = models.JSONField()
    last_file_id = models.PositiveIntegerField(help_text="It used the rates that had been imported by this file.")
    published_at = models.DateTimeField(default=timezone.now)

    objects = VixValueQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["index_id", "time", "revision"], name="one_vix_a_revision")]
        indexes = [models.Index(fields=["index_id", "date"], name="vix_by_day")]

    def __str__(self) -> str:
        return f"{self.index_id} at {self.time}"


class VixFeed(models.Model):
    """How far the imported quotes have been calculated, and what stops the rest."""

    index_id = models.TextField(primary_key=True)
    last_file_id = models.PositiveIntegerField(default=0)
    last_withdrawal_id = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    early = models.JSONField(default=list, help_text="The imports with snapshots dated after their own arrival.")
    engine_corrections = models.JSONField(default=list, db_default=[], help_text="The corrections of the rules it had.")

    def __str__(self) -> str:
        return self.index_id


class VixCorrection(CorrectionPart):
    """Published values that corrected or withdrawn quotes or rates would change."""

    values = models.JSONField(help_text="For each snapshot, the fields of its new revision and the `published` value.")

    def __str__(self) -> str:
        return f"Correction {self.case_id} of the {index_name(self.index_id)}"

    def get_absolute_url(self) -> str:
        return self.case.get_absolute_url()
