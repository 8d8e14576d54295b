import datetime

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.indices.catalogue import index_name
from indexapp.rebalances.models import OPEN, STANDING, Status
from indexapp.rebalances.services.removals import promised_bar


class Category(models.TextChoices):
    CORRUPTION = "corruption", "Economic crime and corruption"
    FRAUD = "fraud", "Fraud"
    COMMERCIAL = "commercial_practices", "Illegal commercial practices"
    HUMAN_RIGHTS = "human_rights", "Human rights"
    LABOUR = "labour", "Labour disputes"
    SAFETY = "workplace_safety", "Workplace safety"
    ACCIDENT = "accident", "Catastrophic accident"
    ENVIRONMENT = "environment", "Environmental disaster"
    OTHER = "other", "Other controversy"


class Case(models.Model):
    """A Media and Stakeholder Analysis of one company. Only the committee sees it."""

    company_id = models.TextField()
    company_name = models.TextField()
    category = models.TextField(choices=Category)
    evidence = models.TextField()
    raised_on = models.DateField()
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Case {self.pk}: {self.company_name}"

    def get_absolute_url(self) -> str:
        return reverse("case", args=[self.pk])


class Ruling(models.Model):
    """Keep or remove, for one index. Removing a held company takes a rebalance, whose approval is this one's."""

    class Outcome(models.TextChoices):
        REMOVE = "remove"
        KEEP = "keep"

    class State(models.TextChoices):
        PROPOSED = "proposed"
        APPROVED = "approved"
        REJECTED = "rejected"

    case = models.ForeignKey(Case, models.PROTECT, related_name="rulings")
    index_id = models.TextField()
    outcome = models.TextField(choices=Outcome)
    date = models.DateField()
    price = models.FloatField(null=True)
    reason = models.TextField()
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    rebalance = models.OneToOneField("rebalances.Rebalance", models.PROTECT, null=True, related_name="ruling")
    own_state = models.TextField(choices=State, default=State.PROPOSED, help_text="Where there is no rebalance.")
    approvers = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")

    def __str__(self) -> str:
        return f"{self.get_outcome_display()} in {self.index_id} on {self.date}"

    @property
    def state(self) -> str:
        if self.rebalance is None:
            return self.own_state
        if self.rebalance.status in (*OPEN, Status.FAILED):
            return self.State.PROPOSED
        return self.State.APPROVED if self.rebalance.status in STANDING else self.State.REJECTED

    @property
    def removes(self) -> bool:
        return self.outcome == self.Outcome.REMOVE

    @property
    def index_name(self) -> str:
        return index_name(self.index_id)

    @property
    def bar_ends(self) -> datetime.date | None:
        return promised_bar(self.index_id, self.date)
