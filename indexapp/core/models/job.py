from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class Queue(models.TextChoices):
    """Each has its own worker, so that a back-test holds up neither a rebalance nor the daily close."""

    DEFAULT = "default"
    BACKGROUND = "background"
    CLOSE = "close"


class Job(models.Model):
    """Work for a worker. This row is the truth; the broker's message only points to it."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        FAILED = "failed"

    kind = models.TextField()
    title = models.TextField()
    arguments = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    queue = models.TextField(choices=Queue, default=Queue.DEFAULT)
    status = models.TextField(choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.FloatField(default=0, help_text="A fraction from 0 to 1.")
    message = models.TextField(blank=True)
    log = models.TextField(blank=True)
    outcome = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True, help_text="When the broker last accepted a message for this job.")
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.title

    @property
    def is_finished(self) -> bool:
        return self.status in (self.Status.SUCCEEDED, self.Status.FAILED)
