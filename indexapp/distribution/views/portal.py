"""The client's pages, and the button that publishes."""

from collections.abc import Iterable
from typing import Any

from django.db.models.expressions import RawSQL
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from indexapp.accounts.access import COMMITTEE, role_required, signed_in
from indexapp.accounts.models import Role, User
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.distribution import proformas
from indexapp.distribution.current_proformas import current_proformas
from indexapp.distribution.models import Announcement, FileKind, PublishedFile
from indexapp.indices.catalogue import index_name, visible_definitions, visible_volatility
from indexapp.rebalances.models import STANDING, Rebalance
from indexapp.rebalances.views.steps import step_view

ANNOUNCEMENTS = Table(
    "announcements",
    ("announcement", "announcements"),
    (
        Column("published_at", "Published (UTC)", cells.moment),
        Column("index_id", "Index", index_name),
        Column("title", "Subject", search=True),
        Column("text", "Announcement", search=True, wide=True),
    ),
    sort="-published_at",
    filters=(Filter("index_id", "Index", index_name),),
)
_RECENT_ANNOUNCEMENTS = 3
_DAILY_KINDS = [kind for kind in FileKind.values if kind not in (FileKind.PROFORMA, FileKind.REMOVAL)]


def _by_index(files: Iterable[PublishedFile]) -> dict[str, list[PublishedFile]]:
    grouped: dict[str, list[PublishedFile]] = {}
    for file in sorted(files, key=lambda file: FileKind.values.index(file.kind)):
        grouped.setdefault(file.index_id, []).append(file)
    return grouped


def _latest_daily(index_ids: list[str]) -> RawSQL:
    """The id of each index's last daily file of each kind: one look-up each, however many years there are."""
    return RawSQL(
        """
        SELECT last.id FROM unnest(%s::text[]) AS i(id), unnest(%s::text[]) AS k(kind), LATERAL (
            SELECT f.id FROM distribution_publishedfile f WHERE f.index_id = i.id AND f.kind = k.kind
                AND NOT f.retracts AND NOT EXISTS (SELECT FROM distribution_publishedfile WHERE replaces_id = f.id)
            ORDER BY f.date DESC, f.revision DESC LIMIT 1
        ) AS last
        """,
        (index_ids, _DAILY_KINDS),
    )


@role_required(Role.CLIENT, *COMMITTEE)
def portal(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    standing = Rebalance.objects.visible_to(user).filter(status__in=STANDING)
    files = PublishedFile.objects.visible_to(user).defer("content")
    latest = current_proformas(standing, files)
    definitions, volatility = visible_definitions(user), visible_volatility(user)
    daily = _by_index(files.filter(pk__in=_latest_daily([*latest, *(index.id for index in volatility)])))
    context = {
        "published": [
            (index, *latest[index.id][-1], daily.get(index.id), latest[index.id][:-1])
            for index in definitions
            if index.id in latest
        ],
        "announcements": Announcement.objects.visible_to(user).once_each().order_by("-pk")[:_RECENT_ANNOUNCEMENTS],
        "volatility": [(index, daily[index.id][0]) for index in volatility if index.id in daily],
        "unpublished": [
            *(index for index in definitions if index.id not in latest),
            *(index for index in volatility if index.id not in daily),
        ],
    }
    return render(request, "distribution/portal.html", context)


@role_required(Role.CLIENT, *COMMITTEE)
def announcements(request: HttpRequest) -> HttpResponse:
    visible = Announcement.objects.visible_to(signed_in(request))
    return render_table(request, "distribution/announcements.html", {}, ANNOUNCEMENTS, visible)


@step_view("Published. Entitled clients can download the files now.")
def publish(user: User, rebalance: Rebalance, sent: dict[str, Any]) -> None:
    proformas.publish(
        user,
        rebalance,
        sent["result_hash"],
        accept_new_data=sent["accept_new_data"],
        checked_inputs=sent["checked_inputs"],
    )
