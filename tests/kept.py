"""A fixture's rows, kept from its first use in a process, since copying them back is quicker than making them."""

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from indexapp.core.models import AuditEvent

# People are other fixtures', and the audit chain's own trigger links the events that are copied in.
_LEFT_OUT = ("accounts_", "auth_", "django_", "core_auditlink")
_kept = {}


def _tables():
    models = [each for each in apps.get_models(include_auto_created=True) if not each._meta.proxy]
    return [each._meta.db_table for each in models if not each._meta.db_table.startswith(_LEFT_OUT)]


def build_once(name, build):
    """`build()`, or the rows that it left. After any other work, or with another quorum, it is always built."""
    if AuditEvent.objects.exists() or settings.APPROVAL_QUORUM != 1:
        return build()
    if name not in _kept:
        build()
        _kept[name] = {table: rows for table in _tables() if (rows := _copied_out(table))}
        return None
    with transaction.atomic(), connection.cursor() as cursor:
        for table, rows in _kept[name].items():
            cursor.execute(f"SELECT EXISTS (SELECT FROM {table})")
            if not cursor.fetchone()[0]:
                with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                    copy.write(rows)
    return None


def _copied_out(table):
    with connection.cursor() as cursor, cursor.copy(f"COPY {table} TO STDOUT") as copy:
        return b"".join(copy)
