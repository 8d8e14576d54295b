"""Findings on the pages of the apps below this one."""

from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils.safestring import SafeString, mark_safe

from indexapp.marketdata.models import Import
from indexapp.marketdata.snapshots import current_imports
from indexapp.quality.dataset_status import behind
from indexapp.quality.models import Finding
from indexapp.quality.rebalance_findings import findings_of
from indexapp.rebalances.models import Rebalance

register = template.Library()

_ON_IMPORT, _ON_REBALANCE = 10, 4


@register.inclusion_tag("quality/parts/import_findings.html")
def import_findings(record: Import) -> dict[str, Any]:
    if record.pk not in current_imports():
        return {}
    raised = Finding.objects.filter(raised_by=record)
    waiting = raised.holding().filter(checked_at=None)
    shown, count = list(waiting.gravest_first()[:_ON_IMPORT]), waiting.count()
    context = {"findings": shown, "more": count - len(shown), "settled": raised.count() - count}
    return {"record": record, "behind": behind(), **context}


@register.simple_tag
def rebalance_findings(rebalance: Rebalance) -> SafeString:
    """Items for the list of what needs attention. Empty, and so false, when there are none."""
    if rebalance.run_id is None:
        return SafeString()
    rows = findings_of(rebalance)
    waiting = rows[rows["state"] != "checked"]
    rest = waiting.iloc[_ON_REBALANCE:]
    context = {
        "rebalance": rebalance,
        "behind": behind(),
        "findings": waiting.iloc[:_ON_REBALANCE].to_dict("records"),
        "total": len(rows),
        "more": len(rest),
        "more_warnings": int((rest["severity"] == "warning").sum()),
        "checked": len(rows) - len(waiting),
    }
    return mark_safe(render_to_string("quality/parts/rebalance_findings.html", context).strip())
