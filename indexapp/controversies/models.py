import datetime

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.indices.catalogue import index_name
from indexapp.rebalances.bars import promised_bar
from indexapp.rebalances.models import OPEN, STANDING, Removal, Status
from indexapp.rebalances.removal_prices import price_text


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
    """Keep or remove, for one index. Removing a held company takes a rebalance, whose approval is this one's.

    Correcting the price of a published removal is a ruling of its own, whose rebalance replaces the first.
    """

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
    own_ending = models.TextField(blank=True, default="", help_text="Why it ended, where there is no rebalance.")
    approvers = models.ManyToManyField(
        settings.AUTH_USER_MODEL,
        related_name="+",
        help_text="As version 0.1.0 stored them. Each has its copy among the signatures, and nothing adds to them.",
    )

    def __str__(self) -> str:
        if self.corrects_price:
            return f"Correct the price of the removal from the {self.index_name} on {self.date}"
        return f"{'Remove from' if self.removes else 'Keep in'} the {self.index_name} on {self.date}"

    @property
    def state(self) -> str:
        if self.rebalance is None:
            return self.own_state
        if self.rebalance.status in (*OPEN, Status.FAILED):
            return self.State.PROPOSED
        return self.State.APPROVED if self.rebalance.status in (*STANDING, Status.SUPERSEDED) else self.State.REJECTED

    @property
    def ending(self) -> str:
        return self.rebalance.ending if self.rebalance else self.own_ending

    @property
    def corrects_price(self) -> bool:
        return self.rebalance is not None and self.rebalance.corrects_id is not None

    @property
    def price_text(self) -> str:
        return "its close" if self.price is None else price_text(self.price)

    @property
    def removal(self) -> Removal:
        """Not saved: what it would bar."""
        return Removal(index_id=self.index_id, company_id=self.case.company_id, effective_date=self.date)

    @property
    def removes(self) -> bool:
        return self.outcome == self.Outcome.REMOVE

    @property
    def index_name(self) -> str:
        return index_name(self.index_id)

    @property
    def bar_ends(self) -> datetime.date | None:
        return promised_bar(self.index_id, self.date)
