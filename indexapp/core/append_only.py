from django.db import migrations
from psycopg import sql

REFUSE = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION USING
        MESSAGE = TG_TABLE_NAME || ' is append-only: ' || TG_OP || ' is refused',
        ERRCODE = 'restrict_violation';
END $$
"""


def append_only(table_name: str) -> migrations.RunSQL:
    """A migration step after which updating or deleting a row, or truncating the table, raises IntegrityError."""
    table = sql.Identifier(table_name).as_string()
    triggers = {
        "append_only": f"BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW",
        "never_truncated": f"BEFORE TRUNCATE ON {table}",
    }
    return migrations.RunSQL(
        [
            REFUSE,
            *(f"CREATE TRIGGER {name} {when} EXECUTE FUNCTION refuse_change()" for name, when in triggers.items()),
        ],
        reverse_sql=[f"DROP TRIGGER {name} ON {table}" for name in triggers],
    )
