from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from indexapp.accounts.access import signed_in
from indexapp.closes.board import open_holds
from indexapp.desk import agenda, today
from indexapp.marketdata.snapshots import loaded_datasets


def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not user.is_committee:
        return redirect("portal" if user.is_client else "people")
    states, holds = today.live_states(), open_holds()
    context = {
        "today": timezone.localdate(),
        "has_data": bool(loaded_datasets()),
        "waiting": list(agenda.waiting_for(user, holds)),
        "close": today.close(states, holds),
        "coming": today.coming_actions(states),
        "due": list(agenda.due(user)),
        "failed": list(agenda.failed()),
        "late": list(agenda.late_data()),
    }
    return render(request, "desk/home.html", context)
