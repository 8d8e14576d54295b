from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand

from indexapp.instance.schema import declare_queues, migrate


class Command(BaseCommand):
    help = "Apply migrations and make the queues, before `serve` starts. It is safe at every start."

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        declare_queues()
        call_command("first_data", "--empty")
        self.stdout.write("The database and the queues are ready.")
