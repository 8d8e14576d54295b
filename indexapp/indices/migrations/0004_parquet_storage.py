from django.db import migrations

from indexapp.core.blobs import already_compressed


class Migration(migrations.Migration):
    dependencies = [("indices", "0003_parent_warnings")]

    operations = [
        already_compressed("indices_backtestresult", "baskets", "levels", "divisor_log", "parent"),
        already_compressed("indices_holdings", "content"),
    ]
