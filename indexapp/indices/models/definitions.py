from django.conf import settings
from django.db import models
from django.utils import timezone


class StoredDefinition(models.Model):
    """An index of the committee's own, or its dated version of any index. Append-only."""

    index_id = models.TextField()
    effective = models.DateField(null=True, help_text="The date of the version that it adds; empty for a new index.")
    definition = models.TextField(help_text="The whole index as it was approved, as JSON text.")
    definition_hash = models.CharField(max_length=64)
    editors = models.JSONField(help_text="User names.")
    approvers = models.JSONField(help_text="User names.")
    adopted_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["index_id"], condition=models.Q(effective=None), name="one_own_index_an_id")
        ]

    def __str__(self) -> str:
        return f"{self.index_id}, version of {self.effective}" if self.effective else self.index_id


class MethodologyReview(models.Model):
    """The yearly review of a methodology, which covers every index that cites it. Append-only."""

    methodology = models.TextField(help_text="Its title.")
    date = models.DateField()
    conclusion = models.TextField()
    definition_hashes = models.JSONField(help_text="By index id, as they stood when the review was recorded.")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.methodology}, review of {self.date}"
