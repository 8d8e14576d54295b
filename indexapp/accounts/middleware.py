from typing import Any

from django.contrib import messages
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from indexapp.accounts.models import User
from indexapp.core.refusals import previous_page

OPEN_ROUTES = {"login", "logout", "password-change", "healthz", "schema", "api-docs"}
UNSENT = "unsent"


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """A form that is sent after its session ended leads through the sign-in page back to the page that it was on."""

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> HttpResponseRedirect:
        if request.method != "POST":
            return super().handle_no_permission(request, view_func)
        return HttpResponseRedirect(reverse("login", query={"next": previous_page(request) or "/", UNSENT: 1}))


class PasswordChangeMiddleware(MiddlewareMixin):
    """Lets a session that began with a one-time password do nothing but replace it. Tokens need no session."""

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        if request.resolver_match and request.resolver_match.view_name in OPEN_ROUTES:
            return None
        # Looking up an Idempotency-Key makes a token's holder the request's user, with no session of theirs.
        has_session = request.session.get(SESSION_KEY) == str(request.user.pk)
        if has_session and isinstance(request.user, User) and request.user.must_change_password:
            if request.method == "POST" and not request.path_info.startswith("/api/"):
                messages.warning(request, "Nothing was done. Choose your own password first.")
            return redirect("password-change")
        return None
