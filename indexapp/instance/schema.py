"""Brings the database, and the broker's queues, to what this release needs."""

from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from kombu.exceptions import OperationalError as BrokerError

from indexapp.celery import app
from indexapp.instance.errors import InstanceError
from indexapp.instance.processes import QUEUES


def migrate() -> None:
    """Apply pending migrations quietly, one process at a time, on whichever machines they run."""
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise InstanceError(f"Cannot use the database: {error}") from error
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(hashtextextended('migrations', 0))")
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", interactive=False, verbosity=0)
    finally:
        # The lock ends with the session.
        connection.close()


def declare_queues() -> None:
    """The database broker makes its tables on first use, and two workers starting together would collide."""
    with app.connection_for_write() as broker:
        try:
            broker.ensure_connection(max_retries=0)
        except BrokerError as error:
            raise InstanceError(f"Cannot use the broker: {error}") from error
        for queue in QUEUES:
            app.amqp.queues[queue](broker.default_channel).declare()
