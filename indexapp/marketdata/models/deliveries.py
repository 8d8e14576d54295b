from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.marketdata.models.imports import Import, Upload


class Delivery(models.Model):
    """Uploaded files on their way to an import, with the answers given so far and the preview that they lead to."""

    class Status(models.TextChoices):
        CHECKING = "checking"
        QUESTIONS = "questions", "Needs answers"
        REFUSED = "refused"
        READY = "ready"
        IMPORTING = "importing"
        IMPORTED = "imported"
        DISCARDED = "discarded"

    title = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    uploads = models.ManyToManyField(Upload, related_name="deliveries")
    options = models.JSONField(default=dict)
    status = models.TextField(choices=Status, default=Status.CHECKING)
    job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")
    error = models.TextField(blank=True)
    files = models.JSONField(default=list, help_text="The preview of each file.")
    trial = models.JSONField(null=True, help_text="What the daily close would make of it, if a live index reads it.")
    data_import = models.OneToOneField(Import, models.PROTECT, null=True, related_name="delivery")
    change = models.JSONField(null=True, help_text="If it is a change of identity: its terms.")
    mends = models.ForeignKey(Import, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{'Change' if self.change else 'Upload'} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("delivery", args=[self.pk])

    @property
    def is_open(self) -> bool:
        """Whether it waits for a person."""
        return self.status in OPEN

    @property
    def totals(self) -> dict[str, int]:
        counts: list[dict[str, Any]] = [each for file in self.files for each in file["counts"]]
        return {name: sum(each[name] for each in counts) for name in ("new", "changed", "unchanged", "rejected")}

    @property
    def cancelled(self) -> int:
        """The stored rows that it would cancel."""
        return sum(each.get("cancelled", 0) for file in self.files for each in file["counts"])

    @property
    def dates(self) -> dict[str, Any]:
        """Over all its files: the `first` and `last` date, the count of rows in the `future`, and `warnings`."""
        # A preview from an earlier release has none.
        found: list[dict[str, Any]] = [each for file in self.files for each in file.get("dates", ()) if each["first"]]
        return {
            "first": min((each["first"] for each in found), default=None),
            "last": max((each["last"] for each in found), default=None),
            "future": sum(each["future"] for each in found),
            "warnings": [text for each in found for text in each["warnings"]],
        }


OPEN = (Delivery.Status.QUESTIONS, Delivery.Status.REFUSED, Delivery.Status.READY)
