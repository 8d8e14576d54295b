from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("distribution", "0004_signatures"),
    ]

    operations = [
        migrations.AddField(
            model_name="publishedfile",
            name="retracts",
            field=models.BooleanField(db_default=False, default=False, help_text="A revision with no rows."),
        ),
    ]
