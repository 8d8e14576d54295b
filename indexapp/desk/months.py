import re
from calendar import monthrange
from datetime import date

from django.http import Http404, HttpRequest
from django.utils import timezone


def chosen_month(request: HttpRequest) -> date:
    """The first day of the month that `month=YYYY-MM` names; this month's by default."""
    asked = request.GET.get("month") or f"{timezone.localdate():%Y-%m}"
    if not re.fullmatch(r"(19|20)[0-9]{2}-(0[1-9]|1[0-2])", asked):
        raise Http404
    return date.fromisoformat(f"{asked}-01")


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])
