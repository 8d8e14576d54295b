from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from indexapp.accounts.models import Role
from indexapp.accounts.services import add_person
from indexapp.core.errors import InvalidInput


class Command(BaseCommand):
    help = "Add a person. The last line is their one-time password."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", action="append", required=True, choices=Role.values, help="may be repeated")
        parser.add_argument("--index", action="append", default=[], metavar="ID", help="entitles a client; repeatable")
        parser.add_argument("--organisation", default="", help="the client's firm; by default, one of their own")
        parser.add_argument("--email", default="", help="where a client is sent announcements")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            person, password = add_person(
                None,
                options["name"],
                options["role"],
                indices=options["index"],
                organisation=options["organisation"],
                email=options["email"],
            )
        except InvalidInput as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write(f"Added {person} as {' and '.join(person.roles)}. One-time password:\n{password}")
