from typing import Any

from django.core.management import BaseCommand, CommandParser

from indexapp.accounts.management.lookup import person_named
from indexapp.accounts.services import reset_password


class Command(BaseCommand):
    help = "Replace a forgotten password. The last line is the one-time password."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, **options: Any) -> None:
        person = person_named(options["name"])
        self.stdout.write(f"One-time password for {person}:\n{reset_password(None, person)}")
