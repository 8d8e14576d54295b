import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("closes", "0001_initial"),
        ("corrections", "0001_initial"),
        ("rebalances", "0006_name_required_removals"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="correction",
            name="case",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="corrections.correctioncase",
            ),
        ),
        migrations.AddField(
            model_name="correction",
            name="doubts",
            field=models.JSONField(default=list, help_text="The gate's checks that the corrected days fail."),
        ),
        migrations.AddField(
            model_name="correction",
            name="retracted_from",
            field=models.DateField(help_text="From this day on, nothing can take the levels' place.", null=True),
        ),
        migrations.AddField(
            model_name="correction",
            name="round",
            field=models.PositiveIntegerField(
                default=1, help_text="Rises when a restatement fails, and is signed anew."
            ),
        ),
        migrations.AddField(
            model_name="release",
            name="covers",
            field=models.JSONField(db_default=[], default=list, help_text="The basis of each failed check."),
        ),
        migrations.AlterField(
            model_name="correction",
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
        migrations.AlterField(
            model_name="release",
            name="by",
            field=models.ForeignKey(
                help_text="The last to sign.",
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.CreateModel(
            name="DayReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("date", models.DateField(db_index=True)),
                ("report", models.JSONField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("index_id", "date"), name="one_report_a_day")],
            },
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("date", models.DateField()),
                (
                    "status",
                    models.TextField(
                        choices=[("open", "Open"), ("released", "Released"), ("ended", "Ended")], default="open"
                    ),
                ),
                ("found_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("digest", models.CharField(max_length=64)),
                (
                    "causes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(),
                        help_text="Holds that share one can be released together.",
                        size=None,
                    ),
                ),
                ("report", models.JSONField()),
                ("import_ids", models.JSONField(help_text="The data on which the close last found it.")),
                ("makers", models.JSONField(help_text="By person's id, why they cannot release it.")),
            ],
            options={
                "indexes": [models.Index(fields=["index_id", "date"], name="hold_by_day")],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "open")), fields=("index_id",), name="one_open_hold"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ProformaCorrection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField(db_index=True)),
                (
                    "status",
                    models.TextField(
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
                ("found_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "round",
                    models.PositiveIntegerField(
                        default=1, help_text="Rises when a restatement fails, and is signed anew."
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("difference", models.TextField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="corrections.correctioncase"
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rebalance",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="rebalances.rebalance"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="LimitChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField(db_index=True)),
                ("limits", models.JSONField()),
                ("reason", models.TextField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "status",
                    models.TextField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("adopted", "Adopted"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="waiting",
                    ),
                ),
                ("ending", models.TextField(blank=True, help_text="Who decided, and why.")),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "waiting")), fields=("index_id",), name="one_limit_change"
                    )
                ],
            },
        ),
    ]
