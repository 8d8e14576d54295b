from typing import Self

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.core.names import exchange_name, universe_name
from indexapp.core.tables import cells


class Survey(models.Model):
    """What the last run of the checks saw. There is at most one row."""

    at = models.DateTimeField(default=timezone.now)
    import_ids = models.JSONField()
    day = models.DateField(help_text="The last day with a price, or else the day of the run.")
    datasets = models.JSONField(help_text="By dataset: its rows, dates and coverage.")
    indices = models.JSONField(help_text="By index: the event that was tried, and what is missing for it.")

    def __str__(self) -> str:
        return f"Data checks of {self.at:%Y-%m-%d %H:%M}"


class CheckRun(models.Model):
    """The imports that the findings are about. There is at most one row."""

    at = models.DateTimeField(default=timezone.now)
    import_ids = models.JSONField()
    outcome = models.JSONField(help_text="How many findings it raised and cured.")

    def __str__(self) -> str:
        return f"Findings of {self.at:%Y-%m-%d %H:%M}"


class FindingQuerySet(models.QuerySet["Finding"]):
    def holding(self) -> Self:
        return self.filter(cured_at=None)

    def with_state(self) -> Self:
        state = models.Case(
            models.When(cured_at__isnull=False, then=models.Value("cured")),
            models.When(checked_at__isnull=False, then=models.Value("checked")),
            default=models.Value("open"),
        )
        return self.annotate(state=state)

    def gravest_first(self) -> Self:
        return self.order_by("-severity", models.F("date").desc(nulls_first=True), "pk")


class Finding(models.Model):
    """One of the engine's findings, from the import that raised it to the data that cures it."""

    key = models.CharField(max_length=64)
    kind = models.TextField()
    severity = models.TextField()
    dataset = models.TextField()
    subject = models.TextField()
    name = models.TextField(blank=True, help_text="The subject's name, if it is a security.")
    security_ids = ArrayField(models.TextField())
    date = models.DateField(null=True)
    until = models.DateField(null=True)
    text = models.TextField()
    cited = models.TextField(blank=True)

    raised_by = models.ForeignKey("marketdata.Import", models.PROTECT, related_name="+")
    cured_at = models.DateTimeField(null=True)
    cured_in = models.CharField(max_length=64, blank=True, help_text="A digest of the first imports found without it.")
    checked_at = models.DateTimeField(null=True)
    checked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)

    objects = FindingQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key"], condition=models.Q(cured_at=None), name="finding_once")]

    def __str__(self) -> str:
        return f"{cells.words(self.kind)}: {self.name or universe_name(exchange_name(self.subject))}"

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.pk])


class PriceYear(models.Model):
    """A copy of one security's closes for a year. Prices are stored by month, and its page cannot unpack them all."""

    security_id = models.TextField()
    year = models.PositiveSmallIntegerField()
    digest = models.CharField(max_length=32)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["security_id", "year"], name="one_price_year")]

    def __str__(self) -> str:
        return f"{self.security_id}, {self.year}"
