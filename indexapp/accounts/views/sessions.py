"""Signing in, pages from an earlier sign-in, and changing one's own password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash, views
from django.contrib.auth.forms import AuthenticationForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from indexapp.accounts import services
from indexapp.accounts.access import signed_in
from indexapp.accounts.forms import PasswordChangeForm, SignInForm
from indexapp.accounts.middleware import UNSENT
from indexapp.accounts.services import lockout
from indexapp.core import audit
from indexapp.core.refusals import refusal_page


class LoginView(views.LoginView):
    template_name = "accounts/login.html"
    form_class = SignInForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(unsent=UNSENT in self.request.GET, **kwargs)

    @transaction.atomic
    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        person = signed_in(self.request)
        lockout.forget_failures(person.username)
        audit.record(person, "person.signed_in", person, "Signed in.", address=self.request.META.get("REMOTE_ADDR"))
        _say_if_unsent(self.request)
        return response

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        if form.cleaned_data.get("username") and form.cleaned_data.get("password"):
            lockout.count_failure(form.cleaned_data["username"], self.request.META.get("REMOTE_ADDR"))
        return super().form_invalid(form)


def old_page(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Answers a form that fails the CSRF check. Every sign-in makes the pages that were open before it fail."""
    if request.path != reverse("login"):
        sentence = (
            "The page was opened before your latest sign-in, or is not one of ours, or your browser refuses cookies. "
            "Open it again, and repeat what you did."
        )
        return refusal_page(request, "Nothing was done", sentence, 403)
    sign_in = LoginView(request=request)
    if not request.user.is_authenticated:
        context = {"form": SignInForm(request), "next": sign_in.get_redirect_url(), "expired": True}
        return render(request, LoginView.template_name, context, status=403)
    if request.POST.get("username", "").strip() == request.user.username:
        messages.info(request, f"You had already signed in as {request.user}, in another tab.")
    else:
        messages.warning(request, f"You are still signed in as {request.user}. Sign out to sign in as someone else.")
    _say_if_unsent(request)
    return redirect(sign_in.get_success_url())


def _say_if_unsent(request: HttpRequest) -> None:
    if UNSENT in request.GET:
        messages.warning(request, "What you sent before signing in was not done. Do it again if you still want it.")


@sensitive_post_parameters()
def password_change(request: HttpRequest) -> HttpResponse:
    person = signed_in(request)
    form = PasswordChangeForm(person, request.POST if request.method == "POST" else None)
    if form.is_valid():
        services.change_password(person, form.cleaned_data["new_password1"])
        update_session_auth_hash(request, person)
        messages.success(request, "Your password is changed.")
        return redirect("/")
    return render(request, "accounts/password_change.html", {"form": form})
