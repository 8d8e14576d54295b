"""What the forms for a person and an organisation were opened on, and how a stale one is brought up to date."""

from collections.abc import Mapping
from typing import Any

from django.http import HttpRequest, QueryDict

from indexapp.accounts.families import index_names
from indexapp.accounts.models import Organisation, Role, User
from indexapp.core import versions
from indexapp.core.versions import Version

WAY_ON = "The form now shows those changes, with your own wherever they do not clash. Check it, and save again."


def person_version(person: User) -> Version:
    fields: dict[str, versions.Value] = {
        "E-mail address": person.email,
        "Roles": [Role(role).label for role in person.roles],
        "Organisation": person.organisation.name if person.organisation else "",
        "Active": "yes" if person.is_active else "no",
    }
    changes = ("added", "email_changed", "roles_changed", "moved", "deactivated", "reactivated")
    return Version(person, fields, tuple(f"person.{change}" for change in changes))


def organisation_version(organisation: Organisation) -> Version:
    names = index_names()
    indices = [names.get(index_id, index_id) for index_id in organisation.index_ids()]
    return Version(organisation, {"Name": organisation.name, "Indices": indices})


def person_brought_up_to_date(request: HttpRequest, person: User) -> QueryDict:
    inputs = {
        "E-mail address": ("email", person.email),
        "Organisation": ("organisation", str(person.organisation_id or "")),
        "Active": ("is_active", "on" if person.is_active else ""),
    }
    roles = {role.value: role.label for role in Role}
    return _merged(request, person_version(person), inputs, {"Roles": ("roles", roles)})


def organisation_brought_up_to_date(request: HttpRequest, organisation: Organisation) -> QueryDict:
    inputs, sets = {"Name": ("name", organisation.name)}, {"Indices": ("indices", index_names())}
    return _merged(request, organisation_version(organisation), inputs, sets)


def _merged(
    request: HttpRequest,
    current: Version,
    inputs: Mapping[str, tuple[str, str]],
    sets: Mapping[str, tuple[str, Mapping[str, str]]],
) -> QueryDict:
    """What was sent, with the current value of whatever has changed since.

    By the version's names, `inputs` give an input and its current value, and `sets` an input and its boxes' names.
    """
    data = request.POST.copy()
    opened: dict[str, Any] = versions.read(versions.sent(request)) or {}
    present: dict[str, Any] = versions.read(current.token) or {}
    for label, (name, value) in inputs.items():
        if opened.get(label) != present[label]:
            data[name] = value
    for label, (name, boxes) in sets.items():
        now = set(present[label])
        changed = now ^ set(opened[label]) if label in opened else set(boxes.values())
        ticked = data.getlist(name)
        data.setlist(name, [box for box, text in boxes.items() if (text in now if text in changed else box in ticked)])
    return data
