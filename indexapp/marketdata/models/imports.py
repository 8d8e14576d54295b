from django.conf import settings
from django.db import models
from django.utils import timezone


class Upload(models.Model):
    """A file exactly as it arrived. It travels to the worker here, so that nothing depends on a local disk."""

    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name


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

    def __str__(self) -> str:
        return f"Import {self.pk}"


class ImportFile(models.Model):
    """One file of an import. Where two files hold the same record, the one with the higher id stands."""

    data_import = models.ForeignKey(Import, models.PROTECT, related_name="files")
    upload = models.OneToOneField(Upload, models.PROTECT, related_name="+")
    name = models.TextField()
    dataset = models.TextField(db_index=True)
    rows = models.PositiveIntegerField()
    first_date = models.DateField(null=True)
    last_date = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.name} of import {self.data_import_id}"


class Stored(models.Model):
    # No foreign-key constraint: checking one doubles the time of a large import, and a file cannot be deleted.
    file = models.ForeignKey(ImportFile, models.PROTECT, related_name="+", db_constraint=False)

    class Meta:
        abstract = True


class Fact(Stored):
    """A row of a dataset, tied to the file and row that brought it. The database refuses to change or delete it."""

    row = models.PositiveIntegerField()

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
