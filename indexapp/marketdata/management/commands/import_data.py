from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from indexapp.core.errors import InvalidInput
from indexapp.core.jobs import Job, wait
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import files_at, queue_import
from methodologies import MethodologyError
from methodologies.phrases import counted, listing


class Command(BaseCommand):
    help = "Import dataset files or market folders: all of them, or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")

    def handle(self, *args: Any, paths: list[Path], **options: Any) -> None:
        title = listing((path.resolve().name for path in paths), most=3)
        try:
            job = wait(queue_import(None, title, *files_at(paths)))
        except (MethodologyError, InvalidInput) as error:
            raise CommandError(f"{error}\nNothing was imported.", returncode=2) from None
        if job.status == Job.Status.FAILED:
            raise CommandError(f"{job.error}\nNothing was imported.", returncode=2)
        record = Import.objects.get(job=job)
        for warning in record.warnings:
            self.stderr.write(f"warning: {warning}")
        for file in record.files.order_by("pk"):
            self.stdout.write(f"{file.name}: {counted(file.rows, 'row')}")
        self.stdout.write(f"Stored as import {record.pk}.")
