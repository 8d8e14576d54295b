from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from indexapp.marketdata.models.imports import Import, ImportFile


class Rereading(models.Model):
    """An older import's files have been read again by this reader, and compared with what was stored."""

    data_import = models.ForeignKey(Import, models.PROTECT, related_name="rereadings")
    reader = models.PositiveSmallIntegerField()
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["data_import", "reader"], name="reread_once")]

    def __str__(self) -> str:
        return f"Rereading of import {self.data_import_id}"


class Misreading(models.Model):
    """One way in which a file's stored rows differ from today's reading.

    Reading again mends its `records` or `fixes`. A `reused` id or wrong `kin` takes a change of identity.
    """

    rereading = models.ForeignKey(Rereading, models.PROTECT, related_name="+")
    file = models.ForeignKey(ImportFile, models.PROTECT, related_name="+")
    row = models.PositiveIntegerField()
    text = models.TextField()
    security_ids = ArrayField(models.TextField())
    date = models.DateField(null=True)
    until = models.DateField(null=True)
    records = models.BinaryField(default=b"", help_text="A sample of the doubtful records, as Parquet.")
    fixes = models.JSONField(default=list, help_text="Each is a security, a column, its stored and its right value.")
    reused = models.TextField(blank=True, help_text="The security whose ticker the file has under another name.")
    name = models.TextField(blank=True, help_text="That other name.")
    kin = models.JSONField(default=list, help_text="Each is two lines, and whether they are of one company.")

    def __str__(self) -> str:
        return self.text
