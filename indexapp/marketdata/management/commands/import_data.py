from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from indexapp.core.errors import InvalidInput
from indexapp.core.jobs import Job, wait
from indexapp.marketdata.models import Import
from indexapp.marketdata.services import files_at, queue_import
from methodologies import MethodologyError
from methodologies.host import counted, listing, parse_options


class Command(BaseCommand):
    help = "Import files or market folders: all of them, or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument(
            "-o",
            "--option",
            action="append",
            default=[],
            metavar="[FILE:]KEY=VALUE",
            help="answer a question of the reader, for one file or for all; repeat it as needed",
        )

    def handle(self, *args: Any, paths: list[Path], option: list[str], **options: Any) -> None:
        try:
            job = wait(_queue(paths, option))
        except (MethodologyError, InvalidInput) as error:
            raise CommandError(f"{error}\nNothing was imported.", returncode=2) from None
        if job.status == Job.Status.FAILED:
            hint = " An option is given as --option [FILE:]KEY=VALUE." if "option" in job.error else ""
            raise CommandError(f"{job.error}\nNothing was imported.{hint}", returncode=2)
        record = Import.objects.get(job=job)
        for warning in record.warnings:
            self.stderr.write(f"warning: {warning}")
        for file in record.files.order_by("pk"):
            self.stdout.write(
                f"{file.name}: {counted(file.rows, 'row')} of {file.dataset}; {file.new:,} new, {file.changed:,} "
                f"changed, {file.unchanged:,} unchanged, {file.rejected:,} rejected"
            )
        self.stdout.write("Nothing was new, so nothing changed." if record.idle else f"Stored as import {record.pk}.")


def _queue(paths: list[Path], texts: list[str]) -> Job:
    """Apart from `handle`, so that the files leave the memory before the job runs."""
    given = parse_options(texts)
    files, warnings, options = files_at(paths)
    for name, answers in given.items():
        options[name] = options.get(name, {}) | answers
    return queue_import(None, listing((path.resolve().name for path in paths), most=3), files, warnings, options)
