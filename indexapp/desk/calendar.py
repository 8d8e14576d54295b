"""The calendar page, and its iCalendar feed."""

from calendar import Calendar as Weeks
from datetime import timedelta

import icalendar
import pandas as pd
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from indexapp.accounts.access import COMMITTEE, role_required, signed_in
from indexapp.accounts.models import Role, User
from indexapp.core.names import exchange_name
from indexapp.core.tables import Column, Filter, Table, cells, render_table
from indexapp.desk.calendar_entries import clusters_by_day, entries
from indexapp.desk.months import chosen_month, month_end
from indexapp.indices.installation import installation
from indexapp.rebalances.models import STANDING

_FEED_PAST, _FEED_AHEAD = timedelta(60), timedelta(400)

DATES = Table(
    "calendar",
    ("date", "dates"),
    (
        Column("day", "Date", search=True),
        Column("what", "What"),
        Column("index", "Index", search=True, link=lambda row: row["address"]),
        Column("event", "Event", capfirst, search=True),
        Column("effective", "Effective"),
        Column("status", "Status", cells.badge),
    ),
    sort="day",
    filters=(Filter("family", "Family"), Filter("what", "What")),
    also=("address",),
)


def _feed_key(user: User) -> str:
    """Calendar programs cannot sign in, so the address is the secret. A new password or a reactivation ends it."""
    return salted_hmac("calendar feed", f"{user.pk} {user.credential}", algorithm="sha256").hexdigest()


@role_required(Role.CLIENT, *COMMITTEE)
def month(request: HttpRequest) -> HttpResponse:
    user, first = signed_in(request), chosen_month(request)
    found = entries(user, first, month_end(first))
    rows = [
        {
            "day": each.day,
            "what": each.what,
            "index": each.occasion.definition.name,
            "event": each.occasion.event_name,
            "effective": each.occasion.event.effective_date,
            "status": each.status,
            "family": each.occasion.family,
            "address": each.address,
        }
        for each in found
    ]
    clusters = clusters_by_day(found)
    shut = sorted((each.day, exchange_name(each.exchange)) for each in installation().closures.days if each.is_closed)
    weeks = [
        [(day, clusters.get(day, []), [name for on, name in shut if on == day]) for day in week[:5]]
        for week in Weeks().monthdatescalendar(first.year, first.month)
    ]
    context = {
        "month": first,
        "previous": first - timedelta(1),
        "following": month_end(first) + timedelta(1),
        "today": timezone.localdate(),
        "weeks": [week for week in weeks if any(day.month == first.month for day, *_ in week)],
        "feed": request.build_absolute_uri(reverse("calendar-feed", args=[user.pk, _feed_key(user)])),
        "kept": {"month": f"{first:%Y-%m}"},
    }
    return render_table(request, "desk/calendar.html", context, DATES, pd.DataFrame(rows, columns=DATES.keys))


@login_not_required
@require_safe
def feed(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    user = User.objects.filter(pk=pk, is_active=True).first()
    if user is None or not constant_time_compare(key, _feed_key(user)):
        raise Http404
    today, calendar = timezone.localdate(), icalendar.Calendar()
    for name, value in {"prodid": "-//Index Desk//EN", "version": "2.0", "x-wr-calname": "Index Desk"}.items():
        calendar.add(name, value)
    for each in entries(user, today - _FEED_PAST, today + _FEED_AHEAD):
        entry, event, address = icalendar.Event(), each.occasion.event, request.build_absolute_uri(each.address)
        fields = {
            "uid": f"{each.occasion.key}-{each.what.lower()}@indexdesk",
            "dtstamp": timezone.now(),
            "dtstart": each.day,
            "dtend": each.day + timedelta(1),
            "summary": f"{each.what} date: {each.occasion.definition.name}, {each.occasion.event_name}",
            # The address too, because some calendar programs do not show an entry's own.
            "description": f"{cells.words(each.status)}. Changes apply after the close of {event.effective_date}."
            f"\n{address}",
            "url": address,
            "status": "CONFIRMED" if each.status in STANDING else "TENTATIVE",
            "transp": "TRANSPARENT",
        }
        for field, content in fields.items():
            entry.add(field, content)
        calendar.add_component(entry)
    return HttpResponse(calendar.to_ical(), content_type="text/calendar; charset=utf-8")
