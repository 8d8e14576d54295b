from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone

CLOSURES = "closures"
"""The one dataset that is signed, and so is neither uploaded nor withdrawn."""
READER = 1
"""Raise it when a fault of reading is mended. The files of every earlier import are then read again and compared."""


class Upload(models.Model):
    """A file exactly as it arrived. It travels to the worker here, so that nothing depends on a local disk."""

    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField(help_text="Empty where the file is in chunks.")

    def __str__(self) -> str:
        return self.name


class UploadChunk(models.Model):
    """A compressed piece of a large upload: sending it whole to the database takes several times its size in memory."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="chunks")
    size = models.PositiveIntegerField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Part of {self.upload}"


class Import(models.Model):
    """Files that were accepted together. It exists only if all of them were."""

    title = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    job = models.OneToOneField("core.Job", models.PROTECT, related_name="+")
    warnings = models.JSONField(default=list)
    intraday = models.BooleanField(
        default=False, help_text="Only option quotes and rates, which no equity index reads."
    )
    idle = models.BooleanField(default=False, help_text="It held nothing new, so no calculation sees it.")
    aliases = models.JSONField(default=dict, help_text="The security that was chosen for each unmatched identifier.")
    mappings = models.JSONField(default=dict, help_text="The answers that read each header, by its signature.")
    change = models.JSONField(null=True, help_text="If it is a change of identity: its terms, and what it moved.")
    reader = models.PositiveSmallIntegerField(default=READER, db_default=0, help_text="Which reader read its files.")
    mends = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="mended_by", help_text="The older import that it reads again."
    )

    class Meta:
        # Idle workers ask for these every second, and snapshots of quotes far outnumber them.
        indexes = [models.Index(fields=["id"], condition=models.Q(intraday=False, idle=False), name="import_current")]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def is_closure(self) -> bool:
        return any(file.dataset == CLOSURES for file in self.files.all())


class Withdrawal(models.Model):
    """The import's rows stay, for the runs that saw them; no later run does."""

    data_import = models.OneToOneField(Import, models.PROTECT, related_name="withdrawal")
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    reason = models.TextField()

    def __str__(self) -> str:
        return f"Withdrawal of import {self.data_import_id}"


class ForgottenMapping(models.Model):
    """What this import and those before it saved for a header no longer serves later files."""

    data_import = models.ForeignKey(Import, models.PROTECT, related_name="+")
    signature = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Forgotten mapping of import {self.data_import_id}"


class ImportFile(models.Model):
    """One dataset of one file of an import. Where two files hold the same record, the one with the higher id stands."""

    data_import = models.ForeignKey(Import, models.PROTECT, related_name="files")
    upload = models.ForeignKey(Upload, models.PROTECT, related_name="+")
    name = models.TextField()
    dataset = models.TextField(db_index=True)
    rows = models.PositiveIntegerField()
    first_date = models.DateField(null=True)
    last_date = models.DateField(null=True)
    layout = models.TextField(blank=True)
    changed = models.PositiveIntegerField(default=0)
    unchanged = models.PositiveIntegerField(default=0)
    rejected = models.PositiveIntegerField(default=0)
    cancelled = models.PositiveIntegerField(default=0, db_default=0, help_text="They count among its changed rows.")
    repeats = models.JSONField(default=list, help_text="The imports that had brought its unchanged records.")
    builds_on = models.JSONField(default=list, help_text="The imports from which its rows took values.")
    schema = models.JSONField(null=True, help_text="For a dataset with no model: its columns at the time.")

    def __str__(self) -> str:
        return f"{self.name} of import {self.data_import_id}"

    @property
    def new(self) -> int:
        return self.rows - self.changed - self.unchanged


class NotWithdrawn(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        withdrawn = ImportFile.objects.filter(data_import__withdrawal__isnull=False)
        return super().get_queryset().exclude(file__in=withdrawn)


class Stored(models.Model):
    # No foreign-key constraint: checking one doubles the time of a large import, and a file cannot be deleted.
    file = models.ForeignKey(ImportFile, models.PROTECT, related_name="+", db_constraint=False)

    class Meta:
        abstract = True


class Fact(Stored):
    """A row of a dataset, tied to the file and row that brought it. The database refuses to change or delete it."""

    row = models.PositiveIntegerField()

    objects = NotWithdrawn()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.file}, row {self.row}"


class Block(Stored):
    """A month of prices or a day of quotes, as Parquet: there are too many for a row each."""

    start = models.DateField(db_index=True)
    content = models.BinaryField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.file}, from {self.start}"


class DatasetBlock(Block):
    """A file's rows of any dataset that has no model. They are one block, because they are always read whole."""


class RepeatBlock(Block):
    """A file's unchanged records. They are read only without the imports that they repeat, as after a withdrawal."""


class CancelBlock(Block):
    """Records of earlier files that a file cancels, as when a security's prices pass to another. Each is a copy."""
