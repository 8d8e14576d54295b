"""Finding a security, and all that is on file about it."""

from typing import Any

import pandas as pd
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from indexapp.accounts.access import committee_only
from indexapp.core.names import dataset_name, exchange_name
from indexapp.core.tables import Column, Filter, Table, render_table
from indexapp.marketdata.snapshots import current_imports
from indexapp.quality import charts, facts, identities, own_data
from indexapp.quality.dataset_status import behind
from indexapp.quality.models import Finding, Survey
from indexapp.quality.price_years import closes_of
from methodologies.host import INDUSTRY_GROUP_DIGITS, gics_name

_YEARS = ("1", "3")
SECURITIES = Table(
    "securities",
    ("security", "securities"),
    (
        Column("name", "Security", search=True, link=lambda row: facts.security_address(row["security_id"])),
        Column("ticker", "Ticker", search=True),
        Column("security_id", "Id", search=True),
        Column("company_id", "Company", search=True),
        Column("isin", "ISIN", search=True),
        Column("cusip", "CUSIP", search=True, export_only=True),
        Column("sedol", "SEDOL", search=True, export_only=True),
        Column("also_known_as", "Also known as", search=True, export_only=True),
        Column("exchange", "Exchange", exchange_name),
        Column("domicile", "Domicile"),
        Column("currency", "Currency"),
        Column("gics", "GICS"),
    ),
    sort="name",
    filters=(Filter("exchange", "Exchange", exchange_name), Filter("domicile", "Domicile")),
)


@committee_only
def securities(request: HttpRequest) -> HttpResponse:
    rows, context, lacking = facts.latest_securities(), {}, request.GET.get("without", "")
    rows = identities.with_other_names(rows, request.GET.get("q", "").replace("\0", ""))
    if lacking:
        coverage = Survey.objects.values_list("datasets", flat=True).first() or {}
        if lacking not in coverage:
            raise Http404(f"No coverage is known for {lacking!r}.")
        rows = rows.filter(security_id__in=coverage[lacking]["missing"])
        context = {"lacking": dataset_name(lacking), "kept": {"without": lacking}}
    return render_table(request, "quality/securities.html", context, SECURITIES, rows)


@committee_only
def security(request: HttpRequest) -> HttpResponse:
    security_id, imports = request.GET.get("id", "").replace("\0", ""), current_imports()
    history = facts.records("securities", imports, security_id=security_id)
    if not history:
        return successor(request, security_id)
    today = timezone.localdate()
    line = next((row for row in history if (row["date"] or today) <= today), history[-1])
    actions, shares = (
        facts.records(name, imports, security_id=security_id) for name in ("corporate_actions", "shares")
    )
    scores, involvement, gss = (
        facts.records(name, imports, company_id=line["company_id"]) for name in ("esg_scores", "involvement", "gss")
    )
    findings = list(Finding.objects.holding().filter(security_ids__contains=[security_id]).gravest_first())
    closes = closes_of(security_id)
    context: dict[str, Any] = {
        "line": line,
        "industry": gics_name(line["gics"][:INDUSTRY_GROUP_DIGITS], today),
        "history": history,
        "actions": [{**row, "terms": charts.terms(row)} for row in actions],
        "shares": shares,
        "scores": scores,
        "involvement": involvement,
        "gss": gss,
        "own_data": own_data.tables_of(line, imports),
        "findings": findings,
        "holders": facts.holders(security_id),
        "behind": behind(),
        "score_chart": charts.score_chart(scores) if scores else None,
    }
    if len(closes):
        context |= {"close": closes.iloc[-1], "closed_on": closes.index[-1]}
        if (years := request.GET.get("years", "")) in _YEARS:
            closes = closes[closes.index >= closes.index[-1] - pd.DateOffset(years=int(years))]
        context["spans"] = [(f"{each}Y", each, each == years) for each in _YEARS] + [("All", None, years not in _YEARS)]
        context["price_chart"] = charts.price_chart(closes, line["currency"], actions, findings)
    return render(request, "quality/security.html", context)


def successor(request: HttpRequest, security_id: str) -> HttpResponse:
    """Past rebalances still link to a security that has been joined to another."""
    if not (found := identities.joined_into(security_id)):
        raise Http404(f"There is no security {security_id!r}.")
    messages.info(request, f"{security_id} has been joined to this security, by import {found[0]}.")
    return redirect(facts.security_address(found[1]))
