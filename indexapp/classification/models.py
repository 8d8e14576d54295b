from django.conf import settings
from django.db import models
from django.utils import timezone


class Judgement(models.Model):
    """Who decided a designation, and why. The value itself reaches the engine as an import, like any other fact."""

    company_id = models.TextField(db_index=True)
    name = models.TextField()
    value = models.TextField()
    holds_from = models.DateField()
    reason = models.TextField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    job = models.ForeignKey("core.Job", models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.name} of {self.company_id} is {self.value or 'undecided'}"
