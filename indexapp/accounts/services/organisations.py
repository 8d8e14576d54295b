from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from indexapp.accounts.access import require_admin
from indexapp.accounts.catalogue import entitleable_ids
from indexapp.accounts.models import Entitlement, Organisation, User
from indexapp.core import audit
from indexapp.core.errors import InvalidInput


@transaction.atomic
def save_organisation(
    actor: User | None, organisation: Organisation | None, name: str, indices: Collection[str]
) -> Organisation:
    """Add an organisation, or give an existing one this name and exactly these indices."""
    require_admin(actor, "manage organisations")
    saved = Organisation(pk=organisation.pk if organisation else None, name=name)
    try:
        saved.clean_fields()
        saved.save()
    except ValidationError as error:
        raise InvalidInput(f"That name cannot be used. {' '.join(error.messages)}") from error
    except IntegrityError as error:
        raise InvalidInput(f"An organisation is already called {name}.") from error
    if organisation is None:
        audit.record(actor, "organisation.added", saved, f"Added the organisation {saved}.")
    elif organisation.name != name:
        audit.record(actor, "organisation.renamed", saved, f"Renamed the organisation {organisation} to {saved}.")
    entitle(actor, saved, indices)
    return saved


def hold(organisation: Organisation) -> None:
    """Keep others from changing the organisation or its entitlements until this transaction ends."""
    Organisation.objects.select_for_update(no_key=True).get(pk=organisation.pk)


@transaction.atomic
def entitle(actor: User | None, organisation: Organisation, indices: Collection[str]) -> None:
    """Replace the organisation's entitlements, for everyone in it."""
    require_admin(actor, "manage organisations")
    hold(organisation)
    before = organisation.index_ids()
    granted, withdrawn = sorted(set(indices) - before), sorted(before - set(indices))
    if not granted and not withdrawn:
        return
    if unknown := sorted(set(granted) - set(entitleable_ids())):
        raise InvalidInput(f"Unknown index: {', '.join(unknown)}. `python -m methodologies list` shows the ids.")
    organisation.entitlements.filter(index_id__in=withdrawn).delete()
    Entitlement.objects.bulk_create(Entitlement(organisation=organisation, index_id=index) for index in granted)
    summary = f"Changed the entitlements of {organisation}: {len(granted)} granted, {len(withdrawn)} withdrawn."
    audit.record(actor, "entitlements.changed", organisation, summary, granted=granted, withdrawn=withdrawn)
