"""Findings: all of them, one import's, one rebalance's, and one."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import committee_only, signed_in
from indexapp.core import audit
from indexapp.core.names import dataset_name, exchange_name, universe_name
from indexapp.core.pages import cleaned, reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.marketdata.models import Import
from indexapp.quality import marking
from indexapp.quality.dataset_status import behind
from indexapp.quality.facts import security_address
from indexapp.quality.models import Finding
from indexapp.quality.rebalance_findings import findings_of
from indexapp.rebalances.views.frame import committee_rebalance

_MOST_NAMED = 60


def _named(subject: str) -> str:
    return universe_name(exchange_name(subject))


_COLUMNS = (
    Column("kind", "Check", cells.words, link=lambda row: reverse("finding", args=[row["id"]])),
    Column("severity", "Severity", cells.badge),
    Column(
        "subject",
        "About",
        _named,
        search=True,
        below="name",
        link=lambda row: security_address(row["subject"]) if row["name"] else "",
    ),
    Column("date", "Date"),
    Column("text", "Finding", search=True, wide=True, below="reason"),
    Column("state", "State", cells.badge),
    Column("cited", "Rows", export_only=True),
)
_FILTERS = tuple(
    Filter(key, label, cells.words) for key, label in (("severity", "Severity"), ("kind", "Check"), ("state", "State"))
)
_NOUN = ("finding", "findings")
FINDINGS = Table("findings", _NOUN, _COLUMNS, sort="-date", filters=_FILTERS, also=("id",))
OF_REBALANCE = Table(
    "findings",
    _NOUN,
    (*_COLUMNS, Column("weight", "Pro-forma weight", cells.weight, numeric=True)),
    sort="rank",
    filters=(*_FILTERS, Filter("touches", "Touches", cells.words)),
    also=("id",),
)


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label="What you checked, and what you found", max_length=2000, widget=forms.Textarea({"rows": 2})
    )


@committee_only
def findings(request: HttpRequest) -> HttpResponse:
    rows = Finding.objects.holding().with_state()
    return render_table(request, "quality/findings.html", {"behind": behind()}, FINDINGS, rows)


@committee_only
def of_import(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Import, pk=pk)
    rows = Finding.objects.filter(raised_by=record).with_state()
    return render_table(request, "quality/findings_of.html", {"record": record, "behind": behind()}, FINDINGS, rows)


def of_rebalance(request: HttpRequest, pk: int) -> HttpResponse:
    rebalance = committee_rebalance(request, pk)
    if rebalance.run_id is None:
        return redirect(rebalance)
    context = {"rebalance": rebalance, "behind": behind()}
    return render_table(request, "quality/findings_of.html", context, OF_REBALANCE, findings_of(rebalance))


@committee_only
def finding(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Finding.objects.with_state(), pk=pk)
    context = {
        "finding": found,
        "dataset": dataset_name(found.dataset),
        "named": found.security_ids[:_MOST_NAMED],
        "unnamed": len(found.security_ids[_MOST_NAMED:]),
        "form": ReasonForm(),
        "events": audit.history(found),
    }
    return render(request, "quality/finding.html", context)


@require_POST
@committee_only
def check(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Finding, pk=pk)
    with reporting(request, "Marked as checked."):
        marking.mark_checked(signed_in(request), found, cleaned(ReasonForm(request.POST))["reason"])
    return redirect(found)


@require_POST
@committee_only
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Finding, pk=pk)
    with reporting(request, "Reopened."):
        marking.reopen(signed_in(request), found)
    return redirect(found)
