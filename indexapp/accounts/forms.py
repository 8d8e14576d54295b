from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms

from indexapp.accounts.catalogue import entitleable_ids
from indexapp.accounts.models import Role, User


def _catalogue() -> list[tuple[str, str]]:
    return [(index, index) for index in entitleable_ids()]


class AccessForm(forms.Form):
    roles = forms.MultipleChoiceField(choices=Role.choices, widget=forms.CheckboxSelectMultiple)
    indices = forms.MultipleChoiceField(
        choices=_catalogue,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="For clients. Everyone in an organisation has the same indices.",
    )


class AddPersonForm(AccessForm):
    username = forms.CharField(max_length=150, help_text="Letters, digits and @ . + - _")
    organisation = forms.CharField(
        max_length=150, required=False, help_text="For clients. Leave it empty to give them one of their own."
    )

    field_order = ["username", "roles", "organisation", "indices"]


class EditPersonForm(AccessForm):
    is_active = forms.BooleanField(
        label="Active", required=False, help_text="Deactivating a person ends their access and revokes their tokens."
    )

    def __init__(self, data: Any, person: User) -> None:
        indices = sorted(person.organisation.index_ids()) if person.organisation else []
        super().__init__(data, initial={"roles": person.roles, "indices": indices, "is_active": person.is_active})


class PasswordChangeForm(auth_forms.PasswordChangeForm):
    def clean_new_password1(self) -> str:
        password: str = self.cleaned_data["new_password1"]
        if password == self.cleaned_data.get("old_password"):
            raise forms.ValidationError("Choose a password that differs from the old one.")
        return password
