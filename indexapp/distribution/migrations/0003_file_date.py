from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("distribution", "0002_drafts_emails_downloads")]

    operations = [migrations.AddIndex("publishedfile", models.Index(fields=["date"], name="file_date"))]
