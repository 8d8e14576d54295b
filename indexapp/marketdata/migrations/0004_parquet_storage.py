from django.db import migrations

from indexapp.core.blobs import already_compressed


class Migration(migrations.Migration):
    dependencies = [("marketdata", "0003_lookup_indexes")]

    operations = [
        already_compressed("marketdata_priceblock", "content"),
        already_compressed("marketdata_uploadchunk", "content"),
    ]
