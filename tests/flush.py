"""A pytest plugin. Django empties the database after a test that commits, which append-only tables refuse."""

import pytest
from django.db import connections, transaction


def without_triggers(*statements):
    """Run SQL as only a database superuser can."""
    with transaction.atomic(), connections["default"].cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for statement in statements:
            cursor.execute(statement)
        cursor.execute("SET LOCAL session_replication_role = origin")


@pytest.fixture(scope="session", autouse=True)
def flush_as_superuser():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(connections["default"].ops, "execute_sql_flush", lambda statements: without_triggers(*statements))
        yield
