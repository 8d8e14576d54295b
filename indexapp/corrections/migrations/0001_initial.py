import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="CorrectionCase",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(help_text="A digest of its causes.", max_length=64, unique=True)),
                ("found_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "causes",
                    models.JSONField(help_text="Each with its key, a sentence, an address, and who had a hand in it."),
                ),
                (
                    "backtests",
                    models.JSONField(default=list, help_text="The indices whose back-tests rested on withdrawn data."),
                ),
            ],
        ),
    ]
