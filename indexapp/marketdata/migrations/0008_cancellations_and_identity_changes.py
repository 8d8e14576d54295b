import django.db.models.deletion
from django.db import migrations, models

from indexapp.core.append_only import append_only
from indexapp.core.blobs import already_compressed


class Migration(migrations.Migration):
    dependencies = [
        ("marketdata", "0007_closures"),
    ]

    operations = [
        migrations.AddField(
            model_name="delivery",
            name="change",
            field=models.JSONField(help_text="If it is a change of identity: its terms.", null=True),
        ),
        migrations.AddField(
            model_name="delivery",
            name="mends",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="marketdata.import"
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="change",
            field=models.JSONField(help_text="If it is a change of identity: its terms, and what it moved.", null=True),
        ),
        migrations.AddField(
            model_name="import",
            name="mends",
            field=models.ForeignKey(
                help_text="The older import that it reads again.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="mended_by",
                to="marketdata.import",
            ),
        ),
        migrations.AddField(
            model_name="import",
            name="reader",
            field=models.PositiveSmallIntegerField(db_default=0, default=1, help_text="Which reader read its files."),
        ),
        migrations.AddField(
            model_name="importfile",
            name="cancelled",
            field=models.PositiveIntegerField(db_default=0, default=0, help_text="They count among its changed rows."),
        ),
        migrations.AlterField(
            model_name="importfile",
            name="builds_on",
            field=models.JSONField(default=list, help_text="The imports from which its rows took values."),
        ),
        migrations.CreateModel(
            name="CancelBlock",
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
            options={
                "abstract": False,
            },
        ),
        append_only("marketdata_cancelblock"),
        already_compressed("marketdata_cancelblock", "content"),
    ]
