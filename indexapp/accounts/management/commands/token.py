from datetime import timedelta
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from indexapp.accounts.management.lookup import person_named
from indexapp.accounts.services import issue_token, revoke_tokens
from indexapp.core.errors import Refused

MAX_DAYS = 3650


class Command(BaseCommand):
    help = "Issue an API token. The last line is the token."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--days", type=int, help="days until it expires; by default it does not")
        choice.add_argument("--revoke", action="store_true", help="revoke all the person's tokens instead")

    def handle(self, *args: Any, **options: Any) -> None:
        person, days = person_named(options["name"]), options["days"]
        if options["revoke"]:
            self.stdout.write(f"Tokens of {person} revoked: {revoke_tokens(None, person)}.")
            return
        if days is not None and not 1 <= days <= MAX_DAYS:
            raise CommandError(f"--days must be from 1 to {MAX_DAYS}.", returncode=2)
        try:
            token = issue_token(None, person, expires_at=timezone.now() + timedelta(days) if days else None)
        except Refused as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write(f"API token for {person}, shown only now:\n{token}")
