from typing import Self

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse
from django.utils import timezone

from indexapp.accounts.models import User


class FileKind(models.TextChoices):
    PROFORMA = "proforma", "Pro-forma"
    REMOVAL = "removal", "Pro-forma after a removal"
    LEVELS = "levels", "Levels"
    CLOSE = "close", "Constituents at the close"
    OPEN = "open", "Constituents at the next open"
    EVENTS = "events", "Coming corporate events"


class PublishedFileQuerySet(models.QuerySet["PublishedFile"]):
    def visible_to(self, user: User) -> Self:
        return self if user.is_committee else self.filter(index_id__in=user.entitled_indices())

    def latest_revisions(self) -> Self:
        return self.filter(replaced_by__isnull=True)


class PublishedFile(models.Model):
    """What clients download. It never changes: a correction is a new revision that names the file it replaces."""

    index_id = models.TextField()
    kind = models.TextField(choices=FileKind)
    format = models.TextField()
    date = models.DateField(help_text="A pro-forma's effective date, or a daily file's day.")
    revision = models.PositiveIntegerField()
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replaced_by")
    retracts = models.BooleanField(default=False, db_default=False, help_text="A revision with no rows.")
    note = models.TextField(blank=True, help_text="For clients: what a revision replaces, and why.")
    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, null=True, related_name="files")
    published_at = models.DateTimeField(default=timezone.now)
    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    objects = PublishedFileQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["date"], name="file_date")]
        constraints = [
            models.UniqueConstraint(
                fields=["index_id", "kind", "date", "format", "revision"], name="one_file_a_revision"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("file", args=[self.pk])


class AnnouncementQuerySet(models.QuerySet["Announcement"]):
    def visible_to(self, user: User) -> Self:
        return self if user.is_committee else self.filter(index_id__in=user.entitled_indices())

    def once_each(self) -> Self:
        """Of the announcements that one draft made for several indices, only the first."""
        return self.filter(~models.Exists(self.filter(draft=models.OuterRef("draft"), pk__lt=models.OuterRef("pk"))))


class Announcement(models.Model):
    """What an index's clients are told. It holds the decision, never the committee's discussion."""

    index_id = models.TextField(db_index=True)
    published_at = models.DateTimeField(default=timezone.now)
    title = models.TextField()
    text = models.TextField()
    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, null=True, related_name="+")
    draft = models.ForeignKey("AnnouncementDraft", models.PROTECT, null=True, related_name="announcements")

    objects = AnnouncementQuerySet.as_manager()

    def __str__(self) -> str:
        return self.title


class AnnouncementDraft(models.Model):
    """An analyst's words. They are never edited, so an approval is of exactly these. Clients do not see drafts."""

    class State(models.TextChoices):
        WAITING = "waiting"
        PUBLISHED = "published"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    index_ids = ArrayField(models.TextField())
    title = models.TextField()
    text = models.TextField()
    written_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    written_at = models.DateTimeField(default=timezone.now)
    state = models.TextField(choices=State, default=State.WAITING)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True, help_text="Why it was rejected.")
    rewritten_as = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", help_text="If rejected.")
    dismissed = models.BooleanField(default=False, help_text="Its writer has read the rejection, and leaves it.")

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("announcement-draft", args=[self.pk])

    @property
    def rejection_is_open(self) -> bool:
        """Whether it was rejected, and has been neither written again nor dismissed."""
        return self.state == self.State.REJECTED and not (self.rewritten_as_id or self.dismissed)


class Email(models.Model):
    """One announcement to one person. For a draft that covers several indices, it stands for them all."""

    class State(models.TextChoices):
        WAITING = "waiting"
        UNCONFIRMED = "unconfirmed"
        SENT = "sent"
        FAILED = "failed"
        DROPPED = "dropped"

    announcement = models.ForeignKey(Announcement, models.PROTECT, related_name="+")
    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    address = models.TextField()
    state = models.TextField(choices=State, default=State.WAITING, db_index=True)
    detail = models.TextField(blank=True)
    at = models.DateTimeField(default=timezone.now, help_text="When its state last changed.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["announcement", "person"], name="one_email_each")]

    def __str__(self) -> str:
        return f"{self.announcement} to {self.person}"


class Download(models.Model):
    """A file that was handed to someone. The database refuses to change or delete it."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.TextField(blank=True, help_text="Its name at the time.")
    index_id = models.TextField(blank=True)
    name = models.TextField()
    sha256 = models.CharField(max_length=64, blank=True, help_text="Empty for a streamed file.")
    path = models.TextField(help_text="With the query string.")
    through = models.TextField(help_text="`browser`, or the token's first characters.")
    address = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{self.person}: {self.name}"
