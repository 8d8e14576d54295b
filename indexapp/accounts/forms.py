from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms

from indexapp.accounts.families import IndicesField
from indexapp.accounts.models import Organisation, Role, User
from indexapp.accounts.services import lockout


class PersonForm(forms.Form):
    email = forms.EmailField(
        label="E-mail address", max_length=254, required=False, help_text="Optional. A client is sent announcements."
    )
    roles = forms.MultipleChoiceField(choices=Role.choices, widget=forms.CheckboxSelectMultiple)


class AddPersonForm(PersonForm):
    username = forms.CharField(max_length=150, help_text="Letters, digits and @ . + - _")
    organisation = forms.ModelChoiceField(
        Organisation.objects.order_by("name"), required=False, empty_label="One of their own", help_text="For clients."
    )
    indices = IndicesField(required=False, help_text="For clients. Everyone in the organisation gains these.")

    field_order = ["username"]


class EditPersonForm(PersonForm):
    organisation = forms.ModelChoiceField(
        Organisation.objects.order_by("name"),
        required=False,
        empty_label="None",
        help_text="A client reads the indices of their organisation.",
    )
    is_active = forms.BooleanField(
        label="Active", required=False, help_text="Deactivating a person ends their access and revokes their tokens."
    )

    def __init__(self, data: Any, person: User) -> None:
        super().__init__(data, initial={name: getattr(person, name) for name in self.base_fields})


class OrganisationForm(forms.Form):
    name = forms.CharField(max_length=150)
    indices = IndicesField(required=False, help_text="Everyone in the organisation reads what is published for these.")


class TokenForm(forms.Form):
    label = forms.CharField(label="What it is for", max_length=100)
    days = forms.TypedChoiceField(
        label="Expires after", coerce=int, choices=[(days, f"{days} days") for days in (7, 30, 90, 365)], initial=90
    )


class SignInForm(auth_forms.AuthenticationForm):
    """During a lockout the password is not even looked at. Validate it inside a transaction."""

    def clean(self) -> dict[str, Any]:
        name = self.cleaned_data.get("username", "")
        lockout.take_sign_in_turn(name)
        if until := lockout.locked_until(name):
            when = f"{until + timedelta(minutes=1):%H:%M} UTC"
            raise forms.ValidationError(
                f"Too many failed sign-ins. Try again at {when}, or ask an admin to unlock you."
            )
        return super().clean()


class PasswordChangeForm(auth_forms.PasswordChangeForm):
    def clean_new_password1(self) -> str:
        password: str = self.cleaned_data["new_password1"]
        if password == self.cleaned_data.get("old_password"):
            raise forms.ValidationError("Choose a password that differs from the old one.")
        return password
