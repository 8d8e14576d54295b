from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from indexapp.accounts.access import signed_in
from indexapp.desk import agenda
from indexapp.marketdata.snapshots import loaded_datasets


def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not user.is_committee:
        return redirect("portal" if user.is_client else "people")
    context = {
        "today": timezone.localdate(),
        "has_data": bool(loaded_datasets()),
        "waiting": list(agenda.waiting_for(user)),
        "due": list(agenda.due(user)),
        "failed": list(agenda.failed()),
        "late": list(agenda.late_data()),
    }
    return render(request, "desk/home.html", context)
