from django.db.models import TextField, Value
from django.db.models.functions import Concat
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from indexapp.accounts.access import COMMITTEE, role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.models import AuditEvent
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.core.tables.definition import Row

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
        Column("id", "No."),
        Column("at", "When (UTC)", cells.moment),
        Column("actor_name", "Who", search=True),
        Column("action", "Action", _action, search=True),
        Column("subject", "Subject", _subject, search=True, link=_subject_page),
        Column("summary", "What happened", search=True, wide=True),
    ),
    sort="-id",
    filters=(Filter("actor_name", "Who"), Filter("action", "Action", _action)),
    also=("subject_type", "subject_id"),
)


@role_required(*COMMITTEE, Role.ADMIN)
def audit_log(request: HttpRequest) -> HttpResponse:
    """An admin who is not on the committee sees only what concerns people."""
    events = AuditEvent.objects.annotate(
        subject=Concat("subject_type", Value(" "), "subject_id", output_field=TextField())
    )
    if not signed_in(request).is_committee:
        events = events.filter(subject_type__startswith="accounts.")
    return render_table(request, "desk/audit.html", {}, AUDIT_LOG, events)
