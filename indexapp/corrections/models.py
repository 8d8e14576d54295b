from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone


class CorrectionCase(models.Model):
    """One change of the data, and everything published that it no longer bears out."""

    key = models.CharField(max_length=64, unique=True, help_text="A digest of its causes.")
    found_at = models.DateTimeField(default=timezone.now)
    causes = models.JSONField(help_text="Each with its key, a sentence, an address, and who had a hand in it.")
    backtests = models.JSONField(default=list, help_text="The indices whose back-tests rested on withdrawn data.")

    def __str__(self) -> str:
        return f"Correction {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("correction-case", args=[self.pk])

    @property
    def cause(self) -> str:
        return " ".join(each["text"] for each in self.causes)


class CorrectionPart(models.Model):
    """What a case would change in one index. Each part has its own decision, though one step can take several."""

    class Status(models.TextChoices):
        OPEN = "open"
        RESTATING = "restating"
        RESTATED = "restated"
        RETRACTED = "retracted"
        DECLINED = "declined"
        SUPERSEDED = "superseded"

    case = models.ForeignKey(CorrectionCase, models.PROTECT, related_name="+")
    index_id = models.TextField(db_index=True)
    status = models.TextField(choices=Status, default=Status.OPEN)
    found_at = models.DateTimeField(default=timezone.now)
    round = models.PositiveIntegerField(default=1, help_text="Rises when a restatement fails, and is signed anew.")
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)

    class Meta:
        abstract = True
