from datetime import date
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.accounts.models import User
from indexapp.signing.models import Signature, SignatureQuerySet
from methodologies import Event, EventKind


class Status(models.TextChoices):
    CALCULATING = "calculating"
    DRAFT = "draft"
    SUBMITTED = "submitted"
    APPROVED = "approved"
    PUBLISHED = "published"
    EFFECTIVE = "effective"
    FAILED = "failed"
    REJECTED = "rejected"
    SUPERSEDED = "superseded"


UNDER_REVIEW = (Status.DRAFT, Status.SUBMITTED, Status.APPROVED)
OPEN = (Status.CALCULATING, *UNDER_REVIEW)
STANDING = (Status.PUBLISHED, Status.EFFECTIVE)
EVENT_KINDS = [(kind.value, kind.label) for kind in EventKind]
RUN_TABLES = ("lines", "verdicts", "measures", "carried", "definition", "upstream_definitions")


class RebalanceQuerySet(models.QuerySet["Rebalance"]):
    def visible_to(self, user: User) -> Self:
        """For a client, a rebalance exists from its publication, and only in their own indices."""
        if user.is_committee:
            return self
        return self.filter(published_at__isnull=False, index_id__in=user.entitled_indices())

    def of_event(self, index_id: str, day: date) -> Self:
        """The attempts at one event. Removals stand apart: they share a day with it, and with each other."""
        return self.filter(models.Q(scheduled_date=day) | models.Q(effective_date=day), index_id=index_id).exclude(
            kind=EventKind.REMOVAL.value
        )

    def with_run(self) -> Self:
        return self.select_related("run", "prepared_by").defer("judgements", *(f"run__{name}" for name in RUN_TABLES))


class Rebalance(models.Model):
    """One event of one index on its way through the committee."""

    index_id = models.TextField()
    index_name = models.TextField()
    kind = models.TextField(choices=EVENT_KINDS)
    reference_date = models.DateField()
    price_date = models.DateField()
    effective_date = models.DateField()
    scheduled_date = models.DateField(help_text="The effective date before any exception moved it.")
    rules = models.JSONField(default=list, help_text="The ids of the rules that run; all if empty.")
    reason = models.TextField(blank=True, help_text="Why an event is off the schedule. Clients never see it.")
    client_notice = models.TextField(blank=True, help_text="What clients are told when it is published.")
    company_names = models.TextField(blank=True, default="", help_text="Whom a removal is for, as a title says it.")
    company_ids = models.JSONField(default=list, help_text="The companies that a removal is for.")
    corrects = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="corrections", help_text="The removal whose price it corrects."
    )

    status = models.TextField(choices=Status, default=Status.CALCULATING)
    status_before_calculation = models.TextField(choices=Status, default=Status.DRAFT)
    ending = models.TextField(blank=True, help_text="Why it failed, was rejected or was superseded.")
    job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")
    run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")
    judgements = models.JSONField(default=list, help_text="What its last calculation left to the committee.")
    round = models.PositiveIntegerField(default=1, help_text="Rises when approvals are voided.")

    checked_inputs = models.TextField(blank=True, help_text="The inputs against which the result was last checked.")
    check_finding = models.TextField(blank=True, help_text="How those inputs would change the result, if at all.")
    check_job = models.ForeignKey("core.Job", models.PROTECT, null=True, related_name="+")

    created_at = models.DateTimeField(default=timezone.now)
    prepared_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", help_text="Empty for an automatic draft."
    )
    preparers = models.ManyToManyField(
        settings.AUTH_USER_MODEL, related_name="+", help_text="None of them may approve."
    )
    published_at = models.DateTimeField(null=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")

    objects = RebalanceQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["index_id", "effective_date"], name="rebalance_index_date")]
        constraints = [
            models.UniqueConstraint(
                fields=["index_id", "effective_date"],
                condition=models.Q(status__in=["published", "effective"]) & ~models.Q(kind="removal"),
                name="one_standing_rebalance_a_day",
            )
        ]

    def __str__(self) -> str:
        return f"{self.index_name}, {self.dated_name}"

    def get_absolute_url(self) -> str:
        return reverse("rebalance", args=[self.pk])

    @property
    def is_removal(self) -> bool:
        return self.kind == EventKind.REMOVAL

    @property
    def event_name(self) -> str:
        """As in "reconstitution" or "removal of Acme Inc."."""
        kind = f"corrected {self.get_kind_display()}" if self.corrects_id else self.get_kind_display()
        return f"{kind} of {self.company_names}" if self.company_names else kind

    @property
    def dated_name(self) -> str:
        return f"{self.event_name} {'on' if self.company_names else 'of'} {self.effective_date}"

    @property
    def event(self) -> Event:
        dates = (self.reference_date, self.price_date, self.effective_date)
        return Event(EventKind(self.kind), *dates, rules=tuple(self.rules))

    def rivals(self) -> RebalanceQuerySet:
        """The other open or published attempts at the same event. A removal's is the one whose price it corrects."""
        if self.corrects_id:
            return Rebalance.objects.filter(pk=self.corrects_id, status__in=STANDING)
        events = Rebalance.objects.of_event
        attempts = events(self.index_id, self.scheduled_date) | events(self.index_id, self.effective_date)
        others = attempts.filter(status__in=[*OPEN, *STANDING]).exclude(pk=self.pk)
        return others.none() if self.kind == EventKind.REMOVAL else others

    @property
    def approvals(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    def valid_approvals(self) -> SignatureQuerySet:
        return self.approvals.filter(round=self.round)


class Approval(models.Model):
    """An approval as version 0.1.0 stored it. Each has its copy among the signatures, and nothing adds to them."""

    rebalance = models.ForeignKey(Rebalance, models.PROTECT, related_name="+")
    approver = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    round = models.PositiveIntegerField()
    result_hash = models.CharField(max_length=64)
    comment = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["rebalance", "approver", "round"], name="one_signature_each")]

    def __str__(self) -> str:
        return f"{self.approver} approved {self.result_hash[:12]}"
