from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from methodologies.host import Engine


class Backtest(models.Model):
    """A request for a hypothetical history. Only the committee sees one: nobody has approved it."""

    index_id = models.TextField(db_index=True)
    first = models.DateField(null=True, help_text="Empty for as early as the data allows.")
    last = models.DateField()
    backward_assumption = models.BooleanField(default=True, help_text="Where the methodology provides for it.")
    created_at = models.DateTimeField(default=timezone.now)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    job = models.ForeignKey("core.Job", models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Back-test {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("backtest", args=[self.index_id, self.pk])


class BacktestResult(models.Model):
    """It never changes. The tables are Parquet."""

    backtest = models.OneToOneField(Backtest, models.PROTECT, primary_key=True, related_name="result")
    first_day = models.DateField()
    last_day = models.DateField()
    engine_version = models.TextField()
    engine_digest = models.TextField(blank=True, db_default="", help_text="Of its source. Release 0.1.0 kept none.")
    engine_corrections = models.JSONField(default=list, db_default=[], help_text="The corrections of the rules it had.")
    definition = models.TextField(help_text="As JSON text.")
    import_ids = models.JSONField()
    events = models.JSONField(help_text="Each rebalance's dates, counts, turnover and result hash.")
    notes = models.JSONField(help_text="Warnings, and what the back-test assumed.")
    baskets = models.BinaryField()
    levels = models.BinaryField()
    divisor_log = models.BinaryField()
    parent = models.BinaryField()
    composition = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.backtest}, {self.first_day} to {self.last_day}"

    @property
    def engine(self) -> Engine:
        extensions = tuple(sorted(self.notes.get("extensions", {}).items()))
        return Engine(self.engine_version, self.engine_digest, tuple(self.engine_corrections), extensions)


class BacktestReach(models.Model):
    """Which of the corrections of the rules that a back-test's engine lacked can change it. Each upgrade renews it."""

    result = models.OneToOneField(BacktestResult, models.PROTECT, primary_key=True, related_name="+")
    assessed = models.JSONField(help_text="The ids of the corrections that were looked at.")
    reached = models.JSONField()

    def __str__(self) -> str:
        return f"Corrected rules of back-test {self.pk}"


class BacktestHoldings(models.Model):
    """Calculated when a day is first asked for, because every day of every back-test would be too much to keep."""

    backtest = models.ForeignKey(Backtest, models.PROTECT, related_name="+")
    date = models.DateField()
    at = models.TextField()
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["backtest", "date", "at"], name="one_backtest_holdings")]

    def __str__(self) -> str:
        return f"{self.backtest}, {self.at} of {self.date}"
