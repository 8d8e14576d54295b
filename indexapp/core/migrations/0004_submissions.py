from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_audit_chain"),
    ]

    operations = [
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.CharField(
                        help_text="A keyed digest of what identifies it.",
                        max_length=64,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("content", models.CharField(help_text="A keyed digest of its address and body.", max_length=64)),
                ("at", models.DateTimeField()),
                ("expires_at", models.DateTimeField(db_index=True)),
                (
                    "outcome",
                    models.BinaryField(help_text="Encrypted with a key that only the same request gives.", null=True),
                ),
                ("outcome_expires_at", models.DateTimeField(db_index=True, null=True)),
            ],
        ),
    ]
