from django.db import migrations

NAME = """
UPDATE rebalances_rebalance rebalance
SET company_names = msa.company_name, company_ids = jsonb_build_array(msa.company_id)
FROM controversies_ruling ruling JOIN controversies_case msa ON msa.id = ruling.case_id
WHERE ruling.rebalance_id = rebalance.id
"""


class Migration(migrations.Migration):
    dependencies = [("controversies", "0001_initial"), ("rebalances", "0006_name_required_removals")]

    operations = [migrations.RunSQL(NAME, migrations.RunSQL.noop)]
