import django.contrib.postgres.fields
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("marketdata", "0009_forgotten_mappings"),
    ]

    operations = [
        migrations.CreateModel(
            name="Rereading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reader", models.PositiveSmallIntegerField()),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "data_import",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rereadings", to="marketdata.import"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Misreading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("text", models.TextField()),
                ("security_ids", django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None)),
                ("date", models.DateField(null=True)),
                ("until", models.DateField(null=True)),
                ("records", models.BinaryField(default=b"", help_text="A sample of the doubtful records, as Parquet.")),
                (
                    "fixes",
                    models.JSONField(
                        default=list, help_text="Each is a security, a column, its stored and its right value."
                    ),
                ),
                (
                    "reused",
                    models.TextField(
                        blank=True, help_text="The security whose ticker the file has under another name."
                    ),
                ),
                ("name", models.TextField(blank=True, help_text="That other name.")),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="marketdata.importfile"
                    ),
                ),
                (
                    "rereading",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="marketdata.rereading"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="rereading",
            constraint=models.UniqueConstraint(fields=("data_import", "reader"), name="reread_once"),
        ),
    ]
