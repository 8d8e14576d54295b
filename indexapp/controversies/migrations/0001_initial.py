import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

from indexapp.core.append_only import append_only


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("rebalances", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Case",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("company_id", models.TextField()),
                ("company_name", models.TextField()),
                (
                    "category",
                    models.TextField(
                        choices=[
                            ("corruption", "Economic crime and corruption"),
                            ("fraud", "Fraud"),
                            ("commercial_practices", "Illegal commercial practices"),
                            ("human_rights", "Human rights"),
                            ("labour", "Labour disputes"),
                            ("workplace_safety", "Workplace safety"),
                            ("accident", "Catastrophic accident"),
                            ("environment", "Environmental disaster"),
                            ("other", "Other controversy"),
                        ]
                    ),
                ),
                ("evidence", models.TextField()),
                ("raised_on", models.DateField()),
                ("recorded_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("outcome", models.TextField(choices=[("remove", "Remove"), ("keep", "Keep")])),
                ("date", models.DateField()),
                ("price", models.FloatField(null=True)),
                ("reason", models.TextField()),
                (
                    "own_state",
                    models.TextField(
                        choices=[("proposed", "Proposed"), ("approved", "Approved"), ("rejected", "Rejected")],
                        default="proposed",
                        help_text="Where there is no rebalance.",
                    ),
                ),
                ("approvers", models.ManyToManyField(related_name="+", to=settings.AUTH_USER_MODEL)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rulings", to="controversies.case"
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "rebalance",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="ruling",
                        to="rebalances.rebalance",
                    ),
                ),
            ],
        ),
        append_only("controversies_case"),
    ]
