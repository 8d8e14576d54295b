from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("marketdata", "0005_second_prices")]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="trial",
            field=models.JSONField(
                help_text="What the daily close would make of it, if a live index reads it.", null=True
            ),
        ),
    ]
