from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from indexapp.instance.home import Home
from indexapp.instance.locks import locked


def migrate(home: Home) -> None:
    """Apply pending migrations quietly, one process at a time."""
    with locked(home.lock("migrate")):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)
