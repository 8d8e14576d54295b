import hashlib
import json
from typing import Any

from django.db import migrations, models


def copy_approvals(apps: Any, _editor: Any) -> None:
    """Whoever published a draft was its one approver."""
    signature = apps.get_model("signing", "Signature")
    signature.objects.bulk_create(
        signature(
            subject=f"distribution.announcementdraft:{draft.pk}",
            digest=hashlib.sha256(json.dumps([draft.title, draft.text, draft.index_ids]).encode()).hexdigest(),
            approver_id=draft.decided_by_id,
            at=draft.decided_at,
        )
        for draft in apps.get_model("distribution", "AnnouncementDraft")
        .objects.filter(state="published")
        .order_by("pk")
    )


class Migration(migrations.Migration):
    dependencies = [("distribution", "0003_file_date"), ("signing", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="announcementdraft",
            name="dismissed",
            field=models.BooleanField(default=False, help_text="Its writer has read the rejection, and leaves it."),
        ),
        migrations.AddField(
            model_name="announcementdraft",
            name="rewritten_as",
            field=models.ForeignKey(
                help_text="If rejected.",
                null=True,
                on_delete=models.PROTECT,
                related_name="+",
                to="distribution.announcementdraft",
            ),
        ),
        migrations.RunPython(copy_approvals),
    ]
