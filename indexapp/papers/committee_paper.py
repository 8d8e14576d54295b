"""A rebalance on paper, for the meeting that decides on it."""

from functools import partial
from typing import Any

import pandas as pd
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from indexapp.core.names import with_list_names
from indexapp.papers.esg_factors import factor_uses
from indexapp.papers.layout import bars_on_paper
from indexapp.rebalances import charts
from indexapp.rebalances.models import Rebalance, Run
from indexapp.rebalances.views.frame import result_tab
from methodologies import DefinitionError, ExtensionError
from methodologies.host import rested_on

_FIRST_ADDITIONS = 20
_LARGEST = 10


@result_tab
def committee_paper(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    """Every change is listed, except in an index's first rebalance, where every constituent is one."""
    lines, is_first = run.line_table(), run.summary["is_first"]
    context |= {
        "printed_at": timezone.now(),
        "version": None,
        "attention": [item for item in context["attention"] if not item.text.startswith("Exception by ")],
        "additions": _by_size(lines[lines["change"] == "addition"], "weight", _FIRST_ADDITIONS if is_first else None),
        "deletions": _by_size(lines[lines["change"] == "deletion"], "current_weight"),
        "largest": [] if is_first else _by_size(lines[lines["status"] == "in"], "weight", _LARGEST),
        "sector_chart": bars_on_paper(charts.active_chart(run.summary, "sectors", "Sectors against the parent")),
        "group_charts": [bars_on_paper(chart) for chart in charts.group_charts(run.summary)],
    }
    try:
        recorded = run.recorded_definition()
        context["version"] = recorded.version_on(rebalance.effective_date)
        context["factor_uses"] = factor_uses(recorded, rebalance.effective_date, partial(rested_on, recorded))
    except (DefinitionError, ExtensionError) as error:
        context["factors_absent"] = str(error)
    return render(request, "papers/committee_paper.html", context)


def _by_size(lines: pd.DataFrame, weight: str, most: int | None = None) -> list[dict[Any, Any]]:
    ordered = lines.assign(size=lines[weight], reason=lines["reason"].map(with_list_names)).sort_values(
        ["size", "security_id"], ascending=[False, True]
    )
    return ordered.iloc[:most].to_dict("records")
