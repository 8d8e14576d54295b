import django.db.models.deletion
from django.db import migrations, models

from indexapp.core.append_only import append_only

# indexapp.core.audit_chain works out the same hash apart from the database.
LINK = """
CREATE FUNCTION link_audit_event(wanted bigint) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    head core_auditlink;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtextextended('the audit chain', 0));
    SELECT * INTO head FROM core_auditlink ORDER BY position DESC LIMIT 1;
    INSERT INTO core_auditlink (position, event_id, hash)
    SELECT coalesce(head.position, 0) + 1, wanted,
        encode(sha256(convert_to(string_agg(octet_length(convert_to(part, 'UTF8')) || ':' || part, '' ORDER BY place),
            'UTF8')), 'hex')
    FROM core_auditevent e, unnest(ARRAY[
        coalesce(head.hash, ''), e.id::text, to_char(e.at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US'),
        coalesce(e.actor_id::text, ''), e.actor_name, e.action, e.subject_type, e.subject_id, e.summary, e.details::text
    ]) WITH ORDINALITY AS parts(part, place)
    WHERE e.id = wanted;
END $$
"""

# The chain's lock must be the last that a transaction waits for, or it could deadlock. Deferring once is not enough:
# foreign keys are checked at the commit too, and each check can wait for a row. So the first trigger only defers a
# second, through a table that is always empty, and that one runs after every check.
AT_COMMIT = """
CREATE UNLOGGED TABLE core_auditrelay (event_id bigint PRIMARY KEY);

CREATE FUNCTION relay_audit_event() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO core_auditrelay VALUES (NEW.id);
    RETURN NULL;
END $$;

CREATE FUNCTION seal_audit_event() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM core_auditrelay WHERE event_id = NEW.event_id;
    PERFORM link_audit_event(NEW.event_id);
    RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER relay AFTER INSERT ON core_auditevent DEFERRABLE INITIALLY DEFERRED
FOR EACH ROW EXECUTE FUNCTION relay_audit_event();

CREATE CONSTRAINT TRIGGER seal AFTER INSERT ON core_auditrelay DEFERRABLE INITIALLY DEFERRED
FOR EACH ROW EXECUTE FUNCTION seal_audit_event();
"""

CATCH_UP = """
DO $$
DECLARE
    earlier record;
BEGIN
    FOR earlier IN SELECT id FROM core_auditevent ORDER BY id LOOP
        PERFORM link_audit_event(earlier.id);
    END LOOP;
    FOR earlier IN SELECT tgrelid::regclass::text AS name FROM pg_trigger WHERE tgname = 'append_only' LOOP
        EXECUTE 'CREATE OR REPLACE TRIGGER never_truncated BEFORE TRUNCATE ON ' || earlier.name
            || ' EXECUTE FUNCTION refuse_change()';
    END LOOP;
END $$
"""

UNDO = "DROP TABLE core_auditrelay; DROP FUNCTION relay_audit_event, seal_audit_event, link_audit_event CASCADE"


class Migration(migrations.Migration):
    dependencies = [("core", "0002_append_only_audit")]

    operations = [
        migrations.CreateModel(
            name="AuditLink",
            fields=[
                (
                    "position",
                    models.BigIntegerField(
                        help_text="From 1, with no gaps, in the order of the commits.",
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("hash", models.CharField(max_length=64)),
                (
                    "event",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="link",
                        to="core.auditevent",
                    ),
                ),
            ],
        ),
        append_only("core_auditlink"),
        migrations.RunSQL([LINK, AT_COMMIT, CATCH_UP], reverse_sql=[UNDO]),
    ]
