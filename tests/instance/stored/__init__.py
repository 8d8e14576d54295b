"""Instances as past releases stored them: a backup, and a manifest of what it holds. Every later release opens them."""

from pathlib import Path

from django.db import connection
from psycopg import sql

FOLDER = Path(__file__).parent


def newest():
    return max(FOLDER.glob("*.backup"), key=lambda file: [int(part) for part in file.stem.split(".")])


def digest(table, columns, last_key):
    """The count and hash of a table's rows up to a key, in the columns that it had when it was stored."""
    query = sql.SQL(
        "SELECT count(*), md5(string_agg(md5(line), '' ORDER BY md5(line))) "
        "FROM (SELECT ROW({})::text AS line FROM {} WHERE {}::text IS NULL OR {} <= {}) lines"
    ).format(
        sql.SQL(", ").join(map(sql.Identifier, columns)),
        sql.Identifier(table),
        sql.Literal(last_key),
        sql.Identifier(columns[0]),
        sql.Literal(last_key),
    )
    with connection.cursor() as cursor:
        cursor.execute(query.as_string())
        return list(cursor.fetchone())
