import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from indexapp.instance import backups


class Command(BaseCommand):
    help = "Write the whole instance to one file. It may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a new file, or - for standard output")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        if file != "-":
            backups.dump_to(Path(file))
            self.stdout.write(f"Wrote {file} ({Path(file).stat().st_size:,} bytes).")
        elif sys.stdout.isatty():
            raise CommandError("A backup is not text. Redirect it to a file.", returncode=2)
        else:
            backups.dump()
