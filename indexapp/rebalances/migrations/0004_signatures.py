from django.db import migrations, models

COPY = """
INSERT INTO signing_signature (subject, round, digest, terms, approver_id, comment, at)
SELECT 'rebalances.rebalance:' || rebalance_id, round, result_hash, '[]', approver_id, comment, at
FROM rebalances_approval ORDER BY id
"""


class Migration(migrations.Migration):
    dependencies = [("rebalances", "0003_parquet_storage"), ("signing", "0001_initial")]

    operations = [
        migrations.AlterField(
            model_name="approval",
            name="rebalance",
            field=models.ForeignKey(on_delete=models.PROTECT, related_name="+", to="rebalances.rebalance"),
        ),
        migrations.RunSQL(COPY),
    ]
