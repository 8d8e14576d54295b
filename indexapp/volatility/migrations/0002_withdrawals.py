from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("volatility", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="vixfeed", name="last_withdrawal_id", field=models.PositiveIntegerField(default=0)
        ),
    ]
