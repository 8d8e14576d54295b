"""Writing megabytes of Parquet to PostgreSQL. Together, these two make it seven times faster."""

from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
from django.db import connection, migrations
from psycopg import sql


def already_compressed(table_name: str, *columns: str) -> migrations.RunSQL:
    """A migration step after which PostgreSQL does not try to compress those columns. No stored row changes."""

    def storage(kind: str) -> str:
        changes = (sql.SQL("ALTER {} SET STORAGE {}").format(sql.Identifier(each), sql.SQL(kind)) for each in columns)
        return sql.SQL("ALTER TABLE {} {}").format(sql.Identifier(table_name), sql.SQL(", ").join(changes)).as_string()

    return migrations.RunSQL(storage("EXTERNAL"), reverse_sql=storage("EXTENDED"))


@contextmanager
def sent_as_bytes() -> Iterator[None]:
    """Around a plain insert. Django otherwise spells every byte out in the statement's text."""
    connection.ensure_connection()
    session = connection.connection
    usual, session.cursor_factory = session.cursor_factory, psycopg.Cursor
    try:
        yield
    finally:
        session.cursor_factory = usual
