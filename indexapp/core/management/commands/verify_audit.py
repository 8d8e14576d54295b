from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from indexapp.core.audit_chain import verify
from indexapp.core.errors import InvalidInput
from methodologies.host import counted


class Command(BaseCommand):
    help = "Check the audit log's hash chain. The last line is its head: keep that outside the database."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--head", default="", help="a head printed earlier, which the chain must still hold")

    def handle(self, *args: Any, head: str, **options: Any) -> None:
        try:
            found = verify(head)
        except InvalidInput as error:
            raise CommandError(str(error), returncode=2) from None
        if found.problems:
            raise CommandError("\n".join(["The audit log has been tampered with.", *found.problems]), returncode=1)
        self.stdout.write(f"The chain is intact: {counted(found.events, 'event')}.")
        if found.head:
            self.stdout.write(found.head)
