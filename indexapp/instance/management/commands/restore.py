import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import transaction

from indexapp.core import audit
from indexapp.instance import backups


class Command(BaseCommand):
    help = "Fill a new, empty instance from a backup, and bring it to this release's format."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="what `backup` wrote, or - for standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        name = "standard input" if file == "-" else Path(file).name
        if file == "-":
            # It is read twice: to check its format, and to restore it.
            with tempfile.NamedTemporaryFile() as copy:
                shutil.copyfileobj(sys.stdin.buffer, copy)
                copy.flush()
                backups.restore(Path(copy.name), name)
        else:
            backups.restore(Path(file), name)
        with transaction.atomic():
            audit.record(None, "instance.restored", None, f"Restored from {name}.")
        self.stdout.write(f"Restored from {name}. Confirm it with `verify_audit` and `replay --all`.")
