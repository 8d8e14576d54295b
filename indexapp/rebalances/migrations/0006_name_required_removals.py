"""Names the companies of stored removals that a methodology required. A case's removal is named by its own app."""

from typing import Any

from django.db import migrations

from indexapp.core.frames import unpack
from methodologies.phrases import listing


def name_companies(apps: Any, schema_editor: Any) -> None:
    rebalances = apps.get_model("rebalances", "Rebalance").objects
    for removal in rebalances.filter(kind="removal", removals=None):
        # Its notice has "Name: reason" for each, and is all there is if it never had a result.
        companies, names = {}, removal.client_notice.partition(": ")[0]
        if run := removal.runs.order_by("pk").last():
            lines = unpack(run.lines, ["company_id", "name", "change"])
            deleted = lines[lines["change"] == "deletion"].itertuples()
            companies = {each.company_id: str(each.name) for each in deleted if f"{each.name}: " in removal.reason}
        named = listing(companies.values(), most=3) or names
        rebalances.filter(pk=removal.pk).update(company_names=named, company_ids=list(companies))


class Migration(migrations.Migration):
    dependencies = [("rebalances", "0005_removed_companies")]

    operations = [migrations.RunPython(name_companies, migrations.RunPython.noop)]
