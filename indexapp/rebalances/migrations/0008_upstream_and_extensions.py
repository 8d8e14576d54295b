from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rebalances", "0007_engine_identity"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="extensions",
            field=models.JSONField(
                db_default={}, default=dict, help_text="The version of each installed one, by name."
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="upstream_definitions",
            field=models.TextField(
                db_default="[]",
                default="[]",
                help_text="Those of the indices that it rests on, as a list in JSON text.",
            ),
        ),
    ]
