"""The audit log's pages."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Cast, Concat
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from indexapp.accounts.access import COMMITTEE, require_role, role_required, signed_in
from indexapp.accounts.models import Role, User
from indexapp.core import audit_chain
from indexapp.core.fields import DateField
from indexapp.core.models import AuditEvent
from indexapp.core.pages import reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.desk.audit_checks import request_verification, verifications
from indexapp.desk.audit_wording import detail_text, in_words, subject_name, subject_page
from indexapp.desk.names import index_names, with_index_names

_RELATED_SHOWN = 20

AUDIT_LOG = Table(
    "audit-log",
    ("event", "events"),
    (
        Column("id", "No.", link=lambda row: reverse("audit-event", args=[row["id"]])),
        Column("at", "When (UTC)", cells.moment),
        Column("actor_name", "Who", search=True),
        Column("action", "Action", in_words, search=True),
        Column("subject", "Subject's id", search=True, export_only=True),
        Column("summary", "What happened", search=True, wide=True),
        Column("details_text", "Details", search=True, export_only=True),
        Column("position", "Link", export_only=True),
        Column("hash", "Hash", export_only=True),
    ),
    sort="-id",
    filters=(Filter("actor_name", "Who"), Filter("action", "Action", in_words)),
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


def _with_names(indices: dict[str, str]) -> Table:
    """The log as its page shows it. The export still has every value as recorded."""
    columns = []
    for column in AUDIT_LOG.columns:
        if column.key == "summary":
            columns.append(Column("subject_name", "Subject", search=True, link=subject_page))
            columns.append(replace(column, show=partial(with_index_names, indices=indices)))
        else:
            columns.append(column)
    return replace(AUDIT_LOG, columns=tuple(columns))


def audit_log(request: HttpRequest) -> HttpResponse:
    user, period, indices = signed_in(request), Period(request.GET), index_names()
    events = events_for(user, **period.cleaned_data) if period.is_valid() else events_for(user).none()
    context = {
        "period": period,
        "kept": {name: str(day) for name, day in period.cleaned_data.items() if day},
        "head": audit_chain.head(),
        "verifying": verifications().filter(finished_at=None).first(),
        "verified": verifications().exclude(finished_at=None).first(),
        "empty": "No event falls in this period.",
    }
    if period.errors:
        return render(request, "desk/audit.html", context, status=400)
    events = events.annotate(subject_name=subject_name(indices))
    return render_table(request, "desk/audit.html", context, _with_names(indices), events)


@require_POST
@role_required(*COMMITTEE, Role.ADMIN)
def verify(request: HttpRequest) -> HttpResponse:
    with reporting(request):
        request_verification(signed_in(request), request.POST.get("kept_head", "").strip())
    return redirect("audit")


def audit_event(request: HttpRequest, pk: int) -> HttpResponse:
    events, indices = events_for(signed_in(request)), index_names()
    event = get_object_or_404(events.annotate(subject_name=subject_name(indices)), pk=pk)
    related = events.filter(subject_type=event.subject_type, subject_id=event.subject_id).exclude(subject_type="")
    context = {
        "event": event,
        "action": in_words(event.action),
        "subject": event.subject_name,
        "address": subject_page(vars(event)),
        "details": {in_words(name): detail_text(value, indices) for name, value in event.details.items()},
        "related": related.order_by("-pk")[:_RELATED_SHOWN],
    }
    return render(request, "desk/audit_event.html", context)
