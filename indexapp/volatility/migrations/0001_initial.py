import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from indexapp.core.append_only import append_only


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="VixFeed",
            fields=[
                ("index_id", models.TextField(primary_key=True, serialize=False)),
                ("last_file_id", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="VixCorrection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("status", models.TextField(default="open", help_text="open, restated, declined or superseded.")),
                ("found_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "values",
                    models.JSONField(
                        help_text="For each snapshot, the fields of its new revision and the `published` value."
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="VixValue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("time", models.DateTimeField()),
                ("date", models.DateField(help_text="In the index's time zone.")),
                ("revision", models.PositiveIntegerField(default=1)),
                ("vix", models.FloatField(null=True)),
                ("status", models.TextField()),
                ("reason", models.TextField(blank=True)),
                ("calculated_at", models.DateTimeField(help_text="The snapshot that the value comes from.", null=True)),
                ("quote_file_ids", models.JSONField()),
                (
                    "last_file_id",
                    models.PositiveIntegerField(help_text="It used the rates that had been imported by this file."),
                ),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "indexes": [models.Index(fields=["index_id", "date"], name="vix_by_day")],
                "constraints": [
                    models.UniqueConstraint(fields=("index_id", "time", "revision"), name="one_vix_a_revision")
                ],
            },
        ),
        append_only("volatility_vixvalue"),
    ]
