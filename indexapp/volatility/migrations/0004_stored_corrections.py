"""Each stored correction gets a case, and each restatement its signature."""

import hashlib
import json
from typing import Any

from django.db import migrations, models


def give_cases(apps: Any, schema_editor: Any) -> None:
    for correction in apps.get_model("volatility", "VixCorrection").objects.order_by("pk").iterator(50):
        file_ids = {each for value in correction.values for each in (*value["quote_file_ids"], value["last_file_id"])}
        files = apps.get_model("marketdata", "ImportFile").objects.filter(pk__in=file_ids)
        part = "You made an import that may have caused this correction"
        makers = {str(person): part for person in files.values_list("data_import__by", flat=True) if person}
        correction.case = apps.get_model("corrections", "CorrectionCase").objects.create(
            key=f"volatility {correction.pk}",
            found_at=correction.found_at,
            causes=[{"key": "not recorded", "text": "Its cause was not recorded.", "address": "", "makers": makers}],
        )
        correction.save(update_fields=["case"])
        if correction.status == "restated":
            events = apps.get_model("core", "AuditEvent").objects.filter(
                subject_type="volatility.vixcorrection", subject_id=str(correction.pk), action="correction.restated"
            )
            signed = json.dumps([correction.index_id, correction.values], sort_keys=True)
            apps.get_model("signing", "Signature").objects.create(
                subject=f"volatility.vixcorrection:{correction.pk}",
                digest=hashlib.sha256(signed.encode()).hexdigest(),
                approver_id=correction.decided_by_id,
                comment=correction.reason,
                at=events.values_list("at", flat=True).first() or correction.found_at,
            )


class Migration(migrations.Migration):
    # The corrections of levels come first, to keep their numbers.
    dependencies = [("volatility", "0003_cases"), ("closes", "0003_stored_corrections")]

    operations = [
        # A table with deferred checks pending cannot be altered.
        migrations.RunSQL("SET CONSTRAINTS ALL IMMEDIATE"),
        migrations.RunPython(give_cases),
        migrations.AlterField(
            model_name="vixcorrection",
            name="case",
            field=models.ForeignKey(on_delete=models.PROTECT, related_name="+", to="corrections.correctioncase"),
        ),
    ]
