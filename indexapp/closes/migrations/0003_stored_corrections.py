"""Each stored correction gets a case of its own number, and each restatement its signature."""

import hashlib
from typing import Any

from django.db import migrations, models

_NEXT_NUMBER = """
SELECT setval(pg_get_serial_sequence('corrections_correctioncase', 'id'), coalesce(max(id), 0) + 1, false)
FROM corrections_correctioncase
"""


def _causes(apps: Any, correction: Any) -> list[dict[str, Any]]:
    """No cause was recorded, so every import since the first day's publication counts."""
    closes = apps.get_model("indices", "DailyClose").objects.filter(
        index_id=correction.index_id, date=correction.first_day, published_at__lte=correction.found_at
    )
    seen = closes.aggregate(last=models.Max("last_import_id"))["last"] or 0
    since = apps.get_model("marketdata", "Import").objects.filter(pk__in=correction.import_ids, pk__gt=seen)
    part = "You made an import that may have caused this correction"
    makers = {str(person): part for person in since.exclude(by=None).values_list("by", flat=True)}
    return [{"key": "not recorded", "text": "Its cause was not recorded.", "address": "", "makers": makers}]


def give_cases(apps: Any, schema_editor: Any) -> None:
    for correction in apps.get_model("closes", "Correction").objects.order_by("pk").iterator(50):
        correction.case = apps.get_model("corrections", "CorrectionCase").objects.create(
            pk=correction.pk,
            key=f"levels {correction.pk}",
            found_at=correction.found_at,
            causes=_causes(apps, correction),
        )
        correction.save(update_fields=["case"])
        if correction.status in ("restating", "restated"):
            apps.get_model("signing", "Signature").objects.create(
                subject=f"closes.correction:{correction.pk}",
                digest=hashlib.sha256(correction.changes).hexdigest(),
                approver_id=correction.decided_by_id,
                comment=correction.reason,
                at=correction.decided_at,
            )


class Migration(migrations.Migration):
    dependencies = [
        ("closes", "0002_gate_and_cases"),
        ("indices", "0005_gathered_log"),
        ("marketdata", "0002_uploads_and_withdrawals"),
        ("signing", "0001_initial"),
    ]

    operations = [
        # A table with deferred checks pending cannot be altered.
        migrations.RunSQL("SET CONSTRAINTS ALL IMMEDIATE"),
        migrations.RunPython(give_cases),
        migrations.RunSQL(_NEXT_NUMBER),
        migrations.AlterField(
            model_name="correction",
            name="case",
            field=models.ForeignKey(on_delete=models.PROTECT, related_name="+", to="corrections.correctioncase"),
        ),
    ]
