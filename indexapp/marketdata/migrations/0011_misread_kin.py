from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("marketdata", "0010_misreadings"),
    ]

    operations = [
        migrations.AddField(
            model_name="misreading",
            name="kin",
            field=models.JSONField(default=list, help_text="Each is two lines, and whether they are of one company."),
        ),
    ]
