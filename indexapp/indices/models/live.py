"""What has been published for a live index. A correction adds a revision; the first stays readable."""

from django.db import models
from django.utils import timezone


class Published(models.Model):
    index_id = models.TextField()
    date = models.DateField()
    revision = models.PositiveIntegerField()
    published_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True


class DailyClose(Published):
    levels = models.JSONField(
        help_text="By currency: pr, tr, ntr and divisor. Empty in a revision that retracts the day."
    )
    changes = models.JSONField(help_text="The divisor log of that day's open.")
    last_import_id = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["index_id", "date", "revision"], name="one_close_a_revision")]

    def __str__(self) -> str:
        return f"{self.index_id}, close of {self.date}"


class GatheredLog(models.Model):
    """The divisor logs of an index's closes as one table, which is quicker to read. It adds nothing to them."""

    index_id = models.TextField()
    currency = models.TextField()
    last_close_id = models.PositiveBigIntegerField(help_text="Closes of a higher number are not in it.")
    rows = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["index_id", "currency"], name="one_gathered_log")]

    def __str__(self) -> str:
        return f"{self.index_id}, divisor log in {self.currency}"


class Holdings(Published):
    at = models.TextField(help_text="`close`, or `open` for the next business day's open.")
    content = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["index_id", "at", "date", "revision"], name="one_holdings_a_revision")
        ]

    def __str__(self) -> str:
        return f"{self.index_id}, {self.at} of {self.date}"


class LiveIndex(models.Model):
    """How a live index stood after the last daily close. The next one writes it anew."""

    index_id = models.TextField(primary_key=True)
    checked_at = models.DateTimeField(null=True)
    checked_inputs = models.TextField(blank=True)
    import_ids = models.JSONField(null=True, help_text="What the last close that ran to its end saw.")
    run_ids = models.JSONField(null=True)
    engine_corrections = models.JSONField(default=list, db_default=[], help_text="The corrections of the rules it had.")
    caught_up_to = models.DateField(null=True, help_text="The last day with prices when it was first published.")
    last_day = models.DateField(null=True)
    stopped_on = models.DateField(null=True, help_text="The first day that is not published, if something stops it.")
    stop_reason = models.TextField(blank=True)
    can_release = models.BooleanField(default=False, help_text="A failed check, as opposed to impossible data.")
    warnings = models.JSONField(default=list)
    rated_currencies = models.JSONField(
        default=list, db_default=[], help_text="Its optional currencies whose rates cover its live history."
    )
    waiting_reissues = models.JSONField(
        default=list, db_default=[], help_text="Why each pending pro-forma that is out of date is not reissued."
    )
    required_removals = models.JSONField(
        default=list, help_text="Constituents that its rules remove between rebalances."
    )
    coming = models.JSONField(default=list, help_text="Its constituents' corporate actions in the next two weeks.")
    events = models.JSONField(default=list)
    parent_warnings = models.JSONField(default=list)
    parent = models.BinaryField(null=True)
    composition = models.BinaryField(null=True)

    def __str__(self) -> str:
        return self.index_id
