"""Who downloaded what, and who was e-mailed what."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from indexapp.accounts.access import role_required, signed_in
from indexapp.accounts.models import Role
from indexapp.core.pages import reporting
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.distribution import mail
from indexapp.distribution.mail_errors import in_words
from indexapp.distribution.models import Download, Email
from indexapp.indices.catalogue import index_name

DOWNLOADS = Table(
    "downloads",
    ("download", "downloads"),
    (
        Column("at", "When (UTC)", cells.moment, search=True),
        Column("person__username", "Person", search=True),
        Column("organisation", "Organisation", search=True),
        Column("name", "File", search=True, below="path", wide=True),
        Column("through", "Through", search=True),
        Column("address", "From", search=True),
        Column("sha256", "SHA-256", search=True, export_only=True),
    ),
    sort="-at",
    filters=(Filter("organisation", "Organisation"), Filter("index_id", "Index", index_name)),
)
EMAILS = Table(
    "emails",
    ("e-mail", "e-mails"),
    (
        Column("at", "When (UTC)", cells.moment, search=True),
        Column("person__username", "Person", search=True, below="address"),
        Column("announcement__title", "Subject", search=True, wide=True),
        Column("state", "State", cells.badge),
        Column("detail", "Why", in_words, wide=True),
    ),
    sort="-at",
    filters=(Filter("state", "State", cells.words),),
)


@role_required(Role.ADMIN, Role.AUDITOR)
def downloads(request: HttpRequest) -> HttpResponse:
    return render_table(request, "distribution/downloads.html", {}, DOWNLOADS, Download.objects.all())


@role_required(Role.ADMIN, Role.AUDITOR)
def emails(request: HttpRequest) -> HttpResponse:
    failed = Email.objects.filter(state=Email.State.FAILED).count()
    context = {"has_server": bool(settings.SMTP_SERVER), "failed": failed}
    return render_table(request, "distribution/emails.html", context, EMAILS, Email.objects.all())


@role_required(Role.ADMIN)
@require_POST
def send_again(request: HttpRequest) -> HttpResponse:
    with reporting(request, "Queued again."):
        mail.send_failed_again(signed_in(request))
    return redirect("emails")
