"""Signing in, and changing one's own password."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash, views
from django.contrib.auth.forms import AuthenticationForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from indexapp.accounts import services
from indexapp.accounts.access import signed_in
from indexapp.accounts.forms import PasswordChangeForm, SignInForm
from indexapp.accounts.services import lockout
from indexapp.core import audit


class LoginView(views.LoginView):
    template_name = "accounts/login.html"
    form_class = SignInForm

    @transaction.atomic
    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        person = signed_in(self.request)
        lockout.forget_failures(person.username)
        audit.record(person, "person.signed_in", person, "Signed in.", address=self.request.META.get("REMOTE_ADDR"))
        return response

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        if form.cleaned_data.get("username") and form.cleaned_data.get("password"):
            lockout.count_failure(form.cleaned_data["username"], self.request.META.get("REMOTE_ADDR"))
        return super().form_invalid(form)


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
