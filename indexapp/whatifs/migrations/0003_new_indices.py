from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("whatifs", "0002_signatures_origins_rejections")]

    operations = [
        migrations.AddField(
            model_name="whatif",
            name="is_new_index",
            field=models.BooleanField(db_default=False, default=False, help_text="Its base is only compared with it."),
        ),
    ]
