from django.db import models
from django.urls import reverse

from indexapp.core.models import Job
from indexapp.rebalances.models import Run


class Work(models.Model):
    """Something asked of a worker. Its job says who asked and when, and why it failed."""

    job = models.OneToOneField(Job, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.job.title


class Replay(Work):
    class Finding(models.TextChoices):
        CONFIRMED = "confirmed"
        EXPLAINED = "explained"
        DIFFERS = "differs"

    run = models.ForeignKey(Run, models.PROTECT, related_name="replays")
    finding = models.TextField(choices=Finding, blank=True)
    result_hash = models.CharField(max_length=64, blank=True, help_text="Blank if the rules gave no result.")
    differences = models.JSONField(default=list, help_text="Sentences.")
    account = models.TextField(blank=True, db_default="", help_text="Where a difference starts.")
    corrections = models.JSONField(default=list, db_default=[], help_text="Those of the rules that explain it.")


class EvidencePack(Work):
    run = models.ForeignKey(Run, models.PROTECT, related_name="packs")
    sha256 = models.CharField(max_length=64, blank=True, help_text="Blank until it is built.")
    size = models.PositiveBigIntegerField(default=0, help_text="In bytes.")
    content = models.BinaryField(default=b"")

    @property
    def filename(self) -> str:
        return f"evidence-run-{self.run_id}-pack-{self.pk}.zip"


class Comparison(Work):
    before = models.ForeignKey(Run, models.PROTECT, related_name="+")
    after = models.ForeignKey(Run, models.PROTECT, related_name="+")
    summary = models.JSONField(null=True, help_text="For each cause, what differs and how much it moved.")
    changes = models.BinaryField(default=b"")

    def get_absolute_url(self) -> str:
        return reverse("comparison", args=[self.pk])
