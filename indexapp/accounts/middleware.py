from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from indexapp.accounts.models import User

OPEN_ROUTES = {"login", "logout", "password-change", "healthz", "schema", "api-docs"}


class PasswordChangeMiddleware(MiddlewareMixin):
    """Lets a session that began with a one-time password do nothing but replace it. Tokens need no session."""

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        if request.resolver_match and request.resolver_match.view_name in OPEN_ROUTES:
            return None
        if isinstance(request.user, User) and request.user.must_change_password:
            return redirect("password-change")
        return None
