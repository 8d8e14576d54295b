from datetime import date

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from indexapp.core.names import exchange_name
from indexapp.signing.models import ProposedChange
from methodologies.host import listing


class ClosureChange(ProposedChange):
    """Days on which an exchange is shut, or open after all. Once it is signed, they become an import."""

    exchange = models.TextField()
    days: "ArrayField[list[date], list[date]]" = ArrayField(models.DateField())
    is_closed = models.BooleanField()
    complete_until = models.DateField(null=True, help_text="With these, its holidays are all known up to this day.")
    round = models.PositiveIntegerField(default=1, help_text="Rises when its import fails, and it is signed anew.")
    job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["exchange"], condition=models.Q(status__in=["waiting", "approved"]), name="one_closure_change"
            )
        ]

    def __str__(self) -> str:
        state = "shut" if self.is_closed else "open"
        return f"{exchange_name(self.exchange)} {state} on {listing(map(str, self.days), most=3)}"

    def get_absolute_url(self) -> str:
        return reverse("closure", args=[self.pk])


class CalendarEnd(models.Model):
    """A calendar that a live index needs, and that ends soon or has ended. Each close writes the index's anew."""

    index_id = models.TextField()
    exchange = models.TextField()
    last_day = models.DateField()

    def __str__(self) -> str:
        return f"End of the calendar of {exchange_name(self.exchange)}"
