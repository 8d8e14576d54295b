"""The tabs of a rebalance's page."""

from typing import Any

import pandas as pd
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from indexapp.core import audit
from indexapp.core.names import with_list_names
from indexapp.core.tables import render_table
from indexapp.indices.catalogue import index_name
from indexapp.marketdata.models import Import
from indexapp.marketdata.repeats import current_securities
from indexapp.rebalances import charts, tables
from indexapp.rebalances.index_limits import index_limits
from indexapp.rebalances.models import Rebalance, Run
from indexapp.rebalances.removal_prices import price_text
from indexapp.rebalances.verdicts import verdicts_of
from indexapp.rebalances.views.frame import committee_rebalance, page_context, result_tab
from methodologies.host import listing

_LARGEST_CHANGES = 8
_JUST_MISSED = 5
_IMPORTS_SHOWN = 10


def summary(request: HttpRequest, pk: int) -> HttpResponse:
    rebalance = committee_rebalance(request, pk)
    context = page_context(request, rebalance)
    if run := context["run"]:
        lines = run.line_table()
        context |= {
            "additions": _largest(rebalance, lines[lines["change"] == "addition"], "weight"),
            "deletions": _largest(rebalance, lines[lines["change"] == "deletion"], "current_weight"),
            "sectors": charts.exposure_chart(run.summary, "sectors", "Sector weights"),
            "active_sectors": charts.active_chart(run.summary, "sectors", "Sectors against the parent"),
        }
    return render(request, "rebalances/summary.html", context)


def _worded(row: dict[Any, Any]) -> dict[Any, Any]:
    """A line or a verdict, with names for the lists that its stored sentences mention."""
    return row | {key: with_list_names(row[key]) for key in ("reason", "needs", "source") if row.get(key)}


def _largest(rebalance: Rebalance, lines: pd.DataFrame, weight: str) -> list[dict[Any, Any]]:
    return [
        {**_worded(line), "size": line[weight], "address": tables.security_address(rebalance, line["security_id"])}
        for line in lines.nlargest(_LARGEST_CHANGES, weight).to_dict("records")
    ]


@result_tab
def weights(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    lines = run.line_table()
    lines = lines[lines["change"] != ""]
    lines = lines.assign(
        trade=lines["weight"] - lines["current_weight"], active=lines["weight"] - lines["parent_weight"]
    )
    return render_table(request, "rebalances/table.html", context, tables.weights_table(rebalance), lines)


@result_tab
def exclusions(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    lines = run.line_table()
    table = tables.exclusions_table(rebalance)
    return render_table(request, "rebalances/table.html", context, table, lines[lines["status"] == "out"])


@result_tab
def securities(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    """With `notice=N`, only the securities that the run's Nth notice is about."""
    lines = run.line_table()
    notices = {str(number): notice for number, notice in enumerate(run.summary["notices"], start=1)}
    if notice := notices.get(request.GET.get("notice", "")):
        lines = lines[lines["security_id"].isin(notice["security_ids"])]
        context |= {"notice": notice, "kept": {"notice": request.GET["notice"]}}
    return render_table(request, "rebalances/table.html", context, tables.securities_table(rebalance), lines)


@result_tab
def security(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    lines, security_id = run.line_table(), request.GET.get("id", "")
    found = lines[lines["security_id"] == security_id].to_dict("records")
    if not found:
        raise Http404(f"The security {security_id!r} is not in this rebalance's universe.")
    rules = [
        {**rule, "verdict": rule["verdict"] and _worded(rule["verdict"])} for rule in verdicts_of(run, security_id)
    ]
    context |= {"line": _worded(found[0]), "rules": rules}
    return render(request, "rebalances/security.html", context)


@result_tab
def exposure(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    context["charts"] = [
        charts.exposure_chart(run.summary, "sectors", "Sector weights"),
        charts.active_chart(run.summary, "sectors", "Sectors against the parent"),
        charts.exposure_chart(run.summary, "industry_groups", "Industry group weights"),
        charts.active_chart(run.summary, "industry_groups", "Industry groups against the parent"),
    ]
    return render(request, "rebalances/exposure.html", context)


@result_tab
def limits(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    lines = run.constituents().reset_index()
    binding = (lines["bound_by"] != "").map({True: "Binds", False: "Does not bind"})
    lines = lines.assign(moved=lines["weight"] - lines["weight_before"], binding=binding)
    context["charts"], context["index_limits"] = charts.group_charts(run.summary), index_limits(run.summary)
    context["binding"] = [row for row in context["index_limits"] if row["binds"]]
    return render_table(request, "rebalances/limits.html", context, tables.limits_table(rebalance), lines)


@result_tab
def ranking(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    reasons = run.line_table().set_index("security_id")["reason"]

    def just_missed(securities: list[dict[str, Any]]) -> list[dict[str, Any]]:
        missed = [each for each in securities if not each["taken"]][:_JUST_MISSED]
        return [{**each, "reason": reasons[each["security_id"]]} for each in missed]

    context["rankings"] = [
        (charts.ranking_chart(each), just_missed(each["securities"])) for each in run.summary["rankings"]
    ]
    return render(request, "rebalances/ranking.html", context)


@result_tab
def esg(request: HttpRequest, rebalance: Rebalance, run: Run, context: dict[str, Any]) -> HttpResponse:
    context |= {"esg": run.summary["esg"], "by_sector": charts.score_chart(run.summary)}
    return render(request, "rebalances/esg.html", context)


def record(request: HttpRequest, pk: int) -> HttpResponse:
    rebalance = committee_rebalance(request, pk)
    context = page_context(request, rebalance)
    context["history"] = audit.history(rebalance).reverse()
    if run := context["run"]:
        context["imports"] = Import.objects.filter(pk__in=run.import_ids).order_by("-pk")[:_IMPORTS_SHOWN]
        context["earlier"] = Rebalance.objects.filter(run__in=run.earlier_run_ids[-1:]).first()
        context["supports"] = [{**each, "name": index_name(each["index"])} for each in run.rests_on]
        context["removals"] = _named_removals(run)
    return render(request, "rebalances/record.html", context)


def _named_removals(run: Run) -> list[dict[str, Any]]:
    removals = run.decisions["removals"]
    if not removals:
        return []
    rows = current_securities().filter(company_id__in=[each["company_id"] for each in removals])
    names = dict(rows.order_by(F("date").asc(nulls_first=True), "file_id").values_list("company_id", "name"))
    return [
        {
            **each,
            "name": names.get(each["company_id"], each["company_id"]),
            "at": listing(map(price_text, each["prices"].values())),
        }
        for each in removals
    ]
