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
            name="Signature",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("subject", models.TextField(help_text="The record that holds the proposal.")),
                (
                    "round",
                    models.PositiveIntegerField(default=1, help_text="It counts while this is the proposal's round."),
                ),
                ("digest", models.CharField(help_text="Of what would take effect.", max_length=64)),
                (
                    "terms",
                    models.JSONField(
                        default=list, help_text="What the signer was shown; empty if an earlier release took it."
                    ),
                ),
                ("comment", models.TextField(blank=True)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "approver",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("subject", "round", "digest", "approver"), name="one_signature_a_person"
                    )
                ],
            },
        ),
        append_only("signing_signature"),
    ]
