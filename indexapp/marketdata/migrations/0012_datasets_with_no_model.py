import django.db.models.deletion
from django.db import migrations, models

from indexapp.core.append_only import append_only
from indexapp.core.blobs import already_compressed


class Migration(migrations.Migration):
    dependencies = [("marketdata", "0011_misread_kin")]

    operations = [
        migrations.AddField(
            model_name="importfile",
            name="schema",
            field=models.JSONField(null=True, help_text="For a dataset with no model: its columns at the time."),
        ),
        migrations.CreateModel(
            name="DatasetBlock",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateField(db_index=True)),
                ("content", models.BinaryField()),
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
        append_only("marketdata_datasetblock"),
        already_compressed("marketdata_datasetblock", "content"),
    ]
