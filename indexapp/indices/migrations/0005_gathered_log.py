from django.db import migrations, models

from indexapp.core.blobs import already_compressed


class Migration(migrations.Migration):
    dependencies = [
        ("indices", "0004_parquet_storage"),
    ]

    operations = [
        migrations.CreateModel(
            name="GatheredLog",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("index_id", models.TextField()),
                ("currency", models.TextField()),
                ("last_close_id", models.PositiveBigIntegerField(help_text="Closes of a higher number are not in it.")),
                ("rows", models.BinaryField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("index_id", "currency"), name="one_gathered_log")],
            },
        ),
        already_compressed("indices_gatheredlog", "rows"),
    ]
