from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone


class Release(models.Model):
    """An approver's word that a day which failed a check may be published, for the level that they were shown."""

    index_id = models.TextField()
    date = models.DateField()
    failed_check = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField()

    def __str__(self) -> str:
        return f"Release of {self.index_id} for {self.date}"


class Correction(models.Model):
    """Published levels that the data as it now stands would not give."""

    class Status(models.TextChoices):
        OPEN = "open"
        RESTATING = "restating"
        RESTATED = "restated"
        DECLINED = "declined"
        SUPERSEDED = "superseded"

    index_id = models.TextField(db_index=True)
    status = models.TextField(choices=Status, default=Status.OPEN)
    found_at = models.DateTimeField(default=timezone.now)
    first_day = models.DateField()
    last_day = models.DateField()
    days = models.PositiveIntegerField()
    largest = models.FloatField(help_text="The largest change in any level, as a fraction.")
    changes = models.BinaryField(help_text="Parquet: the published and corrected figures by day and currency.")
    definition = models.TextField()
    import_ids = models.JSONField()
    run_ids = models.JSONField()
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)
    job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Correction {self.pk} of {self.index_id}"

    def get_absolute_url(self) -> str:
        return reverse("correction", args=[self.pk])


class Reissue(models.Model):
    """The corporate events that a published pro-forma was last brought up to date for."""

    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    events = models.JSONField()

    def __str__(self) -> str:
        return f"Reissue of rebalance {self.rebalance_id}"
