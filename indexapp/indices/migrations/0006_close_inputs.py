from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("indices", "0005_gathered_log"),
    ]

    operations = [
        migrations.AddField(
            model_name="liveindex",
            name="coming",
            field=models.JSONField(
                default=list, help_text="Its constituents' corporate actions in the next two weeks."
            ),
        ),
        migrations.AddField(
            model_name="liveindex",
            name="caught_up_to",
            field=models.DateField(help_text="The last day with prices when it was first published.", null=True),
        ),
        migrations.AddField(
            model_name="liveindex",
            name="import_ids",
            field=models.JSONField(help_text="What the last close that ran to its end saw.", null=True),
        ),
        migrations.AddField(
            model_name="liveindex",
            name="run_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="dailyclose",
            name="levels",
            field=models.JSONField(
                help_text="By currency: pr, tr, ntr and divisor. Empty in a revision that retracts the day."
            ),
        ),
    ]
