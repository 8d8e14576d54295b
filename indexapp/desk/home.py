from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from indexapp.accounts.access import signed_in


def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    return redirect("rebalances" if user.is_committee else "portal" if user.is_client else "people")
