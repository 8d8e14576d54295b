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
    """A migration step after which updating or deleting a row of the table raises IntegrityError."""
    table = sql.Identifier(table_name).as_string()
    trigger = f"TRIGGER append_only BEFORE UPDATE OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION refuse_change()"
    return migrations.RunSQL([REFUSE, f"CREATE {trigger}"], reverse_sql=[f"DROP TRIGGER append_only ON {table}"])
