from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class AuditEvent(models.Model):
    """One thing that was done. The database refuses to change or delete it."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.TextField()
    action = models.TextField(db_index=True)
    subject_type = models.TextField(blank=True)
    subject_id = models.TextField(blank=True)
    summary = models.TextField()
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [models.Index(fields=["subject_type", "subject_id"], name="audit_subject")]

    def __str__(self) -> str:
        return f"{self.actor_name}: {self.summary}"


class AuditLink(models.Model):
    """An event's place in the hash chain. The database writes it as the event's transaction commits."""

    position = models.BigIntegerField(primary_key=True, help_text="From 1, with no gaps, in the order of the commits.")
    # No constraint: a link must outlast an event that someone removes.
    event = models.OneToOneField(AuditEvent, models.DO_NOTHING, related_name="link", db_constraint=False)
    hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"{self.position}:{self.hash}"
