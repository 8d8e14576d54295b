from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.corrections.models import CorrectionPart
from indexapp.indices.catalogue import index_name
from indexapp.signing.models import ProposedChange


class DayReport(models.Model):
    """What the gate said about a published day. A restatement writes it anew."""

    index_id = models.TextField()
    date = models.DateField(db_index=True)
    report = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["index_id", "date"], name="one_report_a_day")]

    def __str__(self) -> str:
        return f"Checks of the {index_name(self.index_id)} for {self.date}"


class Hold(models.Model):
    """A day that the gate keeps from clients. If its figures change, it ends, and a new one may take its place."""

    class Status(models.TextChoices):
        OPEN = "open"
        RELEASED = "released"
        ENDED = "ended"

    index_id = models.TextField()
    date = models.DateField()
    status = models.TextField(choices=Status, default=Status.OPEN)
    found_at = models.DateTimeField(default=timezone.now)
    digest = models.CharField(max_length=64)
    causes = ArrayField(models.TextField(), help_text="Holds that share one can be released together.")
    report = models.JSONField()
    import_ids = models.JSONField(help_text="The data on which the close last found it.")
    makers = models.JSONField(help_text="By person's id, why they cannot release it.")

    class Meta:
        indexes = [models.Index(fields=["index_id", "date"], name="hold_by_day")]
        constraints = [
            models.UniqueConstraint(fields=["index_id"], condition=models.Q(status="open"), name="one_open_hold")
        ]

    def __str__(self) -> str:
        return f"{index_name(self.index_id)}, {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("close-day", args=[self.index_id, self.date])


class Release(models.Model):
    """The quorum's word that a held day may be published, with the figures that it was shown."""

    index_id = models.TextField()
    date = models.DateField()
    failed_check = models.TextField()
    covers = models.JSONField(default=list, db_default=[], help_text="The basis of each failed check.")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", help_text="The last to sign.")
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField()

    def __str__(self) -> str:
        return f"Release of the {index_name(self.index_id)} for {self.date}"


class LimitChange(ProposedChange):
    """New limits for an index's gate. They decide what reaches clients unsigned, so they are signed themselves."""

    index_id = models.TextField(db_index=True)
    limits = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["index_id"], condition=models.Q(status="waiting"), name="one_limit_change")
        ]

    def __str__(self) -> str:
        return f"New limits for the {index_name(self.index_id)}"

    def get_absolute_url(self) -> str:
        return reverse("close-limits", args=[self.index_id])


class CurrencyChange(ProposedChange):
    """One of its optional currencies, for an index that went live without it."""

    index_id = models.TextField(db_index=True)
    currency = models.TextField()
    based_on = models.DateField(help_text="The index's first live close, at which the currency has the base value.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["index_id"], condition=models.Q(status="waiting"), name="one_new_currency")
        ]

    def __str__(self) -> str:
        return f"Levels in {self.currency} for the {index_name(self.index_id)}"

    def get_absolute_url(self) -> str:
        return reverse("close-currencies", args=[self.index_id])


class Correction(CorrectionPart):
    """Published levels that the data as it now stands would not give."""

    first_day = models.DateField()
    last_day = models.DateField()
    days = models.PositiveIntegerField()
    largest = models.FloatField(help_text="The largest change in any level, as a fraction.")
    changes = models.BinaryField(help_text="Parquet: the published and corrected figures by day and currency.")
    retracted_from = models.DateField(null=True, help_text="From this day on, nothing can take the levels' place.")
    shut_days = ArrayField(
        models.DateField(), default=list, db_default=[], help_text="Published days that are no business days any more."
    )
    doubts = models.JSONField(default=list, help_text="The gate's checks that the corrected days fail.")
    definition = models.TextField()
    import_ids = models.JSONField()
    run_ids = models.JSONField()
    job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Correction {self.case_id} of the {index_name(self.index_id)}"

    def get_absolute_url(self) -> str:
        return reverse("correction", args=[self.pk])


class ProformaCorrection(CorrectionPart):
    """A published pro-forma whose constituents or weights the data as it now stands would not give."""

    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, related_name="+")
    difference = models.TextField()

    def __str__(self) -> str:
        return f"Correction {self.case_id} of the {index_name(self.index_id)}"


class FileCorrection(CorrectionPart):
    """The last next-open and events files, or a pending pro-forma, which corrected rules would change."""

    day = models.DateField(help_text="The date of the file.")
    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, null=True, related_name="+")
    title = models.TextField()
    changes = models.JSONField(help_text="In sentences.")
    doubts = models.JSONField(help_text="What the checks doubt in the data behind the revision.")
    digest = models.CharField(max_length=64, help_text="Of what the revision would hold.")
    holds_from = models.DateField(null=True, help_text="Days from this one on wait for the decision.")
    import_ids = models.JSONField()
    job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Correction {self.case_id} of the {index_name(self.index_id)}"

    def get_absolute_url(self) -> str:
        return self.case.get_absolute_url()


class Reissue(models.Model):
    """The corporate events that a published pro-forma was last brought up to date for."""

    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    events = models.JSONField()

    def __str__(self) -> str:
        return f"Reissue of rebalance {self.rebalance_id}"
