import django.db.models.deletion
from django.db import migrations, models

from indexapp.core.append_only import append_only


class Migration(migrations.Migration):
    dependencies = [("marketdata", "0006_delivery_trial")]

    operations = [
        migrations.CreateModel(
            name="ExchangeClosure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("row", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("exchange", models.TextField()),
                ("status", models.TextField()),
                ("reason", models.TextField()),
                ("complete_until", models.DateField(null=True)),
                (
                    "file",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="marketdata.importfile",
                    ),
                ),
            ],
            options={"abstract": False},
        ),
        append_only("marketdata_exchangeclosure"),
    ]
