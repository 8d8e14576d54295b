from django.db import migrations

from indexapp.core.blobs import already_compressed


class Migration(migrations.Migration):
    dependencies = [("rebalances", "0002_automatic_drafts")]

    operations = [already_compressed("rebalances_run", "lines", "verdicts", "measures")]
