import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from indexapp.core.append_only import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("indices", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MethodologyReview",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("methodology", models.TextField(help_text="Its title.")),
                ("date", models.DateField()),
                ("conclusion", models.TextField()),
                (
                    "definition_hashes",
                    models.JSONField(help_text="By index id, as they stood when the review was recorded."),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StoredDefinition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                (
                    "effective",
                    models.DateField(
                        help_text="The date of the version that it adds; empty for a new index.", null=True
                    ),
                ),
                ("definition", models.TextField(help_text="The whole index as it was approved, as JSON text.")),
                ("definition_hash", models.CharField(max_length=64)),
                ("editors", models.JSONField(help_text="User names.")),
                ("approvers", models.JSONField(help_text="User names.")),
                ("adopted_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("effective", None)), fields=("index_id",), name="one_own_index_an_id"
                    )
                ],
            },
        ),
        append_only("indices_storeddefinition"),
        append_only("indices_methodologyreview"),
    ]
