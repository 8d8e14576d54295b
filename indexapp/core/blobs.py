"""Moving megabytes of Parquet to and from PostgreSQL without encoding or compressing them again."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import psycopg
from django.db import connection, migrations
from psycopg import pq, sql


def already_compressed(table_name: str, *columns: str) -> migrations.RunSQL:
    """A migration step after which PostgreSQL does not try to compress those columns. No stored row changes."""

    def storage(kind: str) -> str:
        changes = (sql.SQL("ALTER {} SET STORAGE {}").format(sql.Identifier(each), sql.SQL(kind)) for each in columns)
        return sql.SQL("ALTER TABLE {} {}").format(sql.Identifier(table_name), sql.SQL(", ").join(changes)).as_string()

    return migrations.RunSQL(storage("EXTERNAL"), reverse_sql=storage("EXTENDED"))


def sent_as_bytes() -> AbstractContextManager[None]:
    """Around a plain insert. Django otherwise spells every byte out in the statement's text."""
    return _using(psycopg.Cursor)


def read_as_bytes() -> AbstractContextManager[None]:
    """Around a query, whose bytes otherwise travel as hexadecimal. Django cannot read JSON columns this way."""
    return _using(_BinaryCursor)


class _BinaryCursor(psycopg.Cursor[Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.format = pq.Format.BINARY


@contextmanager
def _using(cursor: type[psycopg.Cursor[Any]]) -> Iterator[None]:
    connection.ensure_connection()
    session = connection.connection
    usual, session.cursor_factory = session.cursor_factory, cursor
    try:
        yield
    finally:
        session.cursor_factory = usual
