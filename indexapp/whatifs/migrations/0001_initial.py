import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("indices", "0002_stored_definitions"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="WhatIf",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("title", models.TextField()),
                ("base_id", models.TextField()),
                ("draft", models.TextField(help_text="The definition, as JSON text.")),
                (
                    "status",
                    models.TextField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("adopted", "Adopted"),
                            ("discarded", "Discarded"),
                        ],
                        default="draft",
                    ),
                ),
                ("changed_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "proposal",
                    models.TextField(blank=True, help_text="The whole index as approval would leave it, as JSON text."),
                ),
                (
                    "effective",
                    models.DateField(help_text="The date of a proposed version; empty for a new index.", null=True),
                ),
                (
                    "round",
                    models.PositiveIntegerField(
                        default=1, help_text="Rises when a proposal ends without being adopted."
                    ),
                ),
                (
                    "adopted_as",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="indices.storeddefinition",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "editors",
                    models.ManyToManyField(
                        help_text="None of them may approve.", related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Comparison",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("draft", models.TextField()),
                ("base", models.TextField()),
                ("first", models.DateField(help_text="Empty for as early as the data allows.", null=True)),
                ("last", models.DateField()),
                ("import_ids", models.JSONField()),
                ("figures", models.JSONField(help_text="Empty until the job has succeeded.", null=True)),
                ("levels", models.BinaryField(null=True)),
                ("lines", models.BinaryField(null=True)),
                (
                    "job",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.job"),
                ),
                (
                    "whatif",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="comparisons", to="whatifs.whatif"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("round", models.PositiveIntegerField()),
                ("definition_hash", models.CharField(max_length=64)),
                ("comment", models.TextField(blank=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "approver",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "whatif",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="approvals", to="whatifs.whatif"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("whatif", "approver", "round"), name="one_whatif_signature")
                ],
            },
        ),
    ]
