from django.conf import settings
from django.db import migrations, models

from indexapp.core.append_only import append_only

COPY_APPROVALS = """
INSERT INTO signing_signature (subject, round, digest, terms, approver_id, comment, at)
SELECT 'whatifs.whatif:' || whatif_id, round, definition_hash, '[]', approver_id, comment, at
FROM whatifs_approval ORDER BY id
"""
# Only the audit log had them, as "Rejected HASH. REASON".
COPY_REJECTIONS = """
UPDATE whatifs_whatif
SET rejected_by_id = last.actor_id, rejected_at = last.at,
    rejection = regexp_replace(last.summary, '^Rejected \\w+\\. ', '')
FROM (
    SELECT DISTINCT ON (subject_id) subject_id, action, actor_id, at, summary FROM core_auditevent
    WHERE subject_type = 'whatifs.whatif' AND action IN ('whatif.proposed', 'whatif.rejected')
    ORDER BY subject_id, id DESC
) AS last
WHERE last.subject_id = whatifs_whatif.id::text AND last.action = 'whatif.rejected'
"""


class Migration(migrations.Migration):
    dependencies = [("whatifs", "0001_initial"), ("signing", "0001_initial"), ("core", "0003_audit_chain")]

    operations = [
        migrations.AlterField(
            model_name="approval",
            name="whatif",
            field=models.ForeignKey(on_delete=models.PROTECT, related_name="+", to="whatifs.whatif"),
        ),
        migrations.AddField(
            model_name="whatif",
            name="origin",
            field=models.TextField(blank=True, help_text="The rules that its edits are made on, as JSON text."),
        ),
        migrations.AddField(
            model_name="whatif",
            name="rejection",
            field=models.TextField(blank=True, help_text="The reason, until it is proposed again."),
        ),
        migrations.AddField(model_name="whatif", name="rejected_at", field=models.DateTimeField(null=True)),
        migrations.AddField(
            model_name="whatif",
            name="rejected_by",
            field=models.ForeignKey(null=True, on_delete=models.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL),
        ),
        append_only("whatifs_approval"),
        migrations.RunSQL(COPY_APPROVALS),
        migrations.RunSQL(COPY_REJECTIONS),
        # The index on the new key is made last, and PostgreSQL refuses that while checks of the table are pending.
        migrations.RunSQL("SET CONSTRAINTS ALL IMMEDIATE"),
    ]
