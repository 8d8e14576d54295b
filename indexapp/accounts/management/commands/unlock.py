from typing import Any

from django.core.management import BaseCommand, CommandParser

from indexapp.accounts.management.lookup import person_named
from indexapp.accounts.services import unlock


class Command(BaseCommand):
    help = "Let a person who is locked out after wrong passwords sign in again."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, **options: Any) -> None:
        person = person_named(options["name"])
        self.stdout.write(f"Unlocked {person}." if unlock(None, person) else f"{person} was not locked out.")
