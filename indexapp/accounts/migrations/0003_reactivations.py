from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_email_tokens_lockout"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="reactivations",
            field=models.PositiveIntegerField(db_default=0, default=0),
        ),
    ]
