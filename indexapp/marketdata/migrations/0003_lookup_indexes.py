from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_audit_chain"),
        ("marketdata", "0002_uploads_and_withdrawals"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="corporateaction",
            index=models.Index(fields=["security_id"], name="action_security"),
        ),
        migrations.AddIndex(
            model_name="esgscore",
            index=models.Index(fields=["company_id"], name="esg_score_company"),
        ),
        migrations.AddIndex(
            model_name="gssstatus",
            index=models.Index(fields=["company_id"], name="gss_company"),
        ),
        migrations.AddIndex(
            model_name="import",
            index=models.Index(
                condition=models.Q(("idle", False), ("intraday", False)), fields=["id"], name="import_current"
            ),
        ),
        migrations.AddIndex(
            model_name="involvement",
            index=models.Index(fields=["company_id"], name="involvement_company"),
        ),
        migrations.AddIndex(
            model_name="membership",
            index=models.Index(fields=["universe"], name="membership_universe"),
        ),
        migrations.AddIndex(
            model_name="sharecount",
            index=models.Index(fields=["security_id"], name="shares_security"),
        ),
    ]
