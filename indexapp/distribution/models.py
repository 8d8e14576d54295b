from typing import Self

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
    note = models.TextField(blank=True, help_text="For clients: what a revision replaces, and why.")
    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, null=True, related_name="files")
    published_at = models.DateTimeField(default=timezone.now)
    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    objects = PublishedFileQuerySet.as_manager()

    class Meta:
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


class Announcement(models.Model):
    """What an index's clients are told. It holds the decision, never the committee's discussion."""

    index_id = models.TextField(db_index=True)
    published_at = models.DateTimeField(default=timezone.now)
    title = models.TextField()
    text = models.TextField()
    rebalance = models.ForeignKey("rebalances.Rebalance", models.PROTECT, null=True, related_name="+")

    objects = AnnouncementQuerySet.as_manager()

    def __str__(self) -> str:
        return self.title
