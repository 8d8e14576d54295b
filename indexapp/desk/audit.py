"""The audit log's pages."""

import json
from datetime import date
from typing import Any

from django import forms
from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Cast, Concat
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from indexapp.accounts.access import COMMITTEE, require_role, signed_in
from indexapp.accounts.models import Role, User
from indexapp.core import audit_chain
from indexapp.core.fields import DateField
from indexapp.core.models import AuditEvent
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.core.tables.definition import Row

_RELATED_SHOWN = 20
_PAGES = {
    "rebalances.rebalance": "rebalance-record",
    "marketdata.import": "import",
    "core.job": "job",
    "controversies.case": "case",
    "closes.correction": "correction",
    "indices.liveindex": "index",
}


def _subject_page(row: Row) -> str:
    return reverse(_PAGES[row["subject_type"]], args=[row["subject_id"]]) if row["subject_type"] in _PAGES else ""


def _action(action: str) -> str:
    return cells.words(action.replace(".", " "))


def _subject(subject: str) -> str:
    return cells.words(subject.partition(".")[2])


AUDIT_LOG = Table(
    "audit-log",
    ("event", "events"),
    (
        Column("id", "No.", link=lambda row: reverse("audit-event", args=[row["id"]])),
        Column("at", "When (UTC)", cells.moment),
        Column("actor_name", "Who", search=True),
        Column("action", "Action", _action, search=True),
        Column("subject", "Subject", _subject, search=True, link=_subject_page),
        Column("summary", "What happened", search=True, wide=True),
        Column("details_text", "Details", search=True, export_only=True),
        Column("position", "Link", export_only=True),
        Column("hash", "Hash", export_only=True),
    ),
    sort="-id",
    filters=(Filter("actor_name", "Who"), Filter("action", "Action", _action)),
    also=("subject_type", "subject_id"),
)


class Period(forms.Form):
    first = DateField(label="From", required=False)
    last = DateField(label="To", required=False)

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and first > last:
            self.add_error("last", "The period ends before it starts.")


def events_for(user: User, first: date | None = None, last: date | None = None) -> QuerySet[Any]:
    """Days are UTC, and both count. An admin who is not on the committee sees only what concerns people."""
    require_role(user, *COMMITTEE, Role.ADMIN, action="read the audit log")
    events = AuditEvent.objects.annotate(
        subject=Concat("subject_type", Value(" "), "subject_id", output_field=TextField()),
        details_text=Cast("details", TextField()),
        position=F("link__position"),
        hash=F("link__hash"),
    )
    if first:
        events = events.filter(at__date__gte=first)
    if last:
        events = events.filter(at__date__lte=last)
    return events if user.is_committee else events.filter(subject_type__startswith="accounts.")


def audit_log(request: HttpRequest) -> HttpResponse:
    user, period = signed_in(request), Period(request.GET)
    events = events_for(user, **period.cleaned_data) if period.is_valid() else events_for(user).none()
    context = {
        "period": period,
        "kept": {name: str(day) for name, day in period.cleaned_data.items() if day},
        "head": audit_chain.head(),
        "empty": "No event falls in this period.",
    }
    if period.errors:
        return render(request, "desk/audit.html", context, status=400)
    return render_table(request, "desk/audit.html", context, AUDIT_LOG, events)


def audit_event(request: HttpRequest, pk: int) -> HttpResponse:
    events = events_for(signed_in(request))
    event = get_object_or_404(events, pk=pk)
    related = events.filter(subject_type=event.subject_type, subject_id=event.subject_id).exclude(subject_type="")
    context = {
        "event": event,
        "action": _action(event.action),
        "subject": _subject(event.subject),
        "address": _subject_page(vars(event)),
        "details": {
            name: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            for name, value in event.details.items()
        },
        "related": related.order_by("-pk")[:_RELATED_SHOWN],
    }
    return render(request, "desk/audit_event.html", context)
