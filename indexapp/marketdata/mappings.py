"""The mappings that imports have saved for later files, and forgetting one."""

from typing import NamedTuple

from django.db import transaction
from django.db.models import Max

from indexapp.accounts.access import require_role
from indexapp.accounts.models import Role, User
from indexapp.core import audit
from indexapp.core.errors import Refused
from indexapp.core.locks import lock_until_commit
from indexapp.marketdata.models import ForgottenMapping, Import
from methodologies.host import mapping_in_words


class Saved(NamedTuple):
    """`data_import` is the latest import that was read with it."""

    signature: str
    options: dict[str, str]
    data_import: Import

    @property
    def sentences(self) -> list[str]:
        return mapping_in_words(self.options)


def saved() -> dict[str, Saved]:
    """By the signature of the headers, the latest of each. It goes with its import, if that is withdrawn."""
    forgotten = dict(ForgottenMapping.objects.values_list("signature").annotate(Max("data_import_id")))
    found = {
        signature: Saved(signature, options, record)
        for record in Import.objects.filter(withdrawal=None)
        .exclude(mappings={})
        .only("title", "at", "mappings")
        .order_by("pk")
        for signature, options in record.mappings.items()
        if record.pk > forgotten.get(signature, 0)
    }
    return {signature: each for signature, each in found.items() if each.options}


def newest_first() -> list[Saved]:
    return sorted(saved().values(), key=lambda each: -each.data_import.pk)


@transaction.atomic
def forget(user: User, signature: str, seen: int | None = None) -> None:
    """Later files are read without it; what was imported stays. `seen` is the import of the mapping that was shown."""
    require_role(user, Role.ANALYST, action="forget a saved mapping")
    lock_until_commit("mappings")
    if not (found := saved().get(signature)):
        raise Refused("This mapping is no longer saved.")
    record = found.data_import
    if seen and seen != record.pk:
        raise Refused(f"This mapping was saved again, by import {record.pk}. Look at it first.")
    ForgottenMapping.objects.create(signature=signature, data_import=record, by=user)
    summary = f"Forgot the mapping that was saved with {record.title}."
    audit.record(user, "data.mapping_forgotten", record, summary, mapping=" ".join(found.sentences))
