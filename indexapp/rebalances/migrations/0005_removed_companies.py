from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("rebalances", "0004_signatures")]

    operations = [
        migrations.AddField(
            model_name="rebalance",
            name="company_names",
            field=models.TextField(blank=True, default="", help_text="Whom a removal is for, as a title says it."),
        ),
        migrations.AddField(
            model_name="rebalance",
            name="company_ids",
            field=models.JSONField(default=list, help_text="The companies that a removal is for."),
        ),
        migrations.AddField(
            model_name="rebalance",
            name="corrects",
            field=models.ForeignKey(
                help_text="The removal whose price it corrects.",
                null=True,
                on_delete=models.PROTECT,
                related_name="corrections",
                to="rebalances.rebalance",
            ),
        ),
    ]
