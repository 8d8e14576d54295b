import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

from indexapp.core.append_only import append_only


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("rebalances", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Announcement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField(db_index=True)),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("title", models.TextField()),
                ("text", models.TextField()),
                (
                    "rebalance",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="rebalances.rebalance",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PublishedFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("proforma", "Pro-forma"),
                            ("removal", "Pro-forma after a removal"),
                            ("levels", "Levels"),
                            ("close", "Constituents at the close"),
                            ("open", "Constituents at the next open"),
                            ("events", "Coming corporate events"),
                        ]
                    ),
                ),
                ("format", models.TextField()),
                ("date", models.DateField(help_text="A pro-forma's effective date, or a daily file's day.")),
                ("revision", models.PositiveIntegerField()),
                ("note", models.TextField(blank=True, help_text="For clients: what a revision replaces, and why.")),
                ("published_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.TextField()),
                ("sha256", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
                (
                    "rebalance",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="files",
                        to="rebalances.rebalance",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replaced_by",
                        to="distribution.publishedfile",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("index_id", "kind", "date", "format", "revision"), name="one_file_a_revision"
                    )
                ],
            },
        ),
        append_only("distribution_publishedfile"),
        append_only("distribution_announcement"),
    ]
