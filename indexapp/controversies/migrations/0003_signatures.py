"""Copies each approval of a ruling to the signatures, and closes the table that held them."""

import hashlib
import json
from typing import Any

from django.conf import settings
from django.db import migrations, models

from indexapp.core.append_only import append_only


def copy_approvals(apps: Any, schema_editor: Any) -> None:
    approvals = apps.get_model("controversies", "Ruling").approvers.through.objects
    events = apps.get_model("core", "AuditEvent").objects.filter(
        action="case.approved", subject_type="controversies.case"
    )
    used: list[int] = []
    for approval in approvals.select_related("ruling__case").order_by("pk"):
        ruling = approval.ruling
        said = f"Approved: {ruling.outcome} in {ruling.index_id} on {ruling.date}.".lower()
        own = events.filter(subject_id=str(ruling.case_id), actor_id=approval.user_id, summary__istartswith=said)
        # The same ruling can be made twice, so each event serves once.
        event = own.exclude(pk__in=used).order_by("pk").first()
        used += [event.pk] if event else []
        facts = [ruling.case.company_id, ruling.index_id, ruling.outcome, str(ruling.date)]
        apps.get_model("signing", "Signature").objects.create(
            subject=f"controversies.ruling:{ruling.pk}",
            digest=hashlib.sha256(json.dumps(facts).encode()).hexdigest(),
            approver_id=approval.user_id,
            comment=event.summary[len(said) :].strip() if event else "Its time is not known; this is the case's.",
            at=event.at if event else ruling.case.recorded_at,
        )


class Migration(migrations.Migration):
    dependencies = [("controversies", "0002_name_removals"), ("core", "0003_audit_chain"), ("signing", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="ruling",
            name="own_ending",
            field=models.TextField(blank=True, default="", help_text="Why it ended, where there is no rebalance."),
        ),
        migrations.AlterField(
            model_name="ruling",
            name="approvers",
            field=models.ManyToManyField(
                help_text="As version 0.1.0 stored them. Each has its copy among the signatures, and nothing adds to "
                "them.",
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        append_only("controversies_ruling_approvers"),
        migrations.RunPython(copy_approvals),
    ]
