import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("corrections", "0001_initial"),
        ("volatility", "0002_withdrawals"),
    ]

    operations = [
        migrations.AddField(
            model_name="vixcorrection",
            name="case",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="corrections.correctioncase",
            ),
        ),
        migrations.AddField(
            model_name="vixcorrection",
            name="decided_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="vixcorrection",
            name="round",
            field=models.PositiveIntegerField(
                default=1, help_text="Rises when a restatement fails, and is signed anew."
            ),
        ),
        migrations.AddField(
            model_name="vixfeed",
            name="early",
            field=models.JSONField(default=list, help_text="The imports with snapshots dated after their own arrival."),
        ),
        migrations.AlterField(
            model_name="vixcorrection",
            name="index_id",
            field=models.TextField(db_index=True),
        ),
        migrations.AlterField(
            model_name="vixcorrection",
            name="status",
            field=models.TextField(
                choices=[
                    ("open", "Open"),
                    ("restating", "Restating"),
                    ("restated", "Restated"),
                    ("retracted", "Retracted"),
                    ("declined", "Declined"),
                    ("superseded", "Superseded"),
                ],
                default="open",
            ),
        ),
    ]
