"""Signing in, and changing one's own password."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash, views
from django.contrib.auth.forms import AuthenticationForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from indexapp.accounts import services
from indexapp.accounts.access import signed_in
from indexapp.accounts.forms import PasswordChangeForm
from indexapp.accounts.models import User
from indexapp.core import audit


class LoginView(views.LoginView):
    template_name = "accounts/login.html"

    @transaction.atomic
    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response = super().form_valid(form)
        person = signed_in(self.request)
        audit.record(person, "person.signed_in", person, "Signed in.", address=self.request.META.get("REMOTE_ADDR"))
        return response

    def form_invalid(self, form: AuthenticationForm) -> HttpResponse:
        # An unknown name is not recorded: it may be a password typed into the wrong box.
        if person := User.objects.filter(username=form.cleaned_data.get("username", "")).first():
            with transaction.atomic():
                address = self.request.META.get("REMOTE_ADDR")
                audit.record(None, "person.sign_in_failed", person, f"Refused a sign-in as {person}.", address=address)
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
